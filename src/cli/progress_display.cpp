#include "cli/progress_display.hpp"

#include <fmt/format.h>

#include <cmath>
#include <string>

namespace mdp::cli {
namespace {

constexpr const char* kClearLine = "\r\033[K";

std::string duration(double seconds) {
  if (seconds < 90) return fmt::format("{:.0f} s", std::ceil(seconds));
  if (seconds < 5400) return fmt::format("{:.0f} min", seconds / 60);
  if (seconds < 172800) return fmt::format("{:.1f} h", seconds / 3600);
  return fmt::format("{:.3g} days", seconds / 86400);
}

}  // namespace

std::string summary(const Progress& progress) {
  std::string text = fmt::format("{:3.0f}%, {} of {} points", std::floor(100 * progress.fraction),
                                 progress.points_done, progress.points);
  if (progress.fraction > progress.earlier_fraction && progress.fraction < 1) {
    text += fmt::format(", {} left", duration(progress.seconds * (1 - progress.fraction) /
                                              (progress.fraction - progress.earlier_fraction)));
  }
  return text;
}

ProgressDisplay::~ProgressDisplay() {
  if (terminal_ && begun_) out_ << kClearLine << std::flush;
}

void ProgressDisplay::show(const Progress& progress) {
  begun_ = true;
  if (terminal_) {
    constexpr std::size_t kWidth = 30;
    const std::string filled(static_cast<std::size_t>(progress.fraction * kWidth), '#');
    out_ << fmt::format("{}[{:<{}}] {}", kClearLine, filled, kWidth, summary(progress)) << std::flush;
    return;
  }
  // A line for each tenth of the work, but not more than one in ten seconds nor fewer than one an hour.
  const double quiet = progress.seconds - logged_.seconds;
  if ((progress.fraction >= logged_.fraction + 0.1 && quiet >= 10) || quiet >= 3600) {
    out_ << summary(progress) << '\n' << std::flush;
    logged_ = progress;
  }
}

}  // namespace mdp::cli
