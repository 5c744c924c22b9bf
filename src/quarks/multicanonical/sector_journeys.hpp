#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include "core/archive.hpp"

namespace mdp::internal {

/// How often a multicanonical chain has covered the baryon numbers between the empty and the full lattice.
class SectorJourneys {
 public:
  struct Counts {
    std::uint64_t crossings = 0;  ///< walks from one end to the other
    /// Returns to an end, after walks from the two ends have between them reached every baryon number.
    /// They need a jump from end to end.
    std::uint64_t meetings = 0;
  };

  explicit SectorJourneys(std::int64_t full) : full_(full), lowest_from_full_(full) {}

  void pass_through(std::int64_t baryons) {
    if (last_end_ == 0) highest_from_empty_ = std::max(highest_from_empty_, baryons);
    if (last_end_ == full_) lowest_from_full_ = std::min(lowest_from_full_, baryons);
    if (baryons != 0 && baryons != full_) return;
    const bool has_crossed = std::exchange(last_end_, baryons) == full_ - baryons;
    if (highest_from_empty_ < lowest_from_full_) return;
    ++(has_crossed ? counts_.crossings : counts_.meetings);
    highest_from_empty_ = 0;
    lowest_from_full_ = full_;
  }

  /// To the other end.
  void jump_from(std::int64_t end) {
    pass_through(end);
    last_end_ = full_ - end;
  }

  /// Since the last call.
  Counts take_counts() { return std::exchange(counts_, {}); }

  void archive(const Archive& archive) {
    archive.value("last_end", last_end_);
    if (archive.lacks("highest_from_empty")) return;
    archive.value("highest_from_empty", highest_from_empty_);
    archive.value("lowest_from_full", lowest_from_full_);
  }

 private:
  std::int64_t full_;
  std::int64_t last_end_ = -1;
  std::int64_t highest_from_empty_ = 0;
  std::int64_t lowest_from_full_;
  Counts counts_;
};

}  // namespace mdp::internal
