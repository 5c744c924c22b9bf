#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "models/qcd/tensors/link_basis.hpp"
#include "models/qcd/tensors/star.hpp"

namespace mdp::internal::qcd {

/// A site's amplitudes for all states of the two open links of its star, or the one amplitude if none is
/// open.
///
/// An amplitude contracts the invariant vectors of the frozen links. A δ joins the two links of each corner.
/// One ε takes the colours of the quarks that leave and another those that arrive, both in the order of the
/// directions, and a δ joins the two in each of the remaining slots.
struct SiteMatrix {
  struct Entry {
    std::uint16_t in;  ///< places in `in_states` and `out_states`
    std::uint16_t out;
    std::uint8_t capacity;  ///< the slots that frozen links leave
    std::uint8_t dimers;    ///< of those, the ones that plain dimers on the open links take
    double amplitude;
  };

  using BasisOf = std::function<std::shared_ptr<const LinkBasis>(const LinkFlux&)>;

  SiteMatrix(Group group, const Star& star, const BasisOf& basis_of);
  [[nodiscard]] std::size_t bytes() const;

  std::vector<LinkState> in_states;
  std::vector<LinkState> out_states;
  bool out_has_flux = false;
  std::vector<Entry> entries;  ///< without the zeros
};

}  // namespace mdp::internal::qcd
