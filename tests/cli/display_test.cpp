#include <gmock/gmock.h>

#include <sstream>

#include "cli/progress_display.hpp"
#include "cli/table.hpp"

namespace mdp::cli {
namespace {

TEST(Table, ShowsTwoDigitsOfTheError) {
  const auto text = [](double mean, double error) { return with_error({mean, error, {}}); };
  EXPECT_EQ(text(0.64131, 0.00214), "0.6413(21)");
  EXPECT_EQ(text(-0.5, 0.00999), "-0.500(10)");
  EXPECT_EQ(text(1986.42, 3.14), "1986.4(3.1)");
  EXPECT_EQ(text(31604.7, 142), "31605(142)");
  EXPECT_EQ(text(2.5e-9, 1.2e-11), "2.500(12)e-9");
  EXPECT_EQ(text(1, 0), "1");
  EXPECT_EQ(with_error({}), "n/a");
}

TEST(ProgressDisplay, RedrawsABarWithTheTimeLeftOnATerminal) {
  std::ostringstream out;
  ProgressDisplay(out, true).show({0.25, 100, 1, 4});
  EXPECT_THAT(out.str(), testing::AllOf(testing::HasSubstr("[#######  "),
                                        testing::HasSubstr("25%, 1 of 4 points, 5 min left")));
}

TEST(ProgressDisplay, WritesAFewPlainLinesToALog) {
  std::ostringstream out;
  ProgressDisplay display(out, false);
  for (int second = 0; second <= 1000; ++second) display.show({second / 1000.0, 1.0 * second, 0, 1});
  const std::string log = out.str();
  EXPECT_THAT(std::count(log.begin(), log.end(), '\n'), testing::AllOf(testing::Ge(9), testing::Le(10)));
  EXPECT_EQ(log.find_first_of("\r\033"), std::string::npos);
}

TEST(ProgressDisplay, ShowsTheTimeOfWorkThatCannotTellHowFarItIs) {
  std::ostringstream out;
  ProgressDisplay display(out, false);
  for (int second = 0; second <= 60; ++second) display.show({0, 1.0 * second, 0, 1});
  EXPECT_EQ(out.str(),
            "  0%, 0 of 1 points, 10 s so far\n  0%, 0 of 1 points, 20 s so far\n"
            "  0%, 0 of 1 points, 40 s so far\n");
}

}  // namespace
}  // namespace mdp::cli
