#pragma once

#include <optional>
#include <string>

#include "methods/study.hpp"

// How a config compares with the one in a directory. A difference reads: "seed" is 1 there and 2 here.
namespace mdp::internal {

/// `wanted`, with what it leaves open taken from `stored`: the seed, and how long the moves were tuned.
/// Chains that have begun cannot tune for longer, so the config says so and still repeats the run.
Study continuing_from(const Study& stored, const Study& wanted);

/// Without those records, for chains that start afresh.
Study with_plain_thermalization(const Study& study);

std::optional<std::string> difference_between(const Study& stored, const Study& wanted);

/// A difference that would change or lose anything that `stored` has done. A run that has not finished may
/// be cut short.
std::optional<std::string> conflict_between(const Study& stored, const Study& wanted, bool has_finished);

/// A difference in the points, whatever their order, or in the method.
std::optional<std::string> difference_in_physics(const Study& first, const Study& second);

}  // namespace mdp::internal
