#pragma once

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>

#include "mdp/parameters.hpp"
#include "quarks/exact/small_lattice.hpp"

namespace mdp::internal::strong_coupling {

/// The source by which a strong-coupling sum is differentiated, in place of the mass.
struct Probe {
  /// Its coupling to a link's dimer, to a baryon's step along the link, and to one against it.
  std::function<std::array<double, 3>(const exact::SmallLattice::Link&)> link =
      [](const exact::SmallLattice::Link&) { return std::array<double, 3>{}; };
  /// Its coupling to ψ̄ψ.
  std::function<double(int site)> site = [](int) { return 0; };
  /// The sites of a baryon line's ends.
  std::optional<std::array<int, 2>> tail_and_head = {};
  /// Sites that are left out.
  std::set<int> vacant = {};
};

/// The strong-coupling observables that take a sum of their own.
std::map<std::string, double> probed_observables(const Parameters& point);

}  // namespace mdp::internal::strong_coupling
