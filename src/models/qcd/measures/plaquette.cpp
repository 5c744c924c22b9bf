#include "models/qcd/measures/plaquette.hpp"

#include <algorithm>

namespace mdp::internal::qcd {
namespace {

/// Below this β/N times the number of plaquettes, excited ones are too few to give the plaquette.
constexpr double kFewestForCounting = 8;

bool has_enough_flux(const Parameters& point, std::size_t plaquettes) {
  // In two dimensions every plaquette is temporal.
  const double weakest =
      std::min(plaquette_coupling(point, true), plaquette_coupling(point, point.lattice.size() == 2));
  return weakest * static_cast<double>(plaquettes) >= kFewestForCounting * point.group.colours;
}

}  // namespace

PlaquetteMeasure::PlaquetteMeasure(const Parameters& point, System& system, const RareFlux& rare,
                                   const FluxControl& control, Stream& stream, Measurements& record)
    : system_(system),
      rare_(rare),
      control_(control),
      stream_(stream),
      insertion_(point, system),
      counts_all_(has_enough_flux(point, system.flux.plaquettes())),
      plaquette_(record.declare("plaquette", Weighting::kSigned)),
      plain_plaquette_(system.baryons.sectors() == nullptr
                           ? &record.declare("plaquette_abs", Weighting::kPlain)
                           : nullptr) {}

void PlaquetteMeasure::take(int sign) {
  Insertion::Sample inserted;
  if (!counts_all_)
    inserted =
        insertion_.mean_of(&Insertion::first_excitation, 2 * Insertion::usual_number(system_.torus), stream_);
  const double present = counted() + (counts_all_ ? control_.plaquette() : 0);
  plaquette_.add(sign * (present + inserted.weighted), sign);
  if (plain_plaquette_ != nullptr) plain_plaquette_->add(present + inserted.plain);
  rare_.allow_in_plaquette(plaquette_, inserted.plain, counts_all_);
}

double PlaquetteMeasure::counted() {
  const ColourFlux& flux = system_.flux;
  double excess = 0;
  for (const auto& [plaquette, irrep, dimension] : flux.excited()) {
    const CharacterExpansion::Term& term = system_.term(plaquette, irrep);
    const bool is_counted = counts_all_ || !flux.is_isolated(plaquette);
    excess += term.plaquette + (is_counted ? term.plaquette_from_trivial : 0) -
              system_.term(plaquette, {}).plaquette;
  }
  const int planes = ColourFlux::planes_in(system_.torus.dimensions());
  double trivial = 0;
  for (int plane = 0; plane < planes; ++plane)
    trivial += system_.term(flux.plaquette_in({}, plane), {}).plaquette / planes;
  return trivial + excess / static_cast<double>(flux.plaquettes());
}

}  // namespace mdp::internal::qcd
