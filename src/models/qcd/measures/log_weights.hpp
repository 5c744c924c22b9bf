#pragma once

#include <deque>
#include <vector>

#include "gauge/couplings.hpp"
#include "models/qcd/colour_flux.hpp"
#include "models/qcd/tensors/character_expansion.hpp"
#include "series/sample_log.hpp"

namespace mdp::internal::qcd {

/// ln Π a_r over all plaquettes, at each of the couplings of a WeightSample.
class LogWeights {
 public:
  explicit LogWeights(const Parameters& point) {
    for (int node = 0; node < WeightSample::kCouplings; ++node) {
      for (const bool is_temporal : {false, true})
        expansions_.emplace_back(
            point.group, WeightSample::coupling_factor(node) * plaquette_coupling(point, is_temporal));
    }
  }

  std::vector<double> of(const ColourFlux& flux) {
    const double temporal = 2 * static_cast<double>(flux.plaquettes()) / flux.torus().dimensions();
    const double spatial = static_cast<double>(flux.plaquettes()) - temporal;
    std::vector<double> logs;
    for (std::size_t first = 0; first < expansions_.size(); first += 2) {
      double sum =
          spatial * expansions_[first].log_trivial() + temporal * expansions_[first + 1].log_trivial();
      for (const auto& [plaquette, irrep, dimension] : flux.excited())
        sum +=
            std::log(expansions_[first + (plaquette.nu == flux.torus().time_axis() ? 1 : 0)][irrep].weight);
      logs.push_back(sum);
    }
    return logs;
  }

 private:
  std::deque<CharacterExpansion> expansions_;  // of the spatial plaquettes and the temporal ones, in turn
};

}  // namespace mdp::internal::qcd
