#include <gmock/gmock.h>

#include <sstream>

#include "cli/progress_display.hpp"

namespace mdp::cli {
namespace {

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
