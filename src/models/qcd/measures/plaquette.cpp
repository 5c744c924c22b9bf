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
      temporal_(record.declare("plaquette_temporal", Weighting::kSigned)),
      spatial_(point.lattice.size() > 2 ? &record.declare("plaquette_spatial", Weighting::kSigned) : nullptr),
      plain_plaquette_(system.baryons.sectors() == nullptr
                           ? &record.declare("plaquette_abs", Weighting::kPlain)
                           : nullptr) {}

void PlaquetteMeasure::take(int sign) {
  Insertion::Sample inserted;
  if (!counts_all_)
    inserted = Insertion::mean_of([this] { return insertion_.first_excitation(stream_); },
                                  2 * Insertion::usual_number(system_.torus), stream_);
  auto [present, temporal] = counted();
  present += counts_all_ ? control_.plaquette() : 0;
  temporal += counts_all_ ? control_.temporal_part() : inserted.temporal;
  plaquette_.add(sign * (present + inserted.weighted), sign);
  if (plain_plaquette_ != nullptr) plain_plaquette_->add(present + inserted.plain);
  rare_.allow_in_plaquette(plaquette_, inserted.plain, counts_all_);

  const double temporal_share = 2.0 / system_.torus.dimensions();
  temporal_.add(sign * temporal / temporal_share, sign);
  temporal_.raise_quantum(plaquette_.quantum() / temporal_share);
  if (spatial_ == nullptr) return;
  spatial_->add(sign * (present + inserted.weighted - temporal) / (1 - temporal_share), sign);
  spatial_->raise_quantum(plaquette_.quantum() / (1 - temporal_share));
}

std::pair<double, double> PlaquetteMeasure::counted() {
  const ColourFlux& flux = system_.flux;
  std::array<double, 2> parts{};  // from space, and along time
  const auto part_of = [&](const Plaquette& plaquette) -> double& {
    return parts[plaquette.nu == system_.torus.time_axis() ? 1 : 0];
  };
  for (const auto& [plaquette, irrep, dimension] : flux.excited()) {
    const CharacterExpansion::Term& term = system_.term(plaquette, irrep);
    const bool is_counted = counts_all_ || !flux.is_isolated(plaquette);
    part_of(plaquette) += term.plaquette + (is_counted ? term.plaquette_from_trivial : 0) -
                          system_.term(plaquette, {}).plaquette;
  }
  for (double& part : parts) part /= static_cast<double>(flux.plaquettes());
  const int planes = ColourFlux::planes_in(system_.torus.dimensions());
  for (int plane = 0; plane < planes; ++plane)
    part_of(flux.plaquette_in({}, plane)) +=
        system_.term(flux.plaquette_in({}, plane), {}).plaquette / planes;
  return {parts[0] + parts[1], parts[1]};
}

}  // namespace mdp::internal::qcd
