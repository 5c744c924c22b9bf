// Chains that give their negative carriers a fugacity, in every model that has them.

#include <gtest/gtest.h>

#include "core/point.hpp"
#include "series/filing.hpp"
#include "support/random_cases.hpp"
#include "support/saved_state.hpp"

namespace mdp::internal {
namespace {

std::vector<test::Cases> cases_with_carriers() {
  std::vector<test::Cases> cases = test::all_cases();
  std::erase_if(cases, [](const test::Cases& own) {
    return own.name.ends_with("determinant") ||
           !(own.name.starts_with("q") || own.name.starts_with("strong"));
  });
  return cases;
}

class WithFugacity : public testing::TestWithParam<test::Cases> {};
INSTANTIATE_TEST_SUITE_P(, WithFugacity, testing::ValuesIn(cases_with_carriers()), test::name_of_cases);

test::SavedState saved_state_of(Chain& chain) {
  test::SavedState state;
  chain.archive(Archive::saving(state));
  return state;
}

// The count is not saved, so a chain that continues bit for bit has also counted as a recount does.
TEST_P(WithFugacity, KeepsItsCountAndContinuesFromASavedState) {
  EXPECT_TRUE(rc::check([] {
    const Parameters plain = GetParam().any_point();
    const Parameters point =
        at_fugacity(plain, plain.sampling == "direct" ? *rc::gen::element(0.125, 1.0, 2.0) : 1.0);
    const auto sweep = [](Chain& chain, Phase phase) {
      for (int i = 0; i < 4; ++i) {
        chain.sweep(phase);
        chain.check();
      }
    };
    const auto original = chain_kind_of(point).make(point, 0, Stream(test::any_seed()));
    sweep(*original, Phase::kThermalizing);
    const auto restored = chain_kind_of(point).make(point, 1, Stream(0));
    restored->archive(Archive::loading(saved_state_of(*original)));
    sweep(*original, Phase::kMeasuring);
    sweep(*restored, Phase::kMeasuring);
    RC_ASSERT(saved_state_of(*restored).arrays == saved_state_of(*original).arrays);
  }));
}

class SmallCarriers : public testing::TestWithParam<const char*> {};
INSTANTIATE_TEST_SUITE_P(
    , SmallCarriers,
    testing::Values(
        R"x({"model": "qcd", "group": "SU(3)", "lattice": [6, 6, 4, 4], "beta": 1.6, "mass": 0.1})x",
        R"x({"model": "qcd", "group": "SU(2)", "lattice": [6, 6, 4, 4], "beta": 0.5, "mass": 0.7})x",
        R"x({"model": "strong-coupling", "group": "SU(3)", "lattice": [8, 8, 8, 4], "mass": 0.1, "mu": 0.7, "start": "full"})x",
        R"({"model": "qed", "representation": "flux", "flavours": 2, "lattice": [6, 6, 4, 4], "beta": 0.1, "mass": 0.1})",
        R"({"model": "qed", "lattice": [16, 16], "beta": 0.02, "mass": 0.1})"),
    [](const auto& test) { return std::to_string(test.index); });

// No result relies on this, but a sign that the carriers left unexplained would end the expansion's gain.
TEST_P(SmallCarriers, ExplainTheWholeSign) {
  const Parameters point = at_fugacity(Config::parse(GetParam()).points().front(), 1);
  const auto chain = chain_kind_of(point).make(point, 0, Stream(1));
  for (int i = 0; i < 150; ++i) chain->sweep(i < 50 ? Phase::kThermalizing : Phase::kMeasuring);
  const auto mean_of = [&](const char* name) {
    const RatioBins bins = chain->measurements().observables().at(name).series().bins();
    return std::accumulate(bins.numerator.begin(), bins.numerator.end(), 0.0) /
           std::accumulate(bins.denominator.begin(), bins.denominator.end(), 0.0);
  };
  EXPECT_GT(mean_of("negative_carriers"), 0.05);
  EXPECT_DOUBLE_EQ(mean_of("sign"), 1);
}

TEST(Filing, HasBinomialCoefficientsAndThenTheSign) {
  EXPECT_EQ(Filing::factors_of(0), (std::array<double, 5>{1, 0, 0, 0, 1}));
  EXPECT_EQ(Filing::factors_of(2), (std::array<double, 5>{1, 2, 1, 0, 1}));
  EXPECT_EQ(Filing::factors_of(7), (std::array<double, 5>{1, 7, 21, 35, -1}));
}

}  // namespace
}  // namespace mdp::internal
