#pragma once

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <cstdint>
#include <vector>

// Generators for property tests. Call them inside rc::check.
namespace mdp::test {

/// Both ends included, and all of the range at every size.
inline int any_between(int lowest, int highest) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(lowest, highest + 1));
}

inline std::uint64_t any_seed() { return any_between(0, 1'000'000'000); }

/// A small lattice in 2 to 4 dimensions, often with extents of 2.
inline std::vector<int> any_even_lattice() {
  std::vector<int> extents(any_between(2, 4));
  for (int& extent : extents) extent = 2 * any_between(1, extents.size() == 2 ? 3 : 2);
  return extents;
}

inline std::vector<int> any_axes(std::size_t dimensions) {
  std::vector<int> axes;
  for (int axis = 0; axis < static_cast<int>(dimensions); ++axis) {
    if (any_between(0, 1) == 1) axes.push_back(axis);
  }
  return axes;
}

}  // namespace mdp::test
