#include "quarks/multicanonical_chain.hpp"

#include <algorithm>

#include "core/invariant.hpp"
#include "core/point.hpp"
#include "quarks/baryons/annealing.hpp"
#include "quarks/baryons/line_bridge.hpp"
#include "quarks/baryons/line_regrowth.hpp"
#include "quarks/baryons/onset.hpp"
#include "quarks/carriers/census.hpp"
#include "quarks/defects/defect_walk.hpp"
#include "quarks/multicanonical/sector_walk.hpp"
#include "quarks/multicanonical/straight_layer.hpp"
#include "quarks/quark_chain.hpp"
#include "quarks/rare_events.hpp"

namespace mdp::internal {
namespace {

/// Regrowth changes the baryon number some 30 times as often as the bridge. Weights are then learned with
/// this multiple of the first step, and in that much less time.
constexpr int kPaceOfRegrowth = 4;
/// The baryonic worms' work per site and pass. The bridge takes over part of their task, and regrowth leaves
/// them as the slow part.
constexpr double kLoopEffortBesideBridge = 0.5;
constexpr double kLoopEffortBesideRegrowth = 3;
constexpr double kLoopEffortOnLongLines = 6;
/// The sign of dense matter changes with each worm, so a pass measures it after each part of its worms.
constexpr std::size_t kMostParts = 8;
constexpr std::size_t kSitesPerPart = 32;

bool can_regrow(const Parameters& point) {
  return RegrownLines::is_possible(point.group.colours, point.lattice.back(), point.mass, point.gamma);
}
bool has_long_lines(const Parameters& point) {
  return !LineTable::fits(point.group.colours, point.lattice.back());
}

double loop_effort(const Parameters& point) {
  if (!can_regrow(point)) return kLoopEffortBesideBridge;
  return has_long_lines(point) ? kLoopEffortOnLongLines : kLoopEffortBesideRegrowth;
}

/// Annealing starts from a vacuum without loops. Fewer than three colours, or a hot lattice, seldom have one;
/// and there, as on a lattice of few lines, it has no barrier to avoid.
bool needs_annealing(const Parameters& point) {
  constexpr double kFewestLines = 16;
  const auto lines = static_cast<double>(space_volume(point));
  const double baryons_in_vacuum = lines * std::exp(log_line_excess(point, 0));
  return point.beta == 0 && point.group.colours >= 3 && lines >= kFewestLines && baryons_in_vacuum < 1;
}

bool needs_straight_layer(const Parameters& point) {
  // Of γ²/N_t. On 4³ the layer raises the transition's merit fivefold at a third, and halves it at a half.
  constexpr double kHighestTemperature = 0.4;
  return can_regrow(point) && has_long_lines(point) && needs_annealing(point) &&
         point.gamma * point.gamma < kHighestTemperature * point.lattice.back();
}

int parts_of_pass(const Parameters& point) {
  // The moves of the flux take as long as all the parts.
  if (point.beta > 0) return 1;
  // With one colour, mesonic worms may file their own measurements in the middle of a pass.
  if (!can_regrow(point) || point.group.colours == 1 || point.group.colours % 2 == 0) return 1;
  return static_cast<int>(std::clamp<std::size_t>(volume_of(point) / kSitesPerPart, 1, kMostParts));
}

int pace_of(const Parameters& point) { return can_regrow(point) ? kPaceOfRegrowth : 1; }

/// A base, so that the weights exist before the moves that use them.
struct Weighted {
  SectorWalk walk;
};

class MulticanonicalChain final : private Weighted, public QuarkChain {
 public:
  MulticanonicalChain(const Parameters& point, int index, Stream seeded, GaugeSector::Make make_gauge)
      : Weighted{SectorWalk(
            point, [this] { return baryons.baryon_number(); }, pace_of(point))},
        QuarkChain(point, index, seeded, reference_mu(point), &walk.weights, make_gauge) {
    const bool regrows = can_regrow(point);
    const int parts = parts_of_pass(point);

    if (needs_straight_layer(point)) {
      walk.weights.add_layers(1);
    } else if (regrows && (point.beta > 0 || has_long_lines(point))) {
      walk.weights.learn_from_ratios();
    }
    walk.add_beginning(pass());
    pass().repeat(parts, [&] {
      add_meson_worms(point, parts);
      pass().add_own_measure(When::kMeasuredPass, averages);
      add_asked_measures(point, When::kMeasuredPass);
      if (gauge) gauge->add_measures(pass(), stream());
      add_large_carriers(fugacity.get(), pass(), record());
      walk.add_filing(pass(), record(), parts, fugacity.get());
      if (gauge) gauge->add_moves(pass());
      add_baryon_worms(loop_effort(point) / parts, nullptr);
    });
    add_line_moves(point);
    if (regrows) pass().add_move<RegrownLines>({"line_regrowth"}, baryons, point.beta > 0);
    if (needs_straight_layer(point)) pass().add_move<StraightLayer>({"straight_layer"}, baryons);
    pass().add_move<BridgedLines>({"line_bridge", regrows ? Rate::never() : Rate::once()}, baryons);
    if (needs_annealing(point))
      pass().add_move<AnnealedJumps>({MulticanonicalOption::kJumps, AnnealedJumps::rate(baryons)}, baryons);
    // Their fugacity is 1, so annealing needs no test, but it does not say what it has done to the carriers.
    if (fugacity && needs_annealing(point))
      pass().add_step(When::kEveryPass, [this](Phase) { fugacity->recount(); });
    walk.add_end(pass(), record());
    allow_for_quarks(point, covering, record());
  }

  void check() const override {
    QuarkChain::check();
    require_invariant(baryons.baryon_number() >= 0, "a multicanonical baryon number is not negative");
  }

  [[nodiscard]] std::vector<double> lessons() const override { return walk.weights.lessons(); }
  void adopt(std::span<const double> lessons) override { walk.weights.adopt(lessons); }

 private:
  [[nodiscard]] int state_version() const override { return walk.weights.layers() > 1 ? 2 : 1; }

  void archive_fields(const Archive& archive) override {
    QuarkChain::archive_fields(archive);
    walk.weights.archive(archive.group("weights"));
  }
};

}  // namespace

double reference_mu(const Parameters& point) {
  // BaryonLoops bounds its weights beyond this.
  return std::clamp(onset_of_matter(point), 0.0, 190.0 / point.group.colours);
}

ChainKind multicanonical_quark_chain(const Parameters& point, GaugeSector::Make make_gauge) {
  const auto make = [=](const Parameters& own, int index, Stream stream) {
    return std::make_unique<MulticanonicalChain>(own, index, stream, make_gauge);
  };
  const std::size_t observables = 16 + (asks_for(point, "correlator") ? point.lattice.back() : 0);
  const std::size_t bytes =
      QuarkChain::bytes_per_site(point) + Annealing::kBytesPerSite +
      SectorWalk::bytes_per_sector(observables) * SectorWalk::blocks_of(point) / point.lattice.back();
  return {make,
          {bytes, SectorWalk::learning_sweeps(point) / pace_of(point), Tuning::kShared},
          {QuarkChain::formulas(point)},
          {{check_defect_walks}}};
}

}  // namespace mdp::internal
