#pragma once

#include <cmath>

#include "support/random_cases.hpp"

// Random points from the whole range of every key.
namespace mdp::test {

/// Log-uniform. A range from 0 starts at 10⁻⁶. Ranges span up to 36 decades, most of which are alike, so half
/// of the values come from the four decades around 1.
inline double draw_from_range(const internal::Values& values, internal::Stream& stream) {
  double lowest = values.lowest > 0 ? values.lowest : 1e-6;
  double highest = values.highest;
  if (stream.below(2) == 0) {
    lowest = std::max(lowest, 0.01);
    highest = std::min(highest, 100.0);
  }
  const double size = lowest * std::pow(highest / lowest, stream.uniform());
  return values.lowest < 0 && stream.below(2) == 0 ? -size : size;
}

/// Not if the config is refused, or if the solver or a short run would take more than a few seconds.
inline bool is_affordable(const nlohmann::json& config, const internal::RandomCases& cases) {
  constexpr std::size_t kMostBytesToSolve = 12'000'000;
  constexpr double kMostSweepsOfSlabs = 50'000;  // in continuous time
  try {
    const Parameters point = Config::parse(config.dump()).points().front();
    const double slabs = point.temperature > 0 ? internal::chain_kind_of(point).needs.relative_cost : 1;
    const bool has_isospin = point.temperature > 0 && point.flavours > 1;  // whose SU(3) takes half a second
    return internal::model_of(point).exact->bytes_needed(point) <=
               (has_isospin ? 2 : 1) * kMostBytesToSolve &&
           slabs * static_cast<double>(cases.short_sweeps) <= kMostSweepsOfSlabs;
  } catch (const InputError&) {
    return false;
  }
}

/// A solvable case in which each coupling is, more often than not, drawn afresh from its key's whole range.
inline nlohmann::json draw_anywhere(const internal::RandomCases& cases, internal::Stream& stream) {
  while (true) {
    nlohmann::json config = cases.draw_hard != nullptr ? cases.draw_hard(stream) : cases.draw(stream, true);
    const Parameters usual = Config::parse(config.dump()).points().front();
    for (const internal::PointKey& key : internal::model_of(usual).keys) {
      if (key.is_coupling() && key.applies_to(usual) && stream.below(5) < 3)
        config[std::string(key.name)] = draw_from_range(key.values, stream);
    }
    if (is_affordable(config, cases)) return config;
  }
}

}  // namespace mdp::test
