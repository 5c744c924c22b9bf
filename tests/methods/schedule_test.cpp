#include "methods/schedule.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "io/point_json.hpp"
#include "mdp/run.hpp"
#include "support/sampling.hpp"

namespace mdp::internal {
namespace {

constexpr const char* kIntegrated = R"({"model": "qed", "lattice": [2, 2], "beta": 1, "mass": [0.2, 0.5],
  "sign_method": "integration", "sweeps": 40, "thermalization": 10, "seed": 1})";

std::vector<Task> tasks_of(const std::vector<std::string>& overrides) {
  return Schedule(Study::of(Config::parse(kIntegrated, overrides))).tasks();
}

TEST(Schedule, AMassScanSharesItsLadder) {
  // The heavier point adds only its own two runs.
  EXPECT_EQ(tasks_of({}).size(), tasks_of({"mass=0.2"}).size() + 2);
  EXPECT_EQ(tasks_of({"sign_method=direct"}).size(), 2U);
}

TEST(Schedule, SecondsAreThePointsWholeBudget) {
  double seconds = 0;
  for (const Task& task : tasks_of({"seconds=10", R"(balance=[1,"auto"])"})) {
    EXPECT_TRUE(task.is_budget);
    seconds += task.seconds;
  }
  // The rest is kept for later rounds.
  EXPECT_NEAR(seconds, 0.68 * 40, 1e-9);
}

TEST(IntegratedSign, DoesNotDependOnTheOtherPoints) {
  const Result scan = run(Config::parse(kIntegrated, {R"(representation=["flux","zero-link"])"}));
  const PointResult alone = run(Config::parse(kIntegrated, {"mass=0.5"})).points.at(0);
  EXPECT_EQ(point_json(scan.points.at(3)), point_json(alone));
  EXPECT_EQ(point_json(scan.points.at(1)),
            point_json(run(Config::parse(kIntegrated, {"mass=0.5", "representation=flux"})).points.at(0)));
  EXPECT_DOUBLE_EQ(*alone.observables.at("log_sign").mean, std::log(*alone.observables.at("sign").mean));
  EXPECT_DOUBLE_EQ(*alone.observables.at("log_sign").mean, -4 * *alone.observables.at("delta_f").mean);
}

PointResult where_the_flux_sign_is_lost(const std::string& mass, const std::string& sweeps = "sweeps=20") {
  return run(Config::parse(kIntegrated,
                           {"lattice=[4,4,4]", "beta=3", mass, sweeps, "thermalization=100", "chains=2"}))
      .points.at(0);
}

TEST(IntegratedSign, TurnsToTheDeterminantWhereTheFluxSignIsLostToo) {
  const PointResult point = where_the_flux_sign_is_lost("mass=0.4");
  EXPECT_NEAR(*point.observables.at("delta_f").mean,
              *point.observables.at("delta_f_excess").mean + *point.observables.at("delta_f_flux").mean,
              1e-12);
  EXPECT_LT(*point.observables.at("condensate").error, 0.03);
}

TEST(IntegratedSign, GivesWhatIsKnownWhereNoReferenceServes) {
  // The sign is about 0.1 and lasts for some ten sweeps, so a shorter run may never see it change.
  const PointResult point = where_the_flux_sign_is_lost("mass=0", "sweeps=100");
  EXPECT_THAT(point.warnings, testing::Contains(testing::HasSubstr("flux representation is not resolved")));
  EXPECT_FALSE(point.observables.at("sign").mean || point.observables.at("delta_f").mean);
  EXPECT_TRUE(point.observables.at("delta_f_excess").error);
}

}  // namespace
}  // namespace mdp::internal
