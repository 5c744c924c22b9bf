#include <gmock/gmock.h>

#include <cmath>

#include "mdp/config.hpp"
#include "models/qcd/strip_solver/solver.hpp"
#include "support/sampling.hpp"

namespace mdp::test::qcd_solver {
namespace {

using testing::AllOf;
using testing::HasSubstr;

constexpr Group kU1 = {1, false};
constexpr Group kU2 = {2, false};
constexpr Group kSu2 = {2, true};
constexpr Group kSu3 = {3, true};

Parameters point_of(Group group, const std::vector<int>& lattice, double beta, double mass) {
  Parameters point;
  point.group = group;
  point.lattice = lattice;
  point.antiperiodic = {1};
  point.beta = beta;
  point.mass = mass;
  point.numbers["gauge_anisotropy"] = 1;
  return point;
}

double value_at(const Parameters& point, const char* name) {
  return internal::qcd::solver().solve(point).observables.at(name).mean.value();
}

/// Compares with the solver of the config's own model, in all that both give.
void expect_same_as(const Json& config, int observables) {
  const PointResult expected = solve(config);
  Parameters point = expected.parameters;
  point.numbers["gauge_anisotropy"] = 1;
  for (const auto& [name, found] : internal::qcd::solver().solve(point).observables) {
    if (!expected.observables.contains(name)) continue;
    const double value = expected.observables.at(name).mean.value();
    EXPECT_NEAR(found.mean.value(), value, 1e-7 * std::abs(value) + 1e-12) << name << " of " << config;
    EXPECT_EQ(found.error, 0);
    --observables;
  }
  EXPECT_EQ(observables, 0);
}

TEST(QcdSolver, IsStrongCouplingWithoutAGaugeAction) {
  Json config = {{"model", "strong-coupling"},
                 {"group", "SU(3)"},
                 {"lattice", {2, 2}},
                 {"mass", 0.3},
                 {"mu", 0.35},
                 {"gamma", 1.3}};
  expect_same_as(config, 7);
  for (const char* group : {"SU(1)", "SU(2)", "U(2)"}) {
    for (const Json& antiperiodic : {Json{0}, Json{1}}) {
      config.update({{"group", group}, {"antiperiodic", antiperiodic}, {"lattice", {2, 4}}, {"mass", 0.3}});
      expect_same_as(config, 7);
      config.update({{"lattice", {6, 2}}, {"mass", 0}});
      expect_same_as(config, 7);
    }
  }
}

TEST(QcdSolver, IsQedForOneColour) {
  for (const double beta : {0.0, 0.01, 3.0}) {
    Json config = {{"model", "qed"}, {"lattice", {2, 6}}, {"beta", beta}, {"mass", 0.2}};
    expect_same_as(config, 5);
    config.update({{"lattice", {4, 2}}, {"mass", 0}, {"antiperiodic", Json::array()}});
    expect_same_as(config, 5);
  }
}

TEST(QcdSolver, ThePlaquetteIsTheDerivativeByTheTemporalCoupling) {
  const auto at = [](double anisotropy, const char* name) {
    Parameters point = point_of(kSu2, {2, 2}, 0.5, 0.2);
    point.mu = 0.3;
    point.numbers["gauge_anisotropy"] = anisotropy;
    return value_at(point, name);
  };
  const double by_anisotropy =
      (at(2.001, "log_partition_function") - at(1.999, "log_partition_function")) / 0.002;
  EXPECT_NEAR(at(2, "plaquette"), by_anisotropy / (4 * 0.5), 1e-6);
}

TEST(QcdSolver, HeavyQuarksWindOnceAroundTime) {
  for (const Group group : {kU1, kU2, kSu3}) {
    Parameters point = point_of(group, {2, 2}, 0, 1e3);
    point.mu = 0.4;
    point.gamma = 1.5;
    const double first_order = std::pow(point.gamma / (2 * point.mass), 2) * std::cosh(2 * point.mu);
    EXPECT_NEAR(value_at(point, "polyakov_re") * group.colours / first_order, 1, 1e-4);
  }
}

TEST(QcdSolver, ReachesTheSaturatedAndTheHeavyLimit) {
  for (const std::vector<int>& lattice : {std::vector{2, 4}, std::vector{4, 2}}) {
    Parameters dense = point_of(kSu2, lattice, 0, 0.1);
    dense.mu = -1e6;
    EXPECT_NEAR(value_at(dense, "baryon_density"), -1, 1e-12);
    EXPECT_NEAR(value_at(dense, "log_partition_function"), 8 * 2 * 1e6, 1e-6);
    EXPECT_NEAR(value_at(point_of(kSu2, lattice, 0, 1e30), "condensate") * 2e30, 2, 1e-12);
  }
}

TEST(QcdSolver, SaysWhatItCannotGive) {
  // Periodic massless free fermions have a zero mode.
  Parameters point = point_of({1, true}, {2, 4}, 0, 0);
  point.antiperiodic = {};
  const PointResult result = internal::qcd::solver().solve(point);
  EXPECT_EQ(result.diagnostics.at(0).code, "partition_function_zero");
  EXPECT_FALSE(result.observables.at("baryon_density").mean);
  EXPECT_FALSE(result.observables.contains("polyakov_re"));
}

TEST(QcdSolver, RefusesWhatIsTooLargeByNamingTheLimit) {
  const auto refuses = [](const Parameters& point, const char* key, const char* limit) {
    EXPECT_THAT([&] { internal::qcd::solver().bytes_needed(point); },
                testing::ThrowsMessage<InputError>(AllOf(HasSubstr(key), HasSubstr(limit))));
  };
  refuses(point_of(kU1, {4, 4}, 1, 0), "lattice", "[2,L] and [L,2]");
  refuses(point_of(kU1, {2, 2, 2}, 1, 0), "lattice", "[2,L] and [L,2]");
  refuses(point_of(kU1, {2, 258}, 1, 0), "lattice", "at most 256");
  refuses(point_of({5, true}, {2, 2}, 0, 0), "group", "at most 4");
  refuses(point_of(kU1, {2, 2}, 1e6, 0), "beta", "at most 1000;");
  EXPECT_LT(internal::qcd::solver().bytes_needed(point_of(kSu3, {2, 2}, 2, 0)), 200e6);
}

}  // namespace
}  // namespace mdp::test::qcd_solver
