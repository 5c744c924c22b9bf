// Quarks at all baryon numbers at once. The chain does not depend on μ: it measures each baryon
// number's weight and averages, and methods/reweighting.hpp sums them for any μ.
#include <algorithm>

#include "core/invariant.hpp"
#include "core/point.hpp"
#include "models/quark_chain.hpp"
#include "models/sector_walk.hpp"

namespace mdp::internal {
namespace {

/// A base, so that the weights exist before the moves that use them.
struct Weighted {
  SectorWalk walk;
};

class MulticanonicalChain final : private Weighted, public QuarkChain {
 public:
  MulticanonicalChain(const Parameters& parameters, int index, Stream stream, GaugeSector::Make make_gauge)
      : Weighted{SectorWalk(parameters)},
        QuarkChain(parameters, index, stream, reference_mu(parameters), &walk.weights, make_gauge),
        bridge_(covering, parameters.mass, reference_mu(parameters), parameters.gamma),
        bridged_lines_(record().declare_move("line_bridge")) {
    walk.declare(record());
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
    walk.begin_pass(phase);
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
    walk.end_pass(phase, record());
  }

  void observe() override { walk.observe(baryons.baryon_number()); }

  void archive_model(const Archive& archive) override {
    QuarkChain::archive_model(archive);
    walk.weights.archive(archive.group("weights"));
  }

  LineBridge bridge_;
  MoveCount& bridged_lines_;
};

std::size_t multicanonical_bytes(const Parameters& parameters) {
  const std::size_t observables = 16 + (asks_for(parameters, "correlator") ? parameters.lattice.back() : 0);
  return QuarkChain::bytes_per_site(parameters) +
         SectorWalk::bytes_per_sector(observables) / parameters.lattice.back();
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
          .least_thermalization = SectorWalk::learning_sweeps,
          .formulas = QuarkChain::formulas,
          .needs_tuning = true};
}

}  // namespace mdp::internal
