#include "models/qcd/tensors/tensors.hpp"

#include <algorithm>
#include <map>
#include <mutex>

namespace mdp::internal::qcd {
namespace {

/// The cache of one group that all threads share, for as long as this holds its lock. Tensors are computed
/// without the lock, so two threads may both find one.
class SharedCache {
 public:
  explicit SharedCache(Group group) : lock_(all().mutex) {
    std::size_t bytes = 0;
    for (const auto& entry : all().by_group) bytes += entry.second.bytes();
    if (bytes > Tensors::kSharedBytes) {
      for (auto& entry : all().by_group)
        entry.second.forget(Tensors::kSharedBytes / 2 / all().by_group.size());
    }
    cache_ = &all().by_group[{group.colours, group.special}];
  }

  TensorCache* operator->() const { return cache_; }

 private:
  struct All {
    std::mutex mutex;
    std::map<std::pair<int, bool>, TensorCache> by_group;
  };
  static All& all() {
    static All caches;
    return caches;
  }

  std::scoped_lock<std::mutex> lock_;
  TensorCache* cache_;
};

}  // namespace

const std::shared_ptr<const LinkBasis>& TensorCache::keep(const LinkFlux& flux,
                                                          const std::shared_ptr<const LinkBasis>& basis) {
  constexpr std::size_t kBookkeeping = 96;  // of a hash table and a shared pointer
  bytes_of_bases += sizeof(LinkFlux) + basis->bytes() + kBookkeeping;
  return bases.try_emplace(flux, basis).first->second;
}

void TensorCache::forget(std::size_t kept_bytes) {
  matrices = {};
  if (bytes_of_bases <= kept_bytes) return;
  bases.clear();
  bytes_of_bases = 0;
}

bool Tensors::fits_links(const Star& star) const {
  std::array<double, kMaxDirections> links;
  links.fill(1);
  for (const auto& [first, second, is_static, irrep] : star.corners) {
    const double dimension = is_static ? 1 : irrep.dimension(group_.colours);
    links[first] *= dimension;
    links[second] *= dimension;
  }
  return *std::max_element(links.begin(), links.end()) <= kLargestLink;
}

const LinkBasis& Tensors::basis(const LinkFlux& flux) {
  if (const auto found = own_.bases.find(flux); found != own_.bases.end()) return *found->second;
  if (const SharedCache shared(group_); shared->bases.contains(flux))
    return *own_.keep(flux, shared->bases.at(flux));
  const auto computed = std::make_shared<const LinkBasis>(group_, flux);
  SharedCache(group_)->keep(flux, computed);
  return *own_.keep(flux, computed);
}

SiteMatrix Tensors::fetch(Fingerprint key, const Star& star) {
  if (const SharedCache shared(group_); const SiteMatrix* const found = shared->matrices.find(key))
    return own_.matrices.keep(key, *found);
  const SiteMatrix computed = contraction_.matrix_of(
      group_, star, [&](const LinkFlux& flux) -> const LinkBasis& { return basis(flux); });
  SharedCache(group_)->matrices.keep(key, computed);
  return own_.matrices.keep(key, computed);
}

}  // namespace mdp::internal::qcd
