#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace mdp {

/// U(N) or SU(N).
struct Group {
  int colours = 1;
  bool special = false;
};

/// One point of a scan. The members are the config's keys; those that the model does not use keep these
/// defaults. Later releases add members at the end.
struct Parameters {
  std::string model;
  std::string representation;
  Group group;
  std::vector<int> lattice;
  std::vector<int> antiperiodic;
  double mass = 0;
  double mu = 0;
  double gamma = 1;
  double beta = 0;
  std::optional<double> balance;  ///< none for "auto"
  int overrelaxation = 2;
  int wilson_size = 2;
  int flavours = 1;
  std::string sampling = "direct";
  std::string start = "empty";
  std::vector<std::string> measure = {};
  std::map<std::string, double> numbers = {};  ///< the numerical keys that have no member here
  double temperature = 0;  ///< above 0 only in continuous time, whose lattice has no time axis
};

}  // namespace mdp
