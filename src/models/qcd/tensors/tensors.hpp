#pragma once

#include <cstddef>
#include <memory>
#include <unordered_map>

#include "models/qcd/tensors/link_basis.hpp"
#include "models/qcd/tensors/matrix_table.hpp"

namespace mdp::internal::qcd {

/// Link bases and site matrices, by what they depend on.
struct TensorCache {
  struct Hash {
    std::size_t operator()(const LinkFlux& flux) const { return flux.hash(); }
  };

  const std::shared_ptr<const LinkBasis>& keep(const LinkFlux& flux,
                                               const std::shared_ptr<const LinkBasis>& basis);
  [[nodiscard]] std::size_t bytes() const { return bytes_of_bases + matrices.bytes(); }
  /// Forgets all matrices, and the bases too if they take more than that. They cost more to make.
  void forget(std::size_t kept_bytes);

  std::unordered_map<LinkFlux, std::shared_ptr<const LinkBasis>, Hash> bases;
  std::size_t bytes_of_bases = 0;
  MatrixTable matrices;
};

/// One chain's way to its group's tensors. They are computed when they are first needed, and kept in one
/// cache for all threads and in a smaller one, without a lock, for the chain. A tensor depends on nothing but
/// its key, so what the caches hold changes no number.
class Tensors {
 public:
  static constexpr std::size_t kSharedBytes = std::size_t{96} << 20;
  static constexpr std::size_t kOwnBytes = std::size_t{48} << 20;

  // The most that the dimensions of the plaquettes' irreps may multiply to, around a link and around a site.
  // The largest matrices then take about a second.
  static constexpr double kLargestLink = 256;
  static constexpr double kLargestSite = 20'000;

  explicit Tensors(Group group, std::size_t own_bytes = kOwnBytes) : group_(group), own_bytes_(own_bytes) {}

  /// Whether the site's flux is within those limits. A static quark does not count.
  [[nodiscard]] bool fits(const Star& star) const {
    return star.dimension <= kLargestLink || (star.dimension <= kLargestSite && fits_links(star));
  }

  // What these refer to lasts until trim().
  const LinkBasis& basis(const LinkFlux& flux);
  SiteMatrix matrix(const Star& star) {
    const Fingerprint key = star.fingerprint();
    const SiteMatrix* const found = own_.matrices.find(key);
    return found != nullptr ? *found : fetch(key, star);
  }
  /// For a star without open links.
  double amplitude(const Star& star) {
    const SiteMatrix single = matrix(star);
    return single.entries().empty() ? 0 : single.entries().front().amplitude;
  }

  /// Between moves.
  void trim() {
    if (own_.bytes() > own_bytes_) own_.forget(own_bytes_ / 2);
  }

 private:
  [[nodiscard]] bool fits_links(const Star& star) const;
  SiteMatrix fetch(Fingerprint key, const Star& star);

  Group group_;
  std::size_t own_bytes_;
  TensorCache own_;
  Contraction contraction_;
};

}  // namespace mdp::internal::qcd
