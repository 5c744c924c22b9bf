// Keys that vary together, counted ranges, and times.
#include <gmock/gmock.h>

#include "config/parsing.hpp"
#include "config/spelling.hpp"
#include "mdp/config.hpp"

namespace mdp::internal {
namespace {

constexpr const char* kWithoutPoint =
    R"x({"model": "strong-coupling", "group": "SU(3)", "mass": [0, 0.1], "seed": 1})x";

TEST(Points, AreEachCrossedWithTheRestAndReadBack) {
  const Config config = Config::parse(
      kWithoutPoint,
      {R"(points=[{"Lattice": "4x4", "gamma": 2}, {"lattice": [4, 4, 8], "mu": [1, 2], "mass": 3}])"});
  std::vector<std::tuple<std::size_t, int, double, double, double>> found;
  for (const Parameters& point : config.points())
    found.emplace_back(point.lattice.size(), point.antiperiodic.at(0), point.gamma, point.mass, point.mu);
  EXPECT_EQ(found, (decltype(found){{2, 1, 2, 0, 0}, {2, 1, 2, 0.1, 0}, {3, 2, 1, 3, 1}, {3, 2, 1, 3, 2}}));
  EXPECT_EQ(Config::parse(config.to_json()).to_json(), config.to_json());
}

TEST(Points, RefuseWhatIsAmbiguousOrIdle) {
  for (const auto& [points, cause] : std::vector<std::pair<std::string, std::string>>{
           {"[]", "a list of partial configs"},
           {"[4]", "a list of partial configs"},
           {R"([{"lattice": "4x4"}, {"gamma": 2}])", R"("lattice" is missing)"},
           {R"([{"lattice": "4x4"}, {"lattice": [4, 4], "mass": 0}])", "each point only once"},
           {R"([{"lattice": "4x4", "sweeps": 5}])", R"("sweeps" holds for the whole run)"},
           {R"([{"lattice": "4x4", "points": []}])", R"("points" holds for the whole run)"},
           {R"([{"lattice": "4x4", "gama": 2}])", R"(did you mean "gamma")"},
           {R"([{"lattice": "4x4", "mass": 2}])", R"("mass" has no effect)"}})
    EXPECT_THAT(test::refusal(kWithoutPoint, {"points=" + points}), testing::HasSubstr(cause)) << points;
}

TEST(Ranges, MayHaveACountAndBeLogarithmic) {
  using test::scanned_mu;
  using testing::ElementsAre;
  EXPECT_THAT(scanned_mu(R"({"from": 0.3, "to": -0.1, "count": 5})"), ElementsAre(0.3, 0.2, 0.1, 0, -0.1));
  EXPECT_THAT(scanned_mu(R"({"from": 0.001, "to": 1, "count": 4, "log": true})"),
              ElementsAre(0.001, 0.01, 0.1, 1));
  EXPECT_THAT(scanned_mu(R"({"from": -8, "to": -1, "count": 4, "log": true})"), ElementsAre(-8, -4, -2, -1));
  for (const char* range :
       {R"({"from": 0, "to": 1, "count": 4, "log": true})", R"({"from": 0, "to": 1, "count": 1})",
        R"({"from": 0, "to": 1, "count": 2.5})", R"({"from": 1, "to": 1, "count": 3})",
        R"({"from": 1, "to": 2, "step": 1, "log": true})", R"({"from": 1, "to": 2, "step": 1, "count": 2})",
        R"({"from": 1, "to": 2, "count": 2, "log": 1})", R"({"from": 1, "to": 2, "count": 1e300})"})
    EXPECT_THROW(scanned_mu(range), InputError) << range;
}

TEST(Times, HaveUnitsOrAreSlurms) {
  for (const auto& [text, seconds] : std::vector<std::pair<const char*, double>>{{"90", 90},
                                                                                 {"1e-3", 1e-3},
                                                                                 {"90m", 5400},
                                                                                 {"2H", 7200},
                                                                                 {"1.5 h", 5400},
                                                                                 {"1h 30min", 5400},
                                                                                 {"2d", 172800},
                                                                                 {"1-12:00:00", 129600},
                                                                                 {"1-12", 129600},
                                                                                 {"1-0:30", 88200},
                                                                                 {"01:00:05", 3605},
                                                                                 {"10:30", 630}})
    EXPECT_EQ(seconds_in(text), seconds) << text;
  for (const char* text : {"", "h", "2x", "30m1h", "1h30", "1:2:3:4", "1-", "-1:00", "1::2", "nan", "1,5h"})
    EXPECT_EQ(seconds_in(text), std::nullopt) << text;
}

}  // namespace
}  // namespace mdp::internal
