#include "models/qed/rare_events.hpp"

#include <algorithm>
#include <cmath>

#include "core/point.hpp"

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

}  // namespace

void allow_for_electrons(const Parameters& point, const Torus& torus, PossibleLoops possible, Pass& pass,
                         Measurements& record) {
  allow_for_loops(torus, possible, record);
  // Both estimators average over the states of a plaquette, so that at small β each counts only with its
  // weight, and at large β it hardly matters.
  const auto dimensions = static_cast<double>(point.lattice.size());
  const double plaquettes = static_cast<double>(volume_of(point)) * dimensions * (dimensions - 1) / 2;
  record.allow("plaquette",
               (point.beta + std::pow(1 + 2 * point.mass, -4)) / std::pow(1 + point.beta, 2) / plaquettes);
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

void check_wrapping_flux(PointResult& result) {
  constexpr std::uint64_t kFewestChanges = 100;
  if (!wrapping_flux_matters(result.parameters) || result.moves.at("plane").accepted >= kFewestChanges)
    return;
  result.diagnostics.push_back(
      {"wrapping_flux_frozen",
       {"plaquette"},
       "The flux that wraps around the torus hardly changed, though its other sectors have weight at this "
       "beta. The plaquette may be too small by up to 1/(2 beta V), which its error does not include. "
       "Run longer, or use \"representation\": \"determinant\"."});
}

}  // namespace mdp::internal::qed
