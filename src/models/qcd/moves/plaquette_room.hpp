#pragma once

#include <algorithm>

#include "models/qcd/colour_flux.hpp"

namespace mdp::internal::qcd {

/// How far the current of quarks around a plaquette can change, by the slots that its sites' other links
/// leave. Most proposals of flux fail for want of room, which this tells without any tensor.
class PlaquetteRoom {
 public:
  PlaquetteRoom(const ColourFlux& flux, const Plaquette& plaquette) : group_(flux.group()) {
    const Covering& covering = flux.covering();
    const std::array sites = corners_of(flux.torus(), plaquette);
    const std::array steps = steps_around(plaquette);
    for (std::size_t i = 0; i < 4 && !is_none(); ++i) {
      const std::size_t next = (i + 1) % 4;
      const std::size_t last = (i + 3) % 4;
      const int monomers = covering.monomers(sites[i]);
      // A quark more one way replaces a monomer, or a quark that leaves or arrives the other way.
      along_ = std::min(along_, monomers + covering.quarks(sites[i], opposite(steps[last])) +
                                    covering.quarks(sites[next], opposite(steps[i])));
      against_ = std::min(against_, monomers + covering.quarks(sites[i], steps[i]) +
                                        covering.quarks(sites[last], steps[last]));
    }
  }

  [[nodiscard]] bool is_none() const { return along_ + against_ == 0; }

  /// A box more (+1) needs a quark against the plaquette's sense, or in SU(N) else N − 1 along it. The answer
  /// does not depend on the states of the plaquette's own links.
  [[nodiscard]] bool admits(int box) const {
    return (box > 0 ? against_ : along_) > 0 ||
           (group_.special && (box > 0 ? along_ : against_) >= group_.colours - 1);
  }

 private:
  Group group_;
  int along_ = kMaxColours;
  int against_ = kMaxColours;
};

}  // namespace mdp::internal::qcd
