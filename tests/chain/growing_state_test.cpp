// A chain's saved state meets a release with more observables, more moves or a later version.
#include <gmock/gmock.h>

#include "io/point_json.hpp"
#include "methods/schedule.hpp"
#include "support/sampling.hpp"
#include "support/saved_state.hpp"

namespace mdp::internal {
namespace {

class GrowingState : public testing::TestWithParam<const char*> {
 public:
  static constexpr std::uint64_t kSweeps = 1500;

  /// The later release is played by a point that asks for more measurements.
  static test::Json config(bool is_later) {
    test::Json json = {
        {"model", "strong-coupling"}, {"group", "SU(2)"}, {"lattice", {2, 6}}, {"mass", 0.2}, {"mu", 0.3},
        {"sampling", GetParam()}};
    if (is_later) json["measure"] = {"correlator", "hops"};
    return json;
  }

  static std::unique_ptr<Chain> make(bool is_later, int index) {
    const Parameters point = Config::parse(config(is_later).dump()).points()[0];
    auto chain = chain_kind_of(point).make(point, index, Stream(1, "", index));
    chain->prepare(RatioSeries::kCapacity, chain_kind_of(point).rules.formulas);
    return chain;
  }

  static std::unique_ptr<Chain> swept(std::unique_ptr<Chain> chain, std::uint64_t sweeps) {
    while (chain->measurements().thermalization_sweeps() < 300) chain->sweep(Phase::kThermalizing);
    for (std::uint64_t i = 0; i < sweeps; ++i) chain->sweep(Phase::kMeasuring);
    return chain;
  }

  static test::SavedState saved(Chain& chain) {
    test::SavedState state;
    chain.archive(Archive::saving(state));
    return state;
  }

  /// As a run does it: from the saved measurements alone, and through result.json.
  static PointResult result_from(const std::vector<Chain*>& chains) {
    std::vector<Measurements> loaded(chains.size());
    ChainRecords records;
    for (std::size_t i = 0; i < chains.size(); ++i) {
      const test::SavedState state = saved(*chains[i]);
      loaded[i].archive(Archive::loading(state).group("measurements"));
      records.push_back(&loaded[i]);
    }
    const Config later = Config::parse(config(true).dump());
    const Schedule schedule(Study::of(later));
    return point_from_json(point_json(schedule.tasks().at(0).analyse(later.points(), records).at(0)));
  }
};

INSTANTIATE_TEST_SUITE_P(, GrowingState, testing::Values("direct", "multicanonical"));

TEST_P(GrowingState, WhatAnOldStateLacksStartsEmptyAndCountsItsOwnSweeps) {
  test::SavedState old = saved(*swept(make(false, 0), 2 * kSweeps));
  std::erase_if(old.arrays, [](const auto& entry) {
    return entry.first == "version" || entry.first.starts_with("measurements/moves/corner_flip/");
  });
  auto continued = make(true, 0);
  continued->archive(Archive::loading(old));
  continued = swept(std::move(continued), kSweeps);
  // A chain that had finished is never loaded again, and so never gets the new observables.
  const auto finished = swept(make(false, 1), kSweeps);
  const PointResult result = result_from({finished.get(), continued.get()});

  EXPECT_EQ(result.sweeps, 4 * kSweeps);
  EXPECT_EQ(result.sweeps_of_observables.at("temporal_dimers"), kSweeps);
  EXPECT_EQ(result.sweeps_of_observables.at("pion_mass"), kSweeps);
  EXPECT_FALSE(result.sweeps_of_observables.contains("condensate"));
  EXPECT_THAT(result.sweeps_of_moves, testing::ElementsAre(testing::Pair("corner_flip", 2 * kSweeps)));
  const PointResult exact = test::solve(config(true));
  for (const char* name : {"temporal_dimers", "pion_correlator_1", "condensate"})
    EXPECT_TRUE(test::agrees(result.observables.at(name), {*exact.observables.at(name).mean}, 0.03)) << name;

  const auto left_alone = swept(make(false, 0), 3 * kSweeps);
  EXPECT_EQ(result.observables.at("condensate").mean,
            result_from({finished.get(), left_alone.get()}).observables.at("condensate").mean);
}

TEST_P(GrowingState, ANewerVersionIsRefusedByName) {
  test::SavedState state = saved(*make(false, 0));
  std::get<test::SavedState::Integers>(state.arrays.at("version")).at(0) += 1;
  EXPECT_THAT([&] { make(false, 0)->archive(Archive::loading(state)); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("use a newer one")));
}

}  // namespace
}  // namespace mdp::internal
