#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "quarks/exact/jet.hpp"

namespace mdp::internal::strong_coupling {

/// One entry of a linear map on the states of one or two sites.
struct Transition {
  std::array<int, 2> from{};
  std::array<int, 2> to{};
  exact::Jet weight;
  bool fermionic =
      false;  ///< it puts a Grassmann-odd factor on each of the two sites, or takes one from its only site
  int baryon_steps = 0;  ///< forward in time, less those backward
};

/// A partial sum, as a dense table over the states of the open sites. Each open site has an axis; an axis
/// without a site is in state 0.
class Frontier {
 public:
  static constexpr int kNone = -1;

  /// The states from `first_odd_state` on are Grassmann-odd, and stand in the order of their axes.
  Frontier(int axes, int states, int first_odd_state);

  /// The axis of a site, which is opened if need be.
  int open(int site);
  [[nodiscard]] bool is_open(int site) const;
  /// Gives a site's axis to another, or to kNone.
  void hand_over(int site, int successor);

  /// Applies a map to the axes lower < upper, or with upper = kNone to one axis.
  void apply(const std::vector<Transition>& map, int lower, int upper);

  /// For one with the same sites.
  void add(const Frontier& other);
  /// The sum, once no site is open.
  [[nodiscard]] const exact::Jet& total() const { return table_.front(); }

 private:
  void apply_at(std::size_t origin, bool odd_between, const std::vector<std::vector<Transition>>& by_source,
                const std::vector<std::size_t>& offsets);

  int states_;
  int first_odd_state_;
  std::vector<int> sites_;  // by axis
  std::vector<std::size_t> strides_;
  std::vector<exact::Jet> table_;
  std::vector<exact::Jet> scratch_;
};

}  // namespace mdp::internal::strong_coupling
