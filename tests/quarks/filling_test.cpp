// The moves that fill a lattice with static baryons in few steps.
#include "quarks/baryons/line_regrowth.hpp"

#include <cmath>

#include "estimates/ratio_estimate.hpp"
#include "quarks/baryons/annealing.hpp"
#include "quarks/baryons/baryon_loops.hpp"
#include "quarks/level_mu.hpp"
#include "quarks/mesons/meson_worm.hpp"
#include "support/moves.hpp"
#include "support/property.hpp"
#include "support/sampling.hpp"

namespace mdp::internal {
namespace {

struct SmallCase {
  int colours;
  std::vector<int> lattice;
  double mass;
};
const std::vector<SmallCase> kSmallCases = {{3, {4, 4}, 0}, {3, {2, 2, 2}, 0.3}, {2, {2, 6}, 0.1}};

TEST(LineRegrowth, KeepsTheInvariantsAmongAnyLoops) {
  Tally lines;
  EXPECT_TRUE(rc::check([&] {
    const Torus torus(test::any_even_lattice());
    const StaggeredPhases phases(torus, test::any_axes(torus.extents().size()));
    const int colours = test::any_between(1, 4);
    const double mass = *rc::gen::element(0.0, 0.05, 0.7);
    const double gamma = *rc::gen::element(1.0, 0.6, 2.5);
    if (!RegrownLines::is_possible(colours, torus.extents().back(), mass, gamma)) return;
    const double mu = 0.1 * test::any_between(2, 9);
    Covering covering(torus, colours);
    SectorWeights weights(static_cast<std::int64_t>(torus.lines()));
    BaryonLoops loops(covering, phases, {mass, mu, gamma}, &weights);
    RegrownLines regrowth(loops, false);
    Stream stream(test::any_seed());
    for (int pass = 0; pass < 10; ++pass) {
      for (int i = 0; i < 10; ++i) loops.move(torus.random_site(stream()), kAnyLength, stream);
      test::attempt(regrowth, stream, lines);
      covering.check();
      loops.check();
    }
  }));
  EXPECT_GT(lines.accepted, 200U);
}

TEST(LongLineTable, HasTheWeightsOfALineTable) {
  EXPECT_TRUE(rc::check([] {
    const int colours = test::any_between(1, 2);
    const int length = colours == 1 ? 8 : 6;
    const double mass = *rc::gen::element(0.05, 0.7);
    LineTable whole(colours, length, mass, 1.3, false);
    LongLineTable by_blocks(colours, length, mass, 1.3);
    LineTable::Code code = 0;
    LongLineTable::Code long_code = 0;
    for (int t = 0; t < length; ++t) {
      const int taken = test::any_between(0, colours);
      code += taken * whole.unit(t);
      long_code += taken * LongLineTable::unit(t);
    }
    RC_ASSERT(std::abs(by_blocks.gain(long_code) / whole.gain(code) - 1) < 1e-12);
    RC_ASSERT(std::abs(by_blocks.correction(long_code) / whole.correction(code) - 1) < 1e-12);
  }));
}

// Each line of the full lattice weighs (γ e^μ)^(NT) times the favour.
template <class Table>
void expect_weights_by_regrowth(const std::vector<SmallCase>& cases) {
  constexpr double kGamma = 1.2;
  constexpr double kFavour = 0.7;
  for (const auto& [colours, lattice, mass] : cases) {
    const Torus torus(lattice);
    Covering covering(torus, colours);
    LineRegrowth<Table> regrowth(covering, mass, level_mu(colours, lattice, mass, kGamma), kGamma);
    MesonWorm worm(covering, mass, kGamma, false);
    Stream stream(1);
    RatioSeries full_over_empty;
    for (int pass = 0; pass < 150'000; ++pass) {
      worm.open(torus.random_site(stream()), stream);
      worm.advance(stream);
      regrowth.read();
      for (std::size_t line = 0; line < torus.lines(); ++line) {
        regrowth.flip(line, regrowth.baryons(line) == 0 ? kFavour : 1 / kFavour, stream);
        regrowth.redraw_bundles(stream);
      }
      regrowth.write(stream);
      const auto filled = static_cast<std::size_t>(covering.loop_sites());
      full_over_empty.push(filled == torus.volume() ? 1 : 0, filled == 0 ? 1 : 0);
    }
    const RatioEstimate ratio = estimate_ratio({&full_over_empty});
    const double expected = std::pow(kFavour, torus.lines());
    EXPECT_TRUE(test::agrees({ratio.mean, ratio.error, {}}, {expected}, 0.04 * expected));
  }
}

TEST(LineRegrowth, GivesTheExactWeightsOfTheEmptyAndTheFullLattice) {
  expect_weights_by_regrowth<LineTable>(kSmallCases);
  expect_weights_by_regrowth<LongLineTable>({{3, {2, 8}, 0.1}, {2, {2, 6}, 0}});
}

TEST(Annealing, GivesTheExactWeightsOfTheEmptyAndTheFullLattice) {
  constexpr double kGamma = 1.2;
  constexpr double kFavour = 0.4;
  for (const auto& [colours, lattice, mass] : kSmallCases) {
    const Torus torus(lattice);
    Covering covering(torus, colours);
    Annealing annealing(covering, mass, level_mu(colours, lattice, mass, kGamma), kGamma);
    Stream stream(1);
    RatioSeries full_over_empty;
    for (int attempt = 0; attempt < 10'000; ++attempt) {
      annealing.attempt(Phase::kMeasuring, covering.loop_sites() == 0 ? kFavour : 1 / kFavour, stream);
      full_over_empty.push(covering.loop_sites() > 0 ? 1 : 0, covering.loop_sites() > 0 ? 0 : 1);
    }
    covering.check();
    const RatioEstimate ratio = estimate_ratio({&full_over_empty});
    EXPECT_TRUE(test::agrees({ratio.mean, ratio.error, {}}, {kFavour}, 0.06 * kFavour));
  }
}

}  // namespace
}  // namespace mdp::internal
