#pragma once

#include <cmath>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <vector>

namespace mdp::internal {

using FunctionOfMeans = std::function<double(std::span<const double>)>;

/// An observable that is a function of the means of others, which are measured in every sweep with one
/// denominator.
struct Formula {
  /// NaN if an input is missing.
  [[nodiscard]] double at(const std::map<std::string, double>& means) const {
    std::vector<double> values;
    values.reserve(inputs.size());
    for (const std::string& input : inputs) values.push_back(means.contains(input) ? means.at(input) : NAN);
    return function(values);
  }
  std::string name;
  std::vector<std::string> inputs;
  FunctionOfMeans function;
  /// What a rare event changes it by, from its inputs' means and quanta. Without it, nothing.
  std::function<double(std::span<const double> means, std::span<const double> quanta)> quantum = {};
};

}  // namespace mdp::internal
