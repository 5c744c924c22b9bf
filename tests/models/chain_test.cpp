#include <filesystem>
#include <nlohmann/json.hpp>
#include <set>

#include "gauge/site_lists.hpp"
#include "mdp/config.hpp"
#include "models/registry.hpp"
#include "support/random_cases.hpp"
#include "support/saved_state.hpp"

namespace mdp::internal {
namespace {

class AnyChain : public testing::TestWithParam<test::Cases> {};
INSTANTIATE_TEST_SUITE_P(, AnyChain, testing::ValuesIn(test::all_cases()), test::name_of_cases);

test::SavedState state_of(Chain& chain) {
  test::SavedState state;
  chain.archive(Archive::saving(state));
  return state;
}

/// A trajectory renews all of a chain's state, and costs as much as many sweeps of worms.
int sweeps_for(const Parameters& point, int of_worms) {
  return point.representation == "determinant" ? of_worms / 5 : of_worms;
}

TEST_P(AnyChain, ContinuesBitForBitFromASavedState) {
  EXPECT_TRUE(rc::check([] {
    const Parameters point = GetParam().any_point();
    const int third = sweeps_for(point, 10);
    const auto sweep = [&](Chain& chain, int from, int to) {
      for (int i = from; i < to; ++i) chain.sweep(i < third ? Phase::kThermalizing : Phase::kMeasuring);
    };
    const int interruption = test::any_between(0, 2 * third);
    const auto original = chain_kind_of(point).make(point, 0, Stream(test::any_seed()));
    sweep(*original, 0, interruption);
    const test::SavedState saved = state_of(*original);
    sweep(*original, interruption, 3 * third);

    const auto restored = chain_kind_of(point).make(point, 1, Stream(0, "another"));
    restored->archive(Archive::loading(saved));
    restored->check();
    sweep(*restored, interruption, 3 * third);
    EXPECT_TRUE(state_of(*restored).arrays == state_of(*original).arrays);
    EXPECT_FALSE(saved.arrays == state_of(*original).arrays);
  }));
}

TEST(Chain, RefusesTheStateOfAnotherLattice) {
  Parameters point =
      Config::parse(R"({"model": "qed", "lattice": [4, 4], "beta": 1, "mass": 0, "sweeps": 1})").points()[0];
  const test::SavedState saved = state_of(*chain_kind_of(point).make(point, 0, Stream(1)));
  point.lattice = {4, 6};
  EXPECT_THROW(chain_kind_of(point).make(point, 0, Stream(1))->archive(Archive::loading(saved)),
               std::runtime_error);
}

/// What a chain has learned about its moves. That is all of the model's state but the configuration, its
/// random streams and its tallies, so that whatever a new move saves counts as tuning until it is listed
/// here.
std::map<std::string, test::SavedState::Array> tuning_of(Chain& chain) {
  static const std::set<std::string> kUntuned = {
      // The configuration and the streams:
      "covering", "baryons", "sign", "winding", "plaquettes", "fluxes", "auxiliaries", "links", "lines",
      "layer", "streams",
      // Tallies that go on while it measures, and that no move then reads:
      "measurements", "measured_passes", "passes_with_loop", "was_dense", "topology", "centre", "last_end",
      "highest_from_empty", "lowest_from_full", "seen_weight", "seen_shells"};
  auto arrays = state_of(chain).arrays;
  std::erase_if(arrays, [](const auto& array) {
    const std::filesystem::path path = array.first;
    return *path.begin() != "model" ||
           std::any_of(path.begin(), path.end(), [](const auto& part) { return kUntuned.contains(part); });
  });
  return arrays;
}

std::uint64_t meson_worms_of(const Chain& chain) {
  const auto& moves = chain.measurements().moves();
  return moves.contains("meson_worm") ? moves.at("meson_worm").attempts : 0;
}

/// Past fixed loops, the number of worms depends on those loops, as the tests of MesonPass check.
bool worms_follow_loops(const Parameters& point) {
  const bool has_no_loops = point.model == "strong-coupling" && !point.group.special;
  const bool loops_move_meanwhile =
      point.mass == 0 && (point.model == "qed" || (point.model == "qcd" && point.beta > 0));
  return point.temperature == 0 && !has_no_loops && !loops_move_meanwhile;
}

// A rate or a weight that followed the chain's own state would bias it.
TEST_P(AnyChain, TunesWhileItThermalizesAndNeverWhileItMeasures) {
  EXPECT_TRUE(rc::check([] {
    const Parameters point = GetParam().any_point();
    const auto chain = chain_kind_of(point).make(point, 0, Stream(test::any_seed()));
    const auto untuned = tuning_of(*chain);
    // Some worms learn nothing until the loops have settled, after 20 sweeps.
    for (int i = 0; i < 25 && tuning_of(*chain) == untuned; ++i) chain->sweep(Phase::kThermalizing);
    // The heatbaths of pure gauge theory have nothing to tune.
    RC_ASSERT((tuning_of(*chain) == untuned) == (point.model == "gauge"));

    // Multicanonical weights take their last form as measuring begins.
    chain->sweep(Phase::kMeasuring);
    const auto tuned = tuning_of(*chain);
    const std::uint64_t worms = meson_worms_of(*chain);
    const int sweeps = sweeps_for(point, 10);
    for (int i = 1; i < sweeps; ++i) chain->sweep(Phase::kMeasuring);
    for (const auto& [name, array] : tuning_of(*chain))
      EXPECT_TRUE(array == tuned.at(name)) << name << " has changed";
    RC_ASSERT(worms_follow_loops(point) || meson_worms_of(*chain) == sweeps * worms);
  }));
}

TEST_P(AnyChain, KeepsItsInvariantsInEverySweep) {
  EXPECT_TRUE(rc::check([] {
    const Parameters point = GetParam().any_point();
    const auto chain = chain_kind_of(point).make(point, 0, Stream(test::any_seed()));
    for (int i = 0; i < sweeps_for(point, 20); ++i) {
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
  const auto chain = chain_kind_of(point).make(point, 0, Stream(1));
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

TEST(Geometry, IsSharedByTheChainsOfOneLatticeAndThenFreed) {
  auto first = shared_geometry<AllSites>({4, 6});
  EXPECT_EQ(shared_geometry<AllSites>({4, 6}), first);
  EXPECT_NE(shared_geometry<AllSites>({6, 4}), first);
  const Parameters point =
      Config::parse(R"x({"model": "gauge", "group": "SU(2)", "lattice": [4, 6], "beta": 1})x").points()[0];
  auto chain = chain_kind_of(point).make(point, 0, Stream(1));
  const std::weak_ptr<const AllSites> table = std::exchange(first, {});
  EXPECT_FALSE(table.expired());
  chain.reset();
  EXPECT_TRUE(table.expired());
}

TEST(LoopHistogram, PoolsOnlyVeryLongLoops) {
  EXPECT_EQ(LoopHistogram::length_class(2046), 2046);
  EXPECT_EQ(LoopHistogram::length_class(2302), 2048);
  EXPECT_EQ(LoopHistogram::length_class(2304), 2304);
  EXPECT_EQ(LoopHistogram::length_class(5000), 4608);
}

}  // namespace
}  // namespace mdp::internal
