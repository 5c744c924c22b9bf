#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "models/continuous_time/flavours/steps.hpp"

namespace mdp::internal::continuous_time {

/// The colour singlets of a site with two flavours, in a basis in which no step has a negative element.
///
/// A state is the unordered list of what its N rings hold: 2 + B fermions each. A step's element is the
/// number of rings that can make it. The rings {0, 2} and {1, 3} never stand together: that pair equals {0,
/// 1}, {2, 3} plus {0, 3}, {1, 2}. The basis is not orthogonal, so a step's adjoint is not its transpose.
///
/// The states are sorted by baryon number, isospin and occupations. Stored chains rely on that order.
class SiteStates {
 public:
  /// With more, the number of a state would not fit an Event.
  static constexpr int kMostColours = 4;
  /// The states that have the same occupations.
  static constexpr int kMostAlike = kMostColours / 2 + 1;

  struct State {
    int baryon;
    int twice_isospin;                           ///< Q_u − Q_d
    std::array<int, steps::kModes> occupations;  ///< summed over the rings

    /// The fermions in the modes 0 and 2, which every meson raises.
    [[nodiscard]] int level() const { return occupations[0] + occupations[2]; }
    [[nodiscard]] int twice_charge() const { return level() - occupations[1] - occupations[3]; }
  };

  /// Whole weights of some states that are alike.
  struct Weights {
    std::uint8_t first = 0;
    std::array<std::uint8_t, kMostAlike> sums{};  ///< up to each

    [[nodiscard]] int total() const { return sums.back(); }
    [[nodiscard]] int of_rank(int rank) const { return sums[rank] - (rank > 0 ? sums[rank - 1] : 0); }
    /// The state that a number below total() stands for.
    [[nodiscard]] int state_at(int pick) const {
      int state = first;
      for (int rank = 0; rank + 1 < kMostAlike; ++rank) state += sums[rank] <= pick ? 1 : 0;
      return state;
    }
  };

  static const SiteStates& of(int colours);
  explicit SiteStates(int colours);

  [[nodiscard]] int size() const { return static_cast<int>(states_.size()); }
  [[nodiscard]] const State& operator[](int state) const { return states_[state]; }
  /// Those with that baryon number run from here to first_with(baryon + 1).
  [[nodiscard]] int first_with(int baryon) const;

  /// Where a step leads.
  [[nodiscard]] const Weights& outcomes(int state, int step) const {
    return outcomes_[state * steps::kCount + step];
  }
  /// For a state `after` that has the right occupations.
  [[nodiscard]] int element(int before, int step, int after) const {
    return outcomes(before, step).of_rank(ranks_[after]);
  }
  [[nodiscard]] bool leads_to(int before, int step, int after) const {
    return outcomes(before, step).first == after - ranks_[after] && element(before, step, after) > 0;
  }
  /// The states between two steps, each with the product of their elements.
  [[nodiscard]] const Weights& between(int before, int earlier, int later, int after) const {
    return between_[((before * steps::kCount + earlier) * steps::kCount + later) * alike_ + ranks_[after]];
  }
  /// The rings that can make a step. That much of the weight of the step and its way back belongs to one
  /// ring.
  [[nodiscard]] int rings(int state, int step) const { return rings_[state * steps::kCount + step]; }

 private:
  void tabulate_pairs();

  int alike_;
  std::vector<State> states_;
  std::vector<std::uint8_t> ranks_;  // among the states that are alike
  std::vector<Weights> outcomes_;
  std::vector<Weights> between_;
  std::vector<std::uint8_t> rings_;
};

}  // namespace mdp::internal::continuous_time
