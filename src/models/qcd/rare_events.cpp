#include "models/qcd/rare_events.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/point.hpp"
#include "estimates/diagnostics.hpp"
#include "estimates/rare_events.hpp"
#include "quarks/baryons/line_sum.hpp"
#include "quarks/dimer_weights.hpp"

namespace mdp::internal::qcd {
namespace {

/// What a line of mesons in a full lattice adds to the plaquette, times the number of lines.
constexpr double kPlaquetteBesideHole = 0.25;

/// About the factor by which a quark around time raises the weight of a hole in a lattice full of baryons.
/// The hole itself weighs its Nth power less than a baryon.
double gain_of_quark_in_hole(const Parameters& point) {
  const int time = point.lattice.back();
  const double log_hole = LineSum(point.group.colours, time, point.mass, point.gamma).log_static_weight();
  return bounded_exp(time * (std::log(point.gamma) + std::abs(point.mu)) - log_hole / point.group.colours);
}

/// Beyond two dimensions, surfaces that span the torus have weight from about the coupling at which the pure
/// gauge theory deconfines. They are rough, and so weigh far more than flat ones.
bool has_rough_planes(const Parameters& point) {
  const double weak = std::max(point.group.colours * point.group.colours / 2.0, 1.0);
  return point.lattice.size() > 2 &&
         std::max(plaquette_coupling(point, true), plaquette_coupling(point, false)) >= weak;
}

}  // namespace

RareFlux::RareFlux(const Parameters& point, System& system)
    : system_(system), has_action_(point.beta > 0), gain_in_hole_(gain_of_quark_in_hole(point)) {
  const int time = system.torus.time_axis();
  usual_loop_ = (static_trace(point, time, 1) + static_trace(point, time, -1)) / (2 * point.group.colours);
}

void RareFlux::archive(const Archive& archive) {
  archive.value("measured_passes", measured_passes_);
  if (archive.lacks("passes_with_loop")) {
    passes_with_loop_ = measured_passes_;
  } else {
    archive.value("passes_with_loop", passes_with_loop_);
  }
}

// Insertions have a long tail, so the errors allow for one more of the largest. That lasts for one pass.
void RareFlux::allow_in_plaquette(Observable& plaquette, double inserted, bool counts_all) const {
  plaquette.raise_quantum(std::max(of_quark_loop(counts_all), inserted / kUsualRareStay));
}

// Where a loop seldom finds room, the few that do have to make up its whole mean.
void RareFlux::allow_in_polyakov_loop(Observable& loop, double unit, double inserted, double insertions) {
  passes_with_loop_ += inserted != 0 ? 1 : 0;
  const double due =
      usual_loop_ * static_cast<double>(measured_passes_) / static_cast<double>(passes_with_loop_ + 1);
  loop.raise_quantum(unit * std::max({std::abs(inserted), due, unseen_loop_in_hole(insertions)}) /
                     kUsualRareStay);
}

/// What a missed quark loop would change.
double RareFlux::of_quark_loop(bool counts_all) const {
  const ColourFlux& flux = system_.flux;
  const double beside_a_hole = kPlaquetteBesideHole / static_cast<double>(system_.torus.lines());
  if (!has_action_) return beside_a_hole;
  const Plaquette temporal{{}, 0, system_.torus.time_axis()};
  return counts_all ? std::abs(system_.plaquette_excess(temporal, Irrep::fundamental(flux.group())))
                    : beside_a_hole;
}

std::vector<DueEvent> whole_surfaces(const Parameters& point) {
  const ExpectedFlux expected(point);
  std::vector<DueEvent> events;
  for (const ExpectedFlux::Kind& kind : {expected.cubes, expected.tubes, expected.planes, expected.strips}) {
    if (kind.number == 0) continue;
    events.push_back({"plaquette", kind.number, kind.effect / kind.number});
    // As if all its faces were of one kind.
    const double temporal_share = 2 / static_cast<double>(point.lattice.size());
    events.push_back({"plaquette_temporal", kind.number, kind.effect / kind.number / temporal_share});
    if (temporal_share < 1)
      events.push_back({"plaquette_spatial", kind.number, kind.effect / kind.number / (1 - temporal_share)});
  }
  return events;
}

/// In a full lattice, much of the Polyakov loop comes from the rare insertions that hit a hole. This is
/// what one would add to a pass of that many `insertions`, as far as it is due in a run of this length.
double RareFlux::unseen_loop_in_hole(double insertions) const {
  const Covering& covering = system_.flux.covering();
  if (!covering.is_full()) return 0;
  const double due = static_cast<double>(measured_passes_) / std::pow(gain_in_hole_, covering.colours());
  return gain_in_hole_ * std::min(1 / (covering.colours() * insertions), due);
}

/// Refused flux would have added about its share of the accepted changes to the number of excited plaquettes.
void check_refused_tensors(PointResult& result) {
  const MoveCount& refused = result.moves.at("refused_tensor");
  if (refused.accepted == 0) return;
  double changes = 0;
  for (const char* move : {"plaquette", "cube", "plane", "quark_worm"})
    changes += static_cast<double>(result.moves.at(move).accepted);
  const double share =
      static_cast<double>(refused.accepted) / (changes + static_cast<double>(refused.accepted));
  // A ladder multiplies the noise of its rungs by at least this, but not a bias that they share.
  const double tolerance = fugacity_of(result.parameters) ? 3 : 1;
  // The last two serve where the sign is lost, and on the rungs of an integration.
  for (const char* name : {"plaquette", "plaquette_abs", "condensate_abs"}) {
    const auto found = result.observables.find(name);
    if (found == result.observables.end() || !found->second.error) continue;
    if (share * std::abs(*found->second.mean) < tolerance * *found->second.error) return;
    break;
  }
  result.diagnostics.push_back(
      {"tensors_refused", kEveryObservable,
       fmt::format(
           "The flux is cut off: {} proposals were refused for the size of their tensors. They may be up to "
           "{:.2g}% of the changes of flux, and bias the results by as much. Lower \"beta\".",
           refused.attempts, 100 * share)});
}

std::vector<MoveSector> flux_sectors() {
  constexpr const char* kCode = "wrapping_flux_frozen";
  constexpr const char* kRemedy = R"(Run longer, or lower "beta".)";
  const std::vector<std::string> of_links = {"plaquette*",        "polyakov*",          "antipolyakov",
                                             "temporal_wilson_*", "wilson_potential_*", "static_potential_*"};
  const auto planes = [](const PointResult& result) {
    return has_rough_planes(result.parameters) ? 1 : ExpectedFlux(result.parameters).planes.number;
  };
  const auto tubes = [](const PointResult& result) { return ExpectedFlux(result.parameters).tubes.number; };
  const auto strips = [](const PointResult& result) { return ExpectedFlux(result.parameters).stiff_strips; };
  return {{"plane", kCode, "The flux that spans the torus", of_links, kRemedy, planes, 100},
          {"tube", kCode, "The flux in tubes around time", of_links, kRemedy, tubes},
          {"strip", kCode, "The flux between quarks that wind around the torus", kEveryObservable, kRemedy,
           strips}};
}

}  // namespace mdp::internal::qcd
