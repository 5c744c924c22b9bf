#pragma once

#include <vector>

#include "chain/model.hpp"
#include "methods/study.hpp"

namespace mdp::internal {

inline constexpr const char* kLearningChains = "learning_chains";
inline constexpr const char* kThermalizationAsFor = "thermalization_as_for";
inline constexpr const char* kRaisedFrom = "thermalization_raised_from";
inline constexpr const char* kPoints = "points";

/// The keys for a run's length, seed and output, which every model has.
const std::vector<RunKey>& general_keys();

/// The same with those that depend on the model, in the order of a config as it is understood.
std::vector<RunKey> run_keys(const Model& model);

/// Its point keys, and then its run keys.
std::vector<Key> all_keys(const Model& model);

}  // namespace mdp::internal
