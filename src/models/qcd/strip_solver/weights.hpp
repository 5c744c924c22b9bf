#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <numeric>
#include <vector>

#include "mdp/parameters.hpp"

// Weights of U(N) and SU(N). An irrep is named by its highest weight, which for SU(N) ends in 0.
namespace mdp::internal::qcd::transfer {

/// One integer to a colour.
using Weight = std::vector<int>;
/// A set of colours, one to a bit: a basis vector of an exterior power.
using Colours = unsigned;

inline bool is_dominant(const Weight& weight) {
  return std::is_sorted(weight.begin(), weight.end(), std::greater<>());
}

inline int boxes_of(const Weight& weight) { return std::accumulate(weight.begin(), weight.end(), 0); }

/// With `step` added for each of the colours.
inline Weight shifted(Weight weight, Colours colours, int step = 1) {
  for (std::size_t c = 0; c < weight.size(); ++c) {
    if (((colours >> c) & 1U) != 0) weight[c] += step;
  }
  return weight;
}

inline Colours all_colours(Group group) { return (1U << group.colours) - 1; }

/// The name of that irrep. SU(N) does not see powers of the determinant.
inline Weight reduced(const Weight& highest, Group group) {
  return group.special ? shifted(highest, all_colours(group), -highest.back()) : highest;
}

/// By Weyl's formula.
inline double dimension_of(const Weight& highest) {
  const auto colours = static_cast<int>(highest.size());
  double dimension = 1;
  for (int i = 0; i < colours; ++i) {
    for (int j = i + 1; j < colours; ++j) dimension *= 1.0 * (highest[i] - highest[j] + j - i) / (j - i);
  }
  return dimension;
}

/// The irreps with a box more or a box less: those in the product with tr U + tr U†, with their repeats.
inline std::vector<Weight> one_box_away(const Weight& highest, Group group) {
  std::vector<Weight> found;
  for (int c = 0; c < group.colours; ++c) {
    for (const int step : {1, -1}) {
      const Weight next = shifted(highest, 1U << c, step);
      if (is_dominant(next)) found.push_back(reduced(next, group));
    }
  }
  return found;
}

}  // namespace mdp::internal::qcd::transfer
