#include "models/qed/rare_events.hpp"

#include <algorithm>
#include <cmath>

#include "core/point.hpp"
#include "models/qed/flux/flux_weights.hpp"

namespace mdp::internal::qed {
namespace {

/// Whether a unit of flux through the whole torus has weight once it has spread out, as it does when the
/// coupling is weak. Its action is then that of one plane, shared among all parallel ones.
bool wrapping_flux_matters(const Parameters& point) {
  constexpr double kLargestAction = 10;  // twice the logarithm of the weight that is still felt
  if (point.lattice.size() < 3 || point.beta < 1) return false;
  std::vector<int> extents = point.lattice;
  std::sort(extents.begin(), extents.end());
  const double area = static_cast<double>(extents[0]) * extents[1];
  return area * area / static_cast<double>(volume_of(point)) < kLargestAction * point.beta;
}

double plaquettes_in(const Parameters& point) {
  const auto dimensions = static_cast<double>(point.lattice.size());
  return static_cast<double>(volume_of(point)) * dimensions * (dimensions - 1) / 2;
}

}  // namespace

// By the first terms of the strong-coupling series.
std::vector<DueEvent> closed_surfaces(const Parameters& point) {
  const FluxWeights weights(point.beta);
  if (weights.weight(1) == 0) return {};
  const double of_face = std::abs(weights.plaquette(1) - weights.plaquette(0)) / plaquettes_in(point);
  const auto volume = static_cast<double>(volume_of(point));
  std::vector<DueEvent> events;
  const auto add = [&](double places, double faces) {
    events.push_back({"plaquette", 2 * places * std::pow(weights.weight(1), faces), faces * of_face});
  };
  double cubes = 0;
  for (std::size_t nu = 1; nu < point.lattice.size(); ++nu) {
    for (std::size_t mu = 0; mu < nu; ++mu) {
      const double area = 1.0 * point.lattice[mu] * point.lattice[nu];
      add(volume / area, area);
      cubes += static_cast<double>(mu) * volume;
    }
  }
  add(cubes, 6);
  return events;
}

void allow_for_electrons(const Parameters& point, const Torus& torus, PossibleLoops possible, Pass& pass,
                         Measurements& record) {
  allow_for_loops(torus, possible, record);
  // Both estimators average over the states of a plaquette, so that at small β each counts only with its
  // weight, and at large β it hardly matters.
  record.allow("plaquette", (point.beta + std::pow(1 + 2 * point.mass, -4)) / std::pow(1 + point.beta, 2) /
                                plaquettes_in(point));
  if (point.flavours == 1) return;
  // Each flavour's condensate feels the events of their mean.
  pass.add_step(When::kMeasuredSweep,
                [&mean = record.declared("condensate"), &first = record.declared("condensate_0"),
                 &second = record.declared("condensate_1")](Phase) {
                  first.raise_quantum(mean.quantum());
                  second.raise_quantum(mean.quantum());
                });
}

void check_loops_appeared(PointResult& result) {
  if (result.observables.at("loop_fraction_abs").mean != 0) return;
  result.diagnostics.push_back(
      {"no_loops",
       {"sign", "delta_f", "loop_fraction*"},
       "No loop appeared, so the sign and the loop fraction are only bounded: loops are too rare for a run "
       "of this length. Run longer."});
}

void check_isospin_changed(PointResult& result) {
  if (!result.observables.at("isospin_density_abs").is_bound) return;
  result.diagnostics.push_back(
      {"charge_constant",
       {"isospin_*"},
       "The isospin hardly changed, so its density is only bounded: other values are too rare for a run of "
       "this length. Run longer."});
}

MoveSector wrapping_flux() {
  return {
      .move = "plane",
      .code = "wrapping_flux_frozen",
      .states = "The flux that wraps around the torus",
      .observables = {"plaquette"},
      .remedy =
          R"(The plaquette may be too small by up to 1/(2 beta V). Run longer, or use "representation": )"
          R"("determinant".)",
      .weight = [](const PointResult& result) { return wrapping_flux_matters(result.parameters) ? 1.0 : 0; },
      .enough_changes = 100};
}

}  // namespace mdp::internal::qed
