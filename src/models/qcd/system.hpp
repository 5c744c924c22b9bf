#pragma once

#include <array>
#include <optional>
#include <span>

#include "core/staggered_phases.hpp"
#include "core/stream.hpp"
#include "gauge/couplings.hpp"
#include "mdp/parameters.hpp"
#include "models/qcd/colour_flux.hpp"
#include "models/qcd/patch.hpp"
#include "models/qcd/tensors/character_expansion.hpp"
#include "models/qcd/tensors/tensors.hpp"
#include "models/qcd/weights.hpp"
#include "quarks/baryons/baryon_loops.hpp"
#include "series/measurements.hpp"

namespace mdp::internal::qcd {

/// The flux and its weights: what all moves of frozen links work on.
struct System {
  System(const Parameters& point, BaryonLoops& loops, Measurements& record)
      : baryons(loops),
        torus(loops.covering().torus()),
        phases(loops.phases()),
        flux(loops.covering(), point.group),
        tensors(point.group),
        weights(weights_at(point.mass)),
        patch(torus),
        refusals(record.declare_move("refused_tensor")),
        expansions_{CharacterExpansion(point.group, plaquette_coupling(point, false)),
                    CharacterExpansion(point.group, plaquette_coupling(point, true))} {}

  const CharacterExpansion::Term& term(const Plaquette& plaquette, Irrep irrep) {
    return expansions_[plaquette.nu == torus.time_axis() ? 1 : 0][irrep];
  }

  /// What a plaquette adds to their mean by having that irrep, and not the trivial one.
  double plaquette_excess(const Plaquette& plaquette, Irrep irrep) {
    const CharacterExpansion::Term& own = term(plaquette, irrep);
    return (own.plaquette + own.plaquette_from_trivial - term(plaquette, {}).plaquette) /
           static_cast<double>(flux.plaquettes());
  }

  /// Moves that keep the monomers may propose states at any mass. In U(N) a phase of the links absorbs μ.
  [[nodiscard]] QuarkWeights weights_at(double mass) const {
    return {flux.group().colours, mass, baryons.couplings().gamma,
            flux.group().special ? baryons.couplings().mu : 0};
  }

  /// The patch's share of the sign.
  int patch_sign() { return patch.sign(flux, phases, tensors); }

  /// Gives those links their states after change_flux(), which changes plaquettes among them alone. `ends`
  /// are their sites. Returns false if the fugacity has taken it back. An estimator's trial needs the weights
  /// as they are.
  template <class ChangeFlux>
  bool rewrite(const std::vector<LinkUpdate>& links, std::span<const Site> ends, Stream& stream,
               const ChangeFlux& change_flux) {
    Fugacity* const fugacity = flux.is_trial() ? nullptr : baryons.fugacity();
    const int before = fugacity != nullptr ? fugacity->count_through(ends) : 0;
    if (fugacity != nullptr) flux.begin_trial();
    change_flux();
    flux.set_links(links, ends);
    if (fugacity == nullptr) return true;
    if (!fugacity->admits(fugacity->count_through(ends) - before, stream)) {
      flux.roll_back();
      return false;
    }
    flux.keep();
    return true;
  }

  /// The same for the links of the patch, and it notes what that does to the sign.
  template <class ChangeFlux>
  bool rewrite_patch(const std::vector<LinkUpdate>& links, Stream& stream, const ChangeFlux& change_flux) {
    const int before = patch_sign();
    rewritten_.clear();
    for (const Patch::End& end : patch.sites()) rewritten_.push_back(end.site);
    if (!rewrite(links, rewritten_, stream, change_flux)) return false;
    baryons.account_for(before * patch_sign(), 0);
    return true;
  }

  /// Counts a proposal whose tensors are too large. It counts as accepted if it would pass its test with the
  /// sites' amplitudes as large as before, which adding flux makes smaller.
  void refuse(double ratio_without_sites, Stream& stream) {
    ++refusals.attempts;
    refusals.accepted += stream.uniform() < ratio_without_sites ? 1 : 0;
  }

  BaryonLoops& baryons;  ///< which keep the sign and the baryon number of the flux too
  const Torus& torus;
  const StaggeredPhases& phases;
  ColourFlux flux;
  Tensors tensors;
  QuarkWeights weights;
  Patch patch;
  MoveCount& refusals;

 private:
  std::array<CharacterExpansion, 2> expansions_;
  std::vector<Site> rewritten_;
};

/// How moves choose a plaquette: half of the time from the excited ones, so that work is spent where flux is.
/// Their tests make up for it with chance().
struct PlaquetteChoice {
  static Plaquette any(const ColourFlux& flux, Stream& stream) {
    const Site origin = flux.torus().random_site(stream());
    return flux.plaquette_in(origin, stream.below(ColourFlux::planes_in(flux.torus().dimensions())));
  }

  /// With that many `blind` draws for each from the excited ones. Nothing if there is none of those to draw.
  static std::optional<Plaquette> draw(const ColourFlux& flux, Stream& stream, int blind = 1) {
    if (stream.below(blind + 1) < blind) return any(flux, stream);
    if (flux.excited().empty()) return std::nullopt;
    return flux.excited()[stream.below(static_cast<int>(flux.excited().size()))].plaquette;
  }

  /// In proportion to the probability to draw one of `faces` plaquettes, of which `excited` are among
  /// `all_excited`.
  static double chance(const ColourFlux& flux, std::size_t faces, std::size_t excited,
                       std::size_t all_excited, int blind = 1) {
    return static_cast<double>(blind * faces) / static_cast<double>(flux.plaquettes()) +
           (excited > 0 ? static_cast<double>(excited) / static_cast<double>(all_excited) : 0);
  }

  /// Any of those with a corner at `site`.
  static Plaquette around(const ColourFlux& flux, Site site, Stream& stream) {
    const int directions = flux.torus().directions();
    const Direction first = stream.below(directions);
    return flux.plaquette_at(site, first,
                             (2 * axis_of(first) + 2 + stream.below(directions - 2)) % directions);
  }
};

}  // namespace mdp::internal::qcd
