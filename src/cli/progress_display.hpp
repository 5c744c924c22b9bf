#pragma once

#include <ostream>
#include <string>

#include "mdp/run.hpp"

namespace mdp::cli {

/// Such as "25%, 1 of 4 points, 5 min left". Until the time left is known, it gives the time so far.
std::string summary(const Progress& progress);

/// A bar that redraws itself on a terminal, and an occasional line anywhere else.
class ProgressDisplay {
 public:
  ProgressDisplay(std::ostream& out, bool terminal) : out_(out), terminal_(terminal) {}
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;
  /// Clears the bar.
  ~ProgressDisplay();

  void show(const Progress& progress);
  /// A line that stays.
  void notify(const std::string& notice);
  [[nodiscard]] bool has_begun() const { return begun_; }

 private:
  std::ostream& out_;
  bool terminal_;
  bool begun_ = false;
  Progress logged_;
};

}  // namespace mdp::cli
