#pragma once

#include <string>
#include <vector>

#include "mdp/parameters.hpp"
#include "mdp/result.hpp"

namespace mdp::cli {

/// A mean with two digits of its error, as in 0.6413(21); "n/a" if there is none.
std::string with_error(const Estimate& estimate);

/// The parameters that all points share on one line, then a row for each point with those that differ.
std::string points_table(const std::vector<Parameters>& points);

/// The same with the main observables. Below it come those that "measure" asked for, and the warnings.
std::string result_table(const Result& result);

}  // namespace mdp::cli
