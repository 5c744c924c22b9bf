#include <gmock/gmock.h>

#include <cmath>

#include "mdp/run.hpp"
#include "support/reference.hpp"

namespace mdp::test {
namespace {

using testing::HasSubstr;

Json dimers(const std::vector<int>& lattice) {
  return {{"model", "strong-coupling"}, {"group", "U(1)"}, {"lattice", lattice}, {"mass", 0}};
}

double value_of(const PointResult& point, const char* name) {
  return point.observables.at(name).mean.value();
}

class ExactRow : public testing::TestWithParam<Json> {};

TEST_P(ExactRow, ToItsDigits) {
  const PointResult point = solve(GetParam().at("parameters"));
  for (const auto& item : GetParam().at("values").items()) {
    const double expected = item.value();
    // The rows give 7 digits of the density, and 9 or more of the rest.
    const double digits = item.key() == "baryon_density" ? 5e-7 : 5e-9;
    EXPECT_NEAR(value_of(point, item.key().c_str()), expected, digits * std::abs(expected) + 1e-13)
        << item.key();
    EXPECT_EQ(point.observables.at(item.key()).error, 0);
  }
}

INSTANTIATE_TEST_SUITE_P(Reference, ExactRow, testing::ValuesIn(reference_rows([](const Json& row) {
                           return row.at("method") == "exact";
                         })));

TEST(Exact, CountsTheDimerCoveringsOfATorus) {
  EXPECT_EQ(value_of(solve(dimers({2, 2})), "partition_function"), 8);
  EXPECT_EQ(value_of(solve(dimers({4, 4})), "partition_function"), 272);
}

TEST(Exact, QedWithoutAGaugeActionIsStrongCouplingU1) {
  Json strong = dimers({2, 8});
  strong["mass"] = 0.7;
  const PointResult qed = solve({{"model", "qed"}, {"lattice", {2, 8}}, {"beta", 0}, {"mass", 0.7}});
  for (const char* name : {"partition_function", "condensate", "susceptibility"}) {
    EXPECT_NEAR(value_of(qed, name) / value_of(solve(strong), name), 1, 1e-12) << name;
  }
}

TEST(Exact, ThePlaquetteIsTheDerivativeByBeta) {
  for (const double beta : {0.3, 40.0, 9000.0}) {
    const auto at = [](double coupling) {
      return solve({{"model", "qed"}, {"lattice", {6, 2}}, {"beta", coupling}, {"mass", 0.2}});
    };
    const double slope = (value_of(at(beta + 1e-4), "log_partition_function") -
                          value_of(at(beta - 1e-4), "log_partition_function")) /
                         2e-4;
    EXPECT_NEAR(value_of(at(beta), "plaquette"), slope / 12, 1e-7) << beta;
  }
}

TEST(Exact, ReachesTheSaturatedAndTheHeavyLimit) {
  Json config = {
      {"model", "strong-coupling"}, {"group", "SU(5)"}, {"lattice", {2, 4}}, {"mass", 0.1}, {"mu", -300}};
  const PointResult dense = solve(config);
  EXPECT_DOUBLE_EQ(value_of(dense, "baryon_density"), -1);
  EXPECT_DOUBLE_EQ(value_of(dense, "log_partition_function"), 8 * 5 * 300);
  EXPECT_FALSE(dense.observables.at("partition_function").mean);
  config.update({{"mass", 1e30}, {"mu", 0}});
  EXPECT_NEAR(value_of(solve(config), "condensate") * 2e30, 5, 1e-12);
}

TEST(Exact, SaysWhatItCannotGive) {
  // Periodic massless free fermions have a zero mode.
  Json free = dimers({4, 2});
  free.update({{"group", "SU(1)"}, {"antiperiodic", Json::array()}});
  const PointResult vanishing = solve(free);
  EXPECT_EQ(value_of(vanishing, "sign"), 0);
  EXPECT_FALSE(vanishing.observables.at("susceptibility").mean);
  EXPECT_THAT(vanishing.warnings, testing::Contains(HasSubstr("is zero")));

  const PointResult zero_link = solve({{"model", "qed"}, {"lattice", {2, 2}}, {"beta", 1}, {"mass", 0.2}});
  EXPECT_FALSE(zero_link.observables.at("sign").mean);
  EXPECT_THAT(zero_link.warnings, testing::Contains(HasSubstr("cannot be enumerated")));
}

TEST(Exact, RefusesWhatIsTooLargeByNamingTheLimit) {
  const auto refuses = [](const Json& config, const char* limit) {
    EXPECT_THAT([&] { solve(config); }, testing::ThrowsMessage<InputError>(HasSubstr(limit)));
  };
  refuses(dimers({6, 4}), "at most 16 sites");
  refuses({{"model", "strong-coupling"}, {"group", "SU(20)"}, {"lattice", {4, 4}}, {"mass", 0}},
          "at most SU(8)");
  refuses({{"model", "qed"}, {"lattice", {2, 2, 2}}, {"beta", 1}, {"mass", 0}}, "2 dimensions");
  refuses({{"model", "qed"}, {"lattice", {2, 2}}, {"beta", 1e5}, {"mass", 0}}, "at most 10000");
}

}  // namespace
}  // namespace mdp::test
