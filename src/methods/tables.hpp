#pragma once

#include <string>
#include <vector>

#include "estimates/autocorrelation.hpp"

namespace mdp::internal {

/// Numbers by chain and bin, for analyses that are left to the user. They go to tables.h5.
struct BinTable {
  std::string name;
  std::vector<std::string> labels;  ///< of the rows, without spaces
  std::vector<Histories> rows;
};

/// Those of each of a task's points.
using PointTables = std::vector<std::vector<BinTable>>;

}  // namespace mdp::internal
