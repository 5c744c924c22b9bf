// Quarks at all baryon numbers at once. The chain does not depend on μ: it measures each baryon
// number's weight and averages, and methods/reweighting.hpp sums them for any μ.
#include <algorithm>

#include "core/invariant.hpp"
#include "core/point.hpp"
#include "models/quark_chain.hpp"

namespace mdp::internal {
namespace {

std::int64_t full_baryon_number(const Parameters& parameters) {
  return static_cast<std::int64_t>(volume_of(parameters)) / parameters.lattice.back();
}

/// A base, so that the weights exist before the moves that use them.
struct Weighted {
  SectorWeights weights;
};

class MulticanonicalChain final : private Weighted, public QuarkChain {
 public:
  MulticanonicalChain(const Parameters& parameters, int index, Stream stream, GaugeSector::Make make_gauge)
      : Weighted{SectorWeights(full_baryon_number(parameters))},
        QuarkChain(parameters, index, stream, reference_mu(parameters), &weights, make_gauge),
        bridge_(covering, parameters.mass, reference_mu(parameters), parameters.gamma),
        walk_(record().declare(MulticanonicalOption::kWalk, Weighting::kPlain)),
        bridged_lines_(record().declare_move("line_bridge")),
        crossings_(record().declare_move(MulticanonicalOption::kCrossings)) {
    record().declare_sectors(lines() + 1, Visits::kFields);
  }

  void check() const override {
    QuarkChain::check();
    require_invariant(baryons.baryon_number() >= 0, "a multicanonical baryon number is not negative");
  }

 private:
  struct NoAverages {
    void add(int /*sign*/, std::int64_t /*times*/) {}
  };

  void pass(Phase phase) override {
    const bool is_measuring = phase == Phase::kMeasuring;
    if (is_measuring) weights.freeze();
    move_mesons(phase);
    if (is_measuring) {
      averages.add(baryons.sign());
      averages.end_pass();
      measures().take(baryons.sign());
      if (gauge) gauge->measure(stream());
      record().file_under_sector(baryons.baryon_number());
    }

    if (gauge) gauge->update(phase, stream());
    NoAverages none;
    move_baryons(phase, none);
    baryons.bridge_lines(bridge_, stream(), bridged_lines_);
    if (!is_measuring) {
      weights.learn();
      return;
    }
    weights.drain([&](std::int64_t sector, const auto& visits) { record().add_to_sector(sector, visits); });
    ++crossings_.attempts;
    crossings_.accepted += weights.take_crossings();
  }

  void observe() override { walk_.add(static_cast<double>(baryons.baryon_number())); }

  void archive_model(const Archive& archive) override {
    QuarkChain::archive_model(archive);
    weights.archive(archive.group("weights"));
  }

  LineBridge bridge_;
  Observable& walk_;
  MoveCount& bridged_lines_;
  MoveCount& crossings_;
};

std::size_t multicanonical_bytes(const Parameters& parameters) {
  // A baryon number's bins, for this chain and for some that are being analysed.
  const std::size_t observables = 16 + (asks_for(parameters, "correlator") ? parameters.lattice.back() : 0);
  const std::size_t per_line = 5 * SectorSeries::kBins * (2 * observables + Visits::kFields) * sizeof(double);
  return QuarkChain::bytes_per_site(parameters) + per_line / parameters.lattice.back();
}

std::uint64_t learning_sweeps(const Parameters& parameters) {
  constexpr std::uint64_t kSweepsPerSector = 600;  // the time to cross the range grows with its length
  return kSweepsPerSector * full_baryon_number(parameters);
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
          .needs_tuning = true};
}

}  // namespace mdp::internal
