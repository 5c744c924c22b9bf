#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "mdp/config.hpp"
#include "mdp/parameters.hpp"
#include "models/registry.hpp"

namespace mdp::internal {

/// What a Config holds.
struct Study {
  static const Study& of(const Config& config) { return *config.study_; }

  /// That of all its points.
  [[nodiscard]] const Model& model() const { return model_of(points.front()); }

  /// Throws InputError unless the config says how long to sample.
  void require_length() const;

  /// The sweeps in which the moves are tuned, unless that is left to the default.
  [[nodiscard]] std::optional<std::uint64_t> tuning() const {
    return thermalization_was_raised ? thermalization_raised_from : thermalization;
  }
  /// The sweeps of measuring that the default thermalization is a part of.
  [[nodiscard]] std::uint64_t thermalization_basis() const {
    return sweeps ? thermalization_as_for.value_or(precision.empty() ? *sweeps : 0) : 0;
  }
  /// How many of a point's first chains pool what they learn, if they are of a kind that does.
  [[nodiscard]] int learners() const { return std::min(learning_chains.value_or(chains), chains); }
  /// Whether any point's chains are of that kind.
  [[nodiscard]] bool has_learners() const {
    return std::any_of(points.begin(), points.end(), [](const Parameters& point) {
      return chain_kind_of(point).needs.tuning == Tuning::kShared;
    });
  }

  std::vector<Parameters> points;
  bool integrates_sign = false;
  bool expands_sign = false;
  std::string sign_path;  ///< empty for the method's own choice
  // Sampling needs one of these three. Beside the first, the others are the most to spend.
  std::map<std::string, double> precision;  ///< relative errors, by observable
  std::optional<std::uint64_t> sweeps;
  std::optional<double> seconds;
  std::optional<std::uint64_t> thermalization;
  std::optional<std::uint64_t> thermalization_as_for;  ///< stands for `sweeps` in the default thermalization
  bool thermalization_was_raised = false;
  std::optional<std::uint64_t> thermalization_raised_from;  ///< none for the default
  std::string start_from;
  int chains = 0;
  std::optional<int> learning_chains;
  std::size_t bins = 0;
  std::uint64_t seed = 0;
  bool seed_was_drawn = false;
  std::uint64_t configurations = 0;
  std::string label;
  std::string understood;  ///< as JSON
};

/// A key that holds for the whole run.
struct RunKey : Key {
  /// What a run that is continued may do with its value. A length may also shrink until the run has finished.
  enum class Change { kNone, kGrowth, kLength, kAny };

  void (*read)(const ConfigValue& canonical, Study& study);
  Change change = Change::kNone;
};

}  // namespace mdp::internal
