#include "models/qcd/tensors/tensors.hpp"

#include <algorithm>
#include <map>
#include <mutex>

namespace mdp::internal::qcd {
namespace {

/// What a hash table and a shared pointer spend on an entry.
constexpr std::size_t kBookkeeping = 96;

template <class Key, class Value>
using TableOf = TensorCache::Table<Key, Value> TensorCache::*;

template <class Key, class Value>
const std::shared_ptr<const Value>& keep(TensorCache& cache, TableOf<Key, Value> table, const Key& key,
                                         std::shared_ptr<const Value> value) {
  cache.bytes += sizeof(Key) + value->bytes() + kBookkeeping;
  return (cache.*table).entries.try_emplace(key, std::move(value)).first->second;
}

struct SharedCaches {
  std::mutex mutex;
  std::map<std::pair<int, bool>, TensorCache> by_group;
};

SharedCaches& shared_caches() {
  static SharedCaches caches;
  return caches;
}

/// `compute` runs without the lock, so two threads may both find one tensor.
template <class Key, class Value, class Compute>
std::shared_ptr<const Value> find_shared(Group group, TableOf<Key, Value> table, const Key& key,
                                         const Compute& compute) {
  auto& [mutex, by_group] = shared_caches();
  std::unique_lock lock(mutex);
  const auto& known = (by_group[{group.colours, group.special}].*table).entries;
  if (const auto found = known.find(key); found != known.end()) return found->second;
  lock.unlock();
  std::shared_ptr<const Value> value = compute();
  lock.lock();
  std::size_t bytes = 0;
  for (const auto& entry : by_group) bytes += entry.second.bytes;
  if (bytes > Tensors::kSharedBytes) by_group.clear();
  return keep(by_group[{group.colours, group.special}], table, key, std::move(value));
}

std::shared_ptr<const LinkBasis> shared_basis(Group group, const LinkFlux& flux) {
  return find_shared(group, &TensorCache::bases, flux,
                     [&] { return std::make_shared<const LinkBasis>(group, flux); });
}

}  // namespace

bool Tensors::fits(const Star& star) const {
  std::array<double, kMaxDirections> links;
  links.fill(1);
  double site = 1;
  for (const auto& [first, second, irrep] : star.corners) {
    const double dimension = second == opposite(first) ? 1 : irrep.dimension(group_.colours);
    site *= dimension;
    links[first] *= dimension;
    links[second] *= dimension;
  }
  return site <= kLargestSite && *std::max_element(links.begin(), links.end()) <= kLargestLink;
}

const LinkBasis& Tensors::basis(const LinkFlux& flux) {
  if (const auto found = own_.bases.entries.find(flux); found != own_.bases.entries.end())
    return *found->second;
  return *keep(own_, &TensorCache::bases, flux, shared_basis(group_, flux));
}

const SiteMatrix& Tensors::matrix(const Star& star) {
  if (const auto found = own_.matrices.entries.find(star); found != own_.matrices.entries.end())
    return *found->second;
  const auto compute = [&] {
    return std::make_shared<const SiteMatrix>(
        group_, star, [&](const LinkFlux& flux) { return shared_basis(group_, flux); });
  };
  return *keep(own_, &TensorCache::matrices, star,
               find_shared(group_, &TensorCache::matrices, star, compute));
}

double Tensors::amplitude(const Star& star) {
  const SiteMatrix& single = matrix(star);
  return single.entries.empty() ? 0 : single.entries.front().amplitude;
}

}  // namespace mdp::internal::qcd
