#pragma once

#include <cstddef>
#include <memory>
#include <unordered_map>

#include "models/qcd/tensors/link_basis.hpp"
#include "models/qcd/tensors/site_matrix.hpp"

namespace mdp::internal::qcd {

/// Link bases and site matrices, by what they depend on. It only ever forgets all at once.
struct TensorCache {
  template <class Key, class Value>
  struct Table {
    struct Hash {
      std::size_t operator()(const Key& key) const { return key.hash(); }
    };
    std::unordered_map<Key, std::shared_ptr<const Value>, Hash> entries;
  };

  Table<LinkFlux, LinkBasis> bases;
  Table<Star, SiteMatrix> matrices;
  std::size_t bytes = 0;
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

  /// Whether the site's flux is within those limits. A Polyakov loop does not count.
  [[nodiscard]] bool fits(const Star& star) const;

  // The references last until trim().
  const LinkBasis& basis(const LinkFlux& flux);
  const SiteMatrix& matrix(const Star& star);
  /// For a star without open links.
  double amplitude(const Star& star);

  /// Between moves.
  void trim() {
    if (own_.bytes > own_bytes_) own_ = {};
  }

 private:
  Group group_;
  std::size_t own_bytes_;
  TensorCache own_;
};

}  // namespace mdp::internal::qcd
