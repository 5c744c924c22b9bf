#pragma once

#include <cstdint>
#include <vector>

#include "core/staggered_phases.hpp"
#include "models/qcd/colour_flux.hpp"
#include "models/qcd/tensors/tensors.hpp"

namespace mdp::internal::qcd {

/// Some links, and the sites at their ends.
class Patch {
 public:
  struct End {
    Site site;
    unsigned inside = 0;  ///< a bit for each direction whose link is in the patch
  };

  /// The frozen links outside the patch. They can be taken as absent only if no flux and no net current joins
  /// them to it.
  enum class Rest { kPresent, kAbsent };

  explicit Patch(const Torus& torus) : torus_(torus), places_(torus.volume()) {}

  void clear();
  /// Returns whether it is new.
  bool add(Site site, Direction direction);

  [[nodiscard]] const std::vector<End>& sites() const { return sites_; }
  /// In the order in which they were added. Their states are the caller's to fill in.
  std::vector<LinkUpdate>& links() { return links_; }
  [[nodiscard]] std::size_t place_of(Site site) const { return places_[site.index()]; }

  /// The configuration's sign, up to a factor that does not depend on the patch's links or their flux. If no
  /// frozen link leaves the patch, that factor is the sign of all the rest.
  ///
  /// The sign is that of the sites' amplitudes, times the staggered phases, times the parity of the
  /// permutation that takes each ψ̄ to its ψ. If each site lists the quarks of the outside links first, the
  /// rest is a permutation among slots that the outside does not see. Plain dimers commute, as monomers do.
  int sign(const ColourFlux& flux, const StaggeredPhases& phases, Tensors& tensors,
           Rest rest = Rest::kPresent);

 private:
  End& end_at(Site site);

  const Torus& torus_;
  std::vector<std::uint32_t> places_;  // by site; right only for those in sites_
  std::vector<End> sites_;
  std::vector<LinkUpdate> links_;
  // For sign(): by site and direction, the first slot of the quarks that leave and that arrive.
  std::vector<std::array<std::array<int, 2>, kMaxDirections>> slots_;
  std::vector<int> targets_;
};

}  // namespace mdp::internal::qcd
