#pragma once

#include <cmath>
#include <initializer_list>
#include <nlohmann/json.hpp>
#include <vector>

#include "core/json.hpp"
#include "core/stream.hpp"

// The parts from which models draw their RandomCases.
namespace mdp::internal {

using Extents = std::vector<int>;

/// Both ends included.
inline int draw_between(Stream& stream, int lowest, int highest) {
  return lowest + stream.below(highest - lowest + 1);
}

template <class Value>
Value draw_one_of(Stream& stream, std::initializer_list<Value> values) {
  return values.begin()[stream.below(static_cast<int>(values.size()))];
}

/// In 2 to 4 dimensions, often with extents of 2.
inline Extents draw_even_lattice(Stream& stream) {
  Extents extents(draw_between(stream, 2, 4));
  for (int& extent : extents) extent = 2 * draw_between(stream, 1, extents.size() == 2 ? 3 : 2);
  return extents;
}

/// That lattice, with any boundary conditions and a mass that is often 0.
inline Json draw_fermions(Stream& stream, const Extents& lattice) {
  std::vector<int> antiperiodic;
  for (int axis = 0; axis < static_cast<int>(lattice.size()); ++axis) {
    if (stream.below(2) == 1) antiperiodic.push_back(axis);
  }
  return {{"lattice", lattice},
          {"antiperiodic", antiperiodic},
          {"mass", stream.below(4) == 0 ? 0 : 0.02 * draw_between(stream, 1, 40)}};
}

/// For hard points: from so light that monomers are rare to so heavy that dimers are.
inline double draw_extreme_mass(Stream& stream) {
  return draw_one_of(stream, {0.0, 0.002, 0.05, 0.3, 0.7, 1.0, 1.5, 3.0, 10.0});
}

/// A μ of either sign at which the empty or the full lattice is up to e¹² times less likely than the other.
/// They have equal weights at `onset`, and one charge around time has the weight exp(`steps` μ).
inline double draw_mu_near_saturation(Stream& stream, double onset, double steps) {
  const double mu = onset + 0.1 * draw_between(stream, -120, 120) / steps;
  return std::round(1000 * mu) / draw_one_of(stream, {1000, 1000, -1000});
}

}  // namespace mdp::internal
