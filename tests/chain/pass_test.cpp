// A real chain gets a new move and a new estimator, each from one file and one line.

#include "chain/pass.hpp"

#include <gmock/gmock.h>

#include "chain/dimer_turns.hpp"
#include "chain/monomer_density.hpp"
#include "estimates/direct_estimates.hpp"
#include "mdp/config.hpp"
#include "quarks/direct_chain.hpp"
#include "support/sampling.hpp"
#include "support/saved_state.hpp"

namespace mdp::internal {
namespace {

class ChainWithToys final : public DirectChain {
 public:
  ChainWithToys(const Parameters& point, Stream seeded) : DirectChain(point, 0, seeded) {
    pass().add_move<DimerTurns>({"dimer_turn", Rate::learned({kWorkPerPass, 1})}, covering);
    pass().add_measure<MonomerDensity>(When::kMeasuredSweep, covering, record());
  }

  static constexpr double kWorkPerPass = 100;
};

class Toys : public testing::Test {
 public:
  static void sweep(Chain& chain, Phase phase, int sweeps) {
    for (int i = 0; i < sweeps; ++i) chain.sweep(phase);
  }
  static test::SavedState saved(Chain& chain) {
    test::SavedState state;
    chain.archive(Archive::saving(state));
    return state;
  }
  [[nodiscard]] PointResult result_of(const Chain& chain) const {
    return estimate_directly(point, {&chain.measurements()}, {});
  }

  const test::Json config = {
      {"model", "strong-coupling"}, {"group", "U(1)"}, {"lattice", {4, 4}}, {"mass", 0.25}};
  const Parameters point = Config::parse(config.dump()).points()[0];
};

TEST_F(Toys, AreCountedPacedAndEstimated) {
  constexpr int kSweeps = 20'000;
  ChainWithToys chain(point, Stream(1));
  sweep(chain, Phase::kThermalizing, 200);
  sweep(chain, Phase::kMeasuring, kSweeps);
  chain.check();
  const PointResult result = result_of(chain);

  const double condensate = test::solve(config).observables.at("condensate").mean.value_or(0);
  EXPECT_TRUE(test::agrees(result.observables.at("monomer_density"), {2 * point.mass * condensate}, 0.002));
  const MoveCount turns = result.moves.at("dimer_turn");
  const std::uint64_t passes = kSweeps * passes_per_sweep(16);
  EXPECT_EQ(turns.attempts % passes, 0);
  EXPECT_GT(turns.accepted, passes);
  const double work = static_cast<double>(turns.attempts + 3 * turns.accepted) / static_cast<double>(passes);
  EXPECT_NEAR(work, ChainWithToys::kWorkPerPass, 5);
}

TEST_F(Toys, KeepTheirTuningInACheckpoint) {
  ChainWithToys original(point, Stream(1));
  sweep(original, Phase::kThermalizing, 50);
  ChainWithToys restored(point, Stream(2));
  const test::SavedState state = saved(original);
  EXPECT_TRUE(state.arrays.contains("model/dimer_turn/worms"));
  restored.archive(Archive::loading(state));
  for (Chain* chain : {&original, &restored}) sweep(*chain, Phase::kMeasuring, 50);
  EXPECT_TRUE(saved(restored).arrays == saved(original).arrays);
}

TEST_F(Toys, JoinARunThatBeganWithoutThem) {
  DirectChain old(point, 0, Stream(1));
  sweep(old, Phase::kThermalizing, 50);
  sweep(old, Phase::kMeasuring, 300);
  ChainWithToys continued(point, Stream(2));
  const test::SavedState state = saved(old);
  continued.archive(Archive::loading(state));
  sweep(continued, Phase::kMeasuring, 200);

  const PointResult result = result_of(continued);
  EXPECT_EQ(result.sweeps, 500);
  EXPECT_THAT(result.sweeps_of_moves, testing::ElementsAre(testing::Pair("dimer_turn", 200)));
  EXPECT_THAT(result.sweeps_of_observables, testing::ElementsAre(testing::Pair("monomer_density", 200)));
}

TEST(Pass, GivesTurnsInTheOrderOfItsListAndAtTheirTimes) {
  Measurements record;
  Pass pass(record);
  std::string turns;
  const auto step = [&](char name) { return [&turns, name](Phase) { turns += name; }; };
  const auto move = [&](char name) {
    return [&turns, name](Stream&, Tally& tally) {
      turns += name;
      tally.add(name == 'a');
    };
  };
  pass.add_step(When::kMeasuredSweep, step('s'));
  pass.repeat(2, [&] {
    pass.add_move({"shared", Rate::times(3)}, move('a'));
    pass.add_step(When::kMeasuredPass, step('m'));
  });
  pass.add_move({"shared"}, move('b'));
  pass.add_move({"idle", Rate::never()}, move('c'));
  pass.add_move({""}, move('d'));

  Stream stream(1);
  pass.run(Phase::kThermalizing, stream);
  EXPECT_EQ(std::exchange(turns, ""), "aaaaaabd");
  pass.run(Phase::kMeasuring, stream);
  pass.end_sweep(stream);
  EXPECT_EQ(turns, "aaamaaambds");
  EXPECT_THAT(record.moves(), testing::ElementsAre(testing::Pair("idle", testing::FieldsAre(0, 0)),
                                                   testing::Pair("shared", testing::FieldsAre(14, 12))));
}

}  // namespace
}  // namespace mdp::internal
