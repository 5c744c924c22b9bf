#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "models/continuous_time/worm_rates.hpp"
#include "series/formula.hpp"
#include "series/measurements.hpp"

namespace mdp::internal::continuous_time {

/// The equal slices of time between which correlators are measured.
class TimeSlices {
 public:
  static constexpr int kCount = 16;
  using Sums = std::array<double, kCount>;

  explicit TimeSlices(const LineCells& lines)
      : per_slab_(kCount / static_cast<double>(lines.slabs())), width_(lines.slab_time() / per_slab_) {}

  [[nodiscard]] double width() const { return width_; }
  [[nodiscard]] int slice_of(std::size_t slab, std::int64_t time) const {
    return std::min(static_cast<int>(position(slab, time)), kCount - 1);
  }
  /// Shares a weight among the slices that a head is about to pass.
  void spread(const HeadPlace& head, std::int64_t ticks, double weight, Sums& sums) const {
    const double from = position(head.slab, head.time - (head.is_rising ? 0 : ticks));
    const double to = position(head.slab, head.time + (head.is_rising ? ticks : 0));
    for (int slice = static_cast<int>(from); slice < to && slice < kCount && to > from; ++slice)
      sums[slice] += weight * (std::min<double>(to, slice + 1) - std::max<double>(from, slice)) / (to - from);
  }

 private:
  [[nodiscard]] double position(std::size_t slab, std::int64_t time) const {
    return (static_cast<double>(slab) + static_cast<double>(time) / Event::kTicks) * per_slab_;
  }

  double per_slab_;
  double width_;
};

/// The correlators of S^x and of the neutral pion between slices of time. The open worm pairs its head with
/// every monomer. A step and its adjoint enter the pion with opposite signs, and so do the two flavours.
class TimeCorrelator {
 public:
  static constexpr int kSlices = TimeSlices::kCount;

  static std::string name(bool of_pion, int distance);
  /// Of a particle whose correlator has a factor exp(`tilt` t) from a chemical potential.
  static std::vector<Formula> masses(const Parameters& point, const std::string& particle, double tilt);

  TimeCorrelator(const LineCells& lines, int flavours, Measurements& record);

  void begin_pass();
  /// After the worm has opened, and after it has closed, with the monomers that this has added. Either was at
  /// the head.
  void note_monomer(const HeadPlace& head, int pion_sign, int added, bool is_opening);
  void visit(const HeadPlace& head, std::int64_t ticks, double weight) {
    slices_.spread(head, ticks, weight, visits_);
  }
  /// Adds what it has summed to the observables, as a part of a pass of that many worms.
  void report(std::int64_t worms, double signs);

 private:
  void count(std::size_t slab, std::int64_t time, int pion_sign, int monomers);
  void pair_visits(int pion_sign);

  const LineCells& lines_;
  int flavours_;
  TimeSlices slices_;
  std::array<std::array<Observable*, 2>, kSlices / 2 + 1> observables_{};
  TimeSlices::Sums monomers_{};
  TimeSlices::Sums pion_signs_{};  // their sum over the monomers
  TimeSlices::Sums visits_{};
  std::array<TimeSlices::Sums, 2> sums_{};
};

}  // namespace mdp::internal::continuous_time
