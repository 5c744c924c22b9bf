#include <gtest/gtest.h>

#include "core/stream.hpp"
#include "series/measurements.hpp"

namespace mdp::internal {
namespace {

/// Noise, after a start that is far off. It keeps the sweeps from `first` on.
void measure_after_transient(Measurements& record, int first, int sweeps) {
  Observable& value = record.declare("value", Weighting::kSigned);
  Stream stream(1);
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    const int sign = stream.uniform() < 0.1 ? -1 : 1;
    value.add(sign * stream.uniform() + (sweep < 512 ? 50 : 0), sign);
    sweep < first ? record.discard_sweep() : record.commit_sweep();
  }
}

TEST(Dropping, LeavesWhatALaterStartWouldHaveMeasured) {
  const std::uint64_t dropped = in_whole_bins(500, 7001);
  ASSERT_EQ(dropped, 512);
  Measurements cut;
  Measurements late;
  measure_after_transient(cut, 0, 7001);
  measure_after_transient(late, 512, 7001);
  cut.drop_first(dropped);
  EXPECT_EQ(cut.sweeps(), late.sweeps());
  EXPECT_EQ(cut.thermalization_sweeps(), 512);

  const RatioSeries& left = cut.observables().at("value").series();
  const RatioSeries& right = late.observables().at("value").series();
  EXPECT_EQ(left.samples(), right.samples());
  ASSERT_EQ(left.bins().numerator.size(), right.bins().numerator.size());
  for (std::size_t i = 0; i < left.bins().numerator.size(); ++i) {
    EXPECT_NEAR(left.bins().numerator[i], right.bins().numerator[i], 1e-12);
    EXPECT_EQ(left.bins().denominator[i], right.bins().denominator[i]);
  }
  EXPECT_NEAR(left.squared_residuals(0.5) / right.squared_residuals(0.5), 1, 0.02);
}

}  // namespace
}  // namespace mdp::internal
