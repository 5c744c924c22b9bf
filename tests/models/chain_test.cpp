#include <nlohmann/json.hpp>

#include "mdp/config.hpp"
#include "models/model.hpp"
#include "support/property.hpp"
#include "support/saved_state.hpp"

namespace mdp::internal {
namespace {

Parameters any_gauge_point() {
  std::vector<int> lattice = test::any_even_lattice();
  lattice[0] += test::any_between(0, 1);
  const nlohmann::json config = {
      {"model", "gauge"},
      {"lattice", lattice},
      {"group", *rc::gen::element<std::string>("U(1)", "U(2)", "SU(2)", "SU(3)")},
      {"representation", *rc::gen::element<std::string>("four-link", "two-link", "one-link", "zero-link")},
      {"beta", *rc::gen::element(0.0, 0.7, 6.0)}};
  return Config::parse(config.dump()).points().front();
}

Parameters any_point() {
  nlohmann::json config = {
      {"lattice", test::any_even_lattice()}, {"mass", *rc::gen::element(0.0, 0.02, 0.6)}, {"sweeps", 1}};
  if (test::any_between(0, 1) == 0) {
    config.update({{"model", "qed"},
                   {"representation", *rc::gen::element<std::string>("zero-link", "flux")},
                   {"beta", *rc::gen::element(0.0, 0.4, 2.0)}});
    if (config["representation"] == "flux" && test::any_between(0, 1) == 0)
      config.update({{"flavours", 2}, {"mu", 0.4 * test::any_between(-4, 4)}});
  } else {
    config.update({{"model", "strong-coupling"},
                   {"group", *rc::gen::element<std::string>("U(1)", "U(3)", "SU(1)", "SU(2)", "SU(3)")},
                   {"mu", 0.3 * test::any_between(0, 3)}});
    if (config["group"].get<std::string>().starts_with("SU")) {
      config.update({{"sampling", *rc::gen::element<std::string>("direct", "multicanonical")},
                     {"start", *rc::gen::element<std::string>("empty", "full")}});
    }
  }
  return Config::parse(config.dump()).points().front();
}

test::SavedState state_of(Chain& chain) {
  test::SavedState state;
  chain.archive(Archive::saving(state));
  return state;
}

TEST(Chain, ContinuesBitForBitFromASavedState) {
  EXPECT_TRUE(rc::check([] {
    const Parameters point = test::any_between(0, 3) == 0 ? any_gauge_point() : any_point();
    const auto sweep = [](Chain& chain, int from, int to) {
      for (int i = from; i < to; ++i) chain.sweep(i < 10 ? Phase::kThermalizing : Phase::kMeasuring);
    };
    const int interruption = test::any_between(0, 20);
    const auto original = model_of(point).make_chain(point, 0, Stream(test::any_seed()));
    sweep(*original, 0, interruption);
    const test::SavedState saved = state_of(*original);
    sweep(*original, interruption, 30);

    const auto restored = model_of(point).make_chain(point, 1, Stream(0, "another"));
    restored->archive(Archive::loading(saved));
    restored->check();
    sweep(*restored, interruption, 30);
    EXPECT_TRUE(state_of(*restored).arrays == state_of(*original).arrays);
    EXPECT_FALSE(saved.arrays == state_of(*original).arrays);
  }));
}

TEST(Chain, RefusesTheStateOfAnotherLattice) {
  Parameters point =
      Config::parse(R"({"model": "qed", "lattice": [4, 4], "beta": 1, "mass": 0, "sweeps": 1})").points()[0];
  const test::SavedState saved = state_of(*model_of(point).make_chain(point, 0, Stream(1)));
  point.lattice = {4, 6};
  EXPECT_THROW(model_of(point).make_chain(point, 0, Stream(1))->archive(Archive::loading(saved)),
               std::runtime_error);
}

TEST(Chain, RunsAFixedNumberOfWormsInEveryMeasuredSweep) {
  EXPECT_TRUE(rc::check([] {
    const Parameters point = any_point();
    const auto chain = model_of(point).make_chain(point, 0, Stream(test::any_seed()));
    for (int i = 0; i < 5; ++i) chain->sweep(Phase::kThermalizing);
    const MoveCount& worms = chain->measurements().moves().at("meson_worm");
    chain->sweep(Phase::kMeasuring);
    const std::uint64_t first = worms.attempts;
    for (int i = 1; i < 10; ++i) chain->sweep(Phase::kMeasuring);
    RC_ASSERT(worms.attempts == 10 * first);
  }));
}

TEST(Chain, KeepsItsInvariantsInEverySweep) {
  EXPECT_TRUE(rc::check([] {
    const Parameters point = any_point();
    const auto chain = model_of(point).make_chain(point, 0, Stream(test::any_seed()));
    for (int i = 0; i < 20; ++i) {
      chain->sweep(Phase::kThermalizing);
      chain->check();
    }
  }));
}

TEST(TwoMasslessFlavours, AreNegativeInTwoDimensionsOnlyWithAnOddWinding) {
  const Parameters point =
      Config::parse(R"({"model": "qed", "representation": "flux", "flavours": 2, "mu": 0.2,
                                             "lattice": [6, 4], "beta": 2, "mass": 0, "sweeps": 1})")
          .points()[0];
  const auto chain = model_of(point).make_chain(point, 0, Stream(1));
  int negative = 0;
  for (int i = 0; i < 4000; ++i) {
    chain->sweep(Phase::kThermalizing);
    const Snapshot snapshot = chain->snapshot();
    if (snapshot.sign > 0) continue;
    ++negative;
    std::array<int, 2> length{};
    for (const Snapshot::Path& loop : snapshot.loops) {
      for (const std::int8_t step : loop.steps)
        length.at(std::abs(step) - 1) += loop.flavour == 0 ? step / std::abs(step) : 0;
    }
    ASSERT_TRUE(length[0] / 6 % 2 != 0 || length[1] / 4 % 2 != 0);
  }
  EXPECT_GT(negative, 20);
}

TEST(LoopHistogram, PoolsOnlyVeryLongLoops) {
  EXPECT_EQ(LoopHistogram::length_class(2046), 2046);
  EXPECT_EQ(LoopHistogram::length_class(2302), 2048);
  EXPECT_EQ(LoopHistogram::length_class(2304), 2304);
  EXPECT_EQ(LoopHistogram::length_class(5000), 4608);
}

}  // namespace
}  // namespace mdp::internal
