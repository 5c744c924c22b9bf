#pragma once

#include <array>
#include <string>
#include <vector>

#include "models/continuous_time/worm.hpp"
#include "series/formula.hpp"
#include "series/measurements.hpp"

namespace mdp::internal::continuous_time {

/// The correlators of S^x and of S^y, the pion, between slices of time. The open worm pairs its head with
/// every monomer. S⁺ and S⁻ enter S^y with opposite signs.
class TimeCorrelator {
 public:
  static constexpr int kSlices = 16;

  static std::string name(bool of_pion, int distance);
  static std::vector<Formula> pion_masses(const Parameters& point);

  TimeCorrelator(const WorldLines& lines, Measurements& record);

  void begin_pass();
  /// After the worm has opened, and after it has closed, with the monomers that this has added. Either was at
  /// the head.
  void note_monomer(const Worm::Head& head, int added, bool is_opening);
  void visit(const Worm::Head& head, std::int64_t ticks, double weight);
  void end_pass(std::int64_t worms);

 private:
  using BySlice = std::array<double, kSlices>;

  /// In slices.
  [[nodiscard]] double position(std::size_t slab, std::int64_t time) const {
    return (static_cast<double>(slab) + static_cast<double>(time) / Event::kTicks) * slices_per_slab_;
  }
  void count(std::size_t slab, std::int64_t time, int change, int monomers);
  void pair_visits(int change);

  const WorldLines& lines_;
  double slices_per_slab_;
  std::array<std::array<Observable*, 2>, kSlices / 2 + 1> observables_{};
  BySlice monomers_{};
  BySlice changes_{};  // the sum of the monomers' changes
  BySlice visits_{};
  std::array<BySlice, 2> sums_{};
};

}  // namespace mdp::internal::continuous_time
