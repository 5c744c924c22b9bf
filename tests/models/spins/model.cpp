// The smallest model that has everything: spins s = ±1 of weight exp(field · s), which do not interact.
#include <cmath>
#include <numeric>

#include "chain/model.hpp"
#include "core/invariant.hpp"
#include "models/common_keys.hpp"
#include "models/random_points.hpp"

namespace mdp::internal::spins {
namespace {

class SpinChain final : public Chain {
 public:
  SpinChain(const Parameters& point, int /*index*/, Stream stream)
      : Chain(point.lattice, stream), spins_(torus().volume(), 1) {
    const double field = point.numbers.at("field");
    pass().add_move({"flip"}, [this, field](Stream& own, Tally& tally) { flip(field, own, tally); });
    pass().add_measure<PlainMean>(
        When::kMeasuredSweep, "magnetization", [this] { return magnetization(); }, record());
  }

  void check() const override {
    for (const int spin : spins_) require_invariant(std::abs(spin) == 1, "a spin is up or down");
  }

 private:
  /// Metropolis, from a proposal that ignores the state.
  void flip(double field, Stream& stream, Tally& tally) {
    for (int& spin : spins_) {
      const bool flips = 2 * stream.uniform() < std::min(std::exp(-2 * field * spin), 1.0);
      tally.add(flips);
      if (flips) spin = -spin;
    }
  }

  [[nodiscard]] double magnetization() const {
    return std::accumulate(spins_.begin(), spins_.end(), 0.0) / static_cast<double>(spins_.size());
  }

  void archive_fields(const Archive& archive) override { archive.array("spins", std::span(spins_)); }

  std::vector<int> spins_;
};

void check_flips(PointResult& result) {
  if (result.moves.at("flip").accepted == 0)
    result.diagnostics.push_back({"spins_frozen", {"magnetization"}, "No spin ever flipped."});
}

ChainKind chain_kind(const Parameters& /*point*/) {
  return {.make = make_a<SpinChain>,
          .needs = {.bytes_per_site = sizeof(int), .least_thermalization = 20},
          .checks = {{check_flips}}};
}

PointResult solve(const Parameters& point) {
  PointResult result;
  result.parameters = point;
  result.observables["magnetization"] = {std::tanh(point.numbers.at("field")), 0, 0};
  return result;
}

Json draw_point(Stream& stream, bool /*solvable*/) {
  return {{"model", "spins"}, {"lattice", draw_even_lattice(stream)}, {"field", stream.uniform()}};
}

}  // namespace

Model describe() {
  return {.name = "spins",
          .summary = "free spins in a field",
          .keys = {lattice_key(), number_key({"field", Values::number(-100, 100), "0", Scan::kListOrRange,
                                              "The magnetic field."})},
          .columns = {"magnetization"},
          .chain_kind = chain_kind,
          .exact = ExactSolver{[](const Parameters&) { return std::size_t{1}; }, solve},
          .random_cases = {{"any", draw_point, 1000}}};
}

}  // namespace mdp::internal::spins
