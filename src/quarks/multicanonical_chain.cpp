// Quarks at all baryon numbers at once. The chain does not depend on μ: it measures each baryon
// number's weight and averages, and methods/reweighting.hpp sums them for any μ.
#include <algorithm>
#include <cmath>

#include "core/invariant.hpp"
#include "core/point.hpp"
#include "quarks/baryons/annealing.hpp"
#include "quarks/baryons/line_regrowth.hpp"
#include "quarks/multicanonical/sector_walk.hpp"
#include "quarks/quark_chain.hpp"

namespace mdp::internal {
namespace {

/// Regrowth changes the baryon number some 30 times as often as the bridge. Weights are then learned with
/// this multiple of the first step, and in that much less time.
constexpr int kPaceOfRegrowth = 4;
/// The baryonic worms' work per site and pass. The bridge takes over part of their task, and regrowth leaves
/// them as the slow part.
constexpr double kLoopEffortBesideBridge = 0.5;
constexpr double kLoopEffortBesideRegrowth = 3;
/// The sign of dense matter changes with each worm, so a pass measures it after each part of its worms.
constexpr std::size_t kMostParts = 8;
constexpr std::size_t kSitesPerPart = 32;
/// The steps of annealing for each site and pass, if the weights are flat. That is about a sixth of the time.
constexpr double kAnnealingEffort = 1.5;

bool can_regrow(const Parameters& point) {
  return point.beta == 0 &&
         LineRegrowth::is_possible(point.group.colours, point.lattice.back(), point.mass, point.gamma);
}

/// Annealing starts from a vacuum without loops. Fewer than three colours, or a hot lattice, seldom have one;
/// and there, as on a lattice of few lines, it has no barrier to avoid.
bool needs_annealing(const Parameters& point) {
  constexpr double kFewestLines = 16;
  const auto lines = static_cast<double>(space_volume(point));
  const double baryons_in_vacuum = lines * std::exp(log_line_excess(point, 0));
  return point.beta == 0 && point.group.colours >= 3 && lines >= kFewestLines && baryons_in_vacuum < 1;
}

QuarkChain::Effort effort_of(const Parameters& point) {
  if (!can_regrow(point)) return {kLoopEffortBesideBridge};
  // With one colour, mesonic worms may file their own measurements in the middle of a pass.
  if (point.group.colours == 1 || point.group.colours % 2 == 0) return {kLoopEffortBesideRegrowth};
  return {kLoopEffortBesideRegrowth,
          static_cast<int>(std::clamp<std::size_t>(volume_of(point) / kSitesPerPart, 1, kMostParts))};
}

/// A base, so that the weights exist before the moves that use them.
struct Weighted {
  SectorWalk walk;
};

class MulticanonicalChain final : private Weighted, public QuarkChain {
 public:
  MulticanonicalChain(const Parameters& point, int index, Stream stream, GaugeSector::Make make_gauge)
      : Weighted{SectorWalk(point, can_regrow(point) ? kPaceOfRegrowth : 1)},
        QuarkChain(point, index, stream, reference_mu(point), &walk.weights, make_gauge, effort_of(point)),
        parts_(effort_of(point).parts),
        bridged_lines_(record().declare_move("line_bridge")) {
    const double mu = reference_mu(point);
    if (can_regrow(point)) {
      regrowth_.emplace(covering, point.mass, mu, point.gamma);
      regrown_lines_ = &record().declare_move("line_regrowth");
    } else {
      bridge_.emplace(covering, point.mass, mu, point.gamma);
    }
    if (needs_annealing(point)) {
      annealing_.emplace(covering, point.mass, mu, point.gamma);
      annealings_ = &record().declare_move(MulticanonicalOption::kJumps);
    }
    walk.declare(record());
  }

  void check() const override {
    QuarkChain::check();
    require_invariant(baryons.baryon_number() >= 0, "a multicanonical baryon number is not negative");
  }

  [[nodiscard]] std::vector<double> lessons() const override { return walk.weights.lessons(); }
  void adopt(std::span<const double> lessons) override { walk.weights.adopt(lessons); }

 private:
  struct NoAverages {
    void add(int /*sign*/, std::int64_t /*times*/) {}
  };

  void pass(Phase phase) override {
    walk.begin_pass(phase);
    for (int part = 0; part < parts_; ++part) {
      move_mesons(phase);
      if (phase == Phase::kMeasuring) measure();
      if (gauge) gauge->update(phase, stream());
      NoAverages none;
      run_loop_worms(phase, none);
    }
    move_lines();
    if (regrowth_) baryons.regrow_lines(*regrowth_, stream(), *regrown_lines_);
    if (bridge_) baryons.bridge_lines(*bridge_, stream(), bridged_lines_);
    if (annealing_ && is_annealing_due(annealing_->steps()))
      baryons.anneal(*annealing_, phase, stream(), *annealings_);
    walk.end_pass(phase, record());
  }

  void measure() {
    averages.add(baryons.sign());
    averages.end_pass();
    measures().take(baryons.sign());
    if (gauge) gauge->measure(stream());
    record().file_under_sector(baryons.baryon_number(), 1.0 / parts_);
  }

  /// It can start only at the two ends of the range.
  bool is_annealing_due(double steps) {
    const double share_at_ends = 2 / static_cast<double>(lines() + 1);
    return stream().uniform() * share_at_ends * steps <
           kAnnealingEffort * static_cast<double>(torus().volume());
  }

  void observe() override { walk.observe(baryons.baryon_number()); }

  void archive_model(const Archive& archive) override {
    QuarkChain::archive_model(archive);
    walk.weights.archive(archive.group("weights"));
    if (annealing_) annealing_->archive(archive.group("annealing"));
  }

  int parts_;
  // One of these two:
  std::optional<LineBridge> bridge_;
  std::optional<LineRegrowth> regrowth_;
  std::optional<Annealing> annealing_;
  MoveCount& bridged_lines_;
  MoveCount* regrown_lines_ = nullptr;
  MoveCount* annealings_ = nullptr;
};

std::size_t multicanonical_bytes(const Parameters& parameters) {
  const std::size_t observables = 16 + (asks_for(parameters, "correlator") ? parameters.lattice.back() : 0);
  return QuarkChain::bytes_per_site(parameters) + Annealing::kBytesPerSite +
         SectorWalk::bytes_per_sector(observables) / parameters.lattice.back();
}

std::uint64_t learning_sweeps(const Parameters& point) {
  return SectorWalk::learning_sweeps(point) / (can_regrow(point) ? kPaceOfRegrowth : 1);
}

}  // namespace

double reference_mu(const Parameters& parameters) {
  // BaryonLoops bounds its weights beyond this.
  return std::clamp(onset_of_matter(parameters), 0.0, 190.0 / parameters.group.colours);
}

ChainKind multicanonical_quark_chain(GaugeSector::Make make_gauge) {
  const auto make = [=](const Parameters& point, int index, Stream stream) {
    return std::make_unique<MulticanonicalChain>(point, index, stream, make_gauge);
  };
  return {.make = make,
          .bytes_per_site = multicanonical_bytes,
          .least_thermalization = learning_sweeps,
          .formulas = QuarkChain::formulas,
          .needs_tuning = true,
          .learns_together = true};
}

}  // namespace mdp::internal
