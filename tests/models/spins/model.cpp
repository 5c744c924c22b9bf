// The smallest model that has everything: spins s = ±1 of weight exp(field · s), which do not interact.
#include <cmath>

#include "chain/model.hpp"
#include "core/invariant.hpp"
#include "models/common_keys.hpp"
#include "models/random_points.hpp"

namespace mdp::internal::spins {
namespace {

class SpinChain final : public Chain {
 public:
  SpinChain(const Parameters& point, Stream stream)
      : Chain(point.lattice, stream),
        field_(point.numbers.at("field")),
        spins_(torus().volume(), 1),
        magnetization_(record().declare("magnetization", Weighting::kPlain)),
        flips_(record().declare_move("flip")) {}

  void check() const override {
    for (const int spin : spins_) require_invariant(std::abs(spin) == 1, "a spin is up or down");
  }

 private:
  /// Metropolis, from a proposal that ignores the state.
  void pass(Phase /*phase*/) override {
    for (int& spin : spins_) {
      ++flips_.attempts;
      if (2 * stream().uniform() >= std::min(std::exp(-2 * field_ * spin), 1.0)) continue;
      ++flips_.accepted;
      spin = -spin;
    }
  }

  void observe() override {
    for (const int spin : spins_) magnetization_.add(spin);
    measures().take(1);
  }

  void archive_model(const Archive& archive) override { archive.array("spins", std::span(spins_)); }

  double field_;
  std::vector<int> spins_;
  Observable& magnetization_;
  MoveCount& flips_;
};

const ChainKind& chain_kind(const Parameters& /*point*/) {
  static const ChainKind kind{
      .make = [](const Parameters& point, int, Stream stream) -> std::unique_ptr<Chain> {
        return std::make_unique<SpinChain>(point, stream);
      },
      .bytes_per_site = [](const Parameters&) { return sizeof(int); },
      .least_thermalization = [](const Parameters&) { return std::uint64_t{20}; },
      .diagnose = [](const PointResult& result) -> std::vector<Diagnostic> {
        if (result.moves.at("flip").accepted > 0) return {};
        return {{"spins_frozen", {"magnetization"}, "No spin ever flipped."}};
      }};
  return kind;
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
