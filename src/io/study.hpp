#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "mdp/config.hpp"
#include "mdp/parameters.hpp"

namespace mdp::internal {

/// What a Config holds.
struct Study {
  static const Study& of(const Config& config) { return *config.study_; }

  /// Throws InputError unless the config says how long to sample.
  void require_length() const;

  std::vector<Parameters> points;
  bool integrates_sign = false;
  // Sampling needs one of these two:
  std::optional<std::uint64_t> sweeps;
  std::optional<double> seconds;
  std::optional<std::uint64_t> thermalization;
  int chains = 0;
  std::size_t bins = 0;
  std::uint64_t seed = 0;
  bool seed_was_drawn = false;
  std::uint64_t configurations = 0;
  std::string label;
  std::string understood;  ///< as JSON
};

}  // namespace mdp::internal
