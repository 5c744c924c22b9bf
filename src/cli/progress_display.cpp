#include "cli/progress_display.hpp"

#include <fmt/format.h>

#include <cmath>
#include <string>

#include "run/slow_thermalization.hpp"

namespace mdp::cli {
namespace {

constexpr const char* kClearLine = "\r\033[K";

}  // namespace

std::string summary(const Progress& progress) {
  std::string text = fmt::format("{:3.0f}%, {} of {} points", std::floor(100 * progress.fraction),
                                 progress.points_done, progress.points);
  if (progress.fraction > progress.earlier_fraction && progress.fraction < 1) {
    text +=
        fmt::format(", {} left", internal::duration_text(progress.seconds * (1 - progress.fraction) /
                                                         (progress.fraction - progress.earlier_fraction)));
  } else if (progress.fraction < 1 && progress.seconds >= 1) {
    text += fmt::format(", {} so far", internal::duration_text(std::floor(progress.seconds)));
  }
  return text;
}

ProgressDisplay::~ProgressDisplay() {
  if (terminal_ && begun_) out_ << kClearLine << std::flush;
}

void ProgressDisplay::notify(const std::string& notice) {
  out_ << (terminal_ ? kClearLine : "") << notice << '\n' << std::flush;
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
  // Work that cannot tell how far it is gets one whenever its time has doubled.
  const double quiet = progress.seconds - logged_.seconds;
  const bool is_due = progress.fraction >= logged_.fraction + 0.1 ||
                      (progress.fraction == logged_.fraction && quiet >= logged_.seconds);
  if ((is_due && quiet >= 10) || quiet >= 3600) {
    out_ << summary(progress) << '\n' << std::flush;
    logged_ = progress;
  }
}

}  // namespace mdp::cli
