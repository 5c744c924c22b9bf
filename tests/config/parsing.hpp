#pragma once

#include <string>
#include <vector>

#include "mdp/config.hpp"

namespace mdp::test {

/// The message with which a config is refused, or "accepted".
inline std::string refusal(const std::string& json, const std::vector<std::string>& overrides = {}) {
  try {
    Config::parse(json, overrides);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

/// The chemical potentials of the points that a list or a range stands for.
inline std::vector<double> scanned_mu(const std::string& scan) {
  const Config config = Config::parse(
      R"x({"model": "strong-coupling", "group": "SU(3)", "lattice": [4, 4], "mass": 0})x", {"mu=" + scan});
  std::vector<double> values;
  for (const Parameters& point : config.points()) values.push_back(point.mu);
  return values;
}

}  // namespace mdp::test
