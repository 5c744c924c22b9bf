#pragma once

#include <Eigen/Core>
#include <array>
#include <map>
#include <vector>

#include "models/qcd/strip_solver/basis.hpp"
#include "models/qcd/strip_solver/gelfand_tsetlin.hpp"

namespace mdp::internal::qcd::transfer {

/// The isometries that commute with the group, from one link's irrep into a site's quarks times the other's.
struct SiteMaps {
  std::vector<std::array<Colours, 2>> fillings;  ///< the quarks' basis: the colours in each of the two modes
  /// Orthogonal to each other. Row (filling × dimension + vector) is that product of basis vectors.
  std::vector<Eigen::MatrixXd> maps;
};

/// Builds them, and keeps the irreps that it has met.
class Intertwiners {
 public:
  const Representation& irrep(const Weight& highest) { return entry(highest).irrep; }
  SiteMaps at_site(const Weight& from, const Weight& into, const Junction& junction);

 private:
  struct Entry {
    Representation irrep;
    /// Every vector v but the highest is Σ_c E(c + 1, c) ascents[c] v.
    std::vector<Eigen::MatrixXd> ascents;
  };

  const Entry& entry(const Weight& highest);

  std::map<Weight, Entry> entries_;
};

}  // namespace mdp::internal::qcd::transfer
