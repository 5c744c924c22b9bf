#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "mdp/parameters.hpp"
#include "mdp/result.hpp"
#include "models/chain.hpp"
#include "random/stream.hpp"

namespace mdp::internal {

/// A model in one representation. To add one, define it in a file of its own and list it in model.cpp.
struct Model {
  std::string_view name;
  std::string_view variant;  ///< the representation, or at strong coupling the sampling; empty for all
  /// `index` counts a point's chains from 0, so that they can start differently.
  std::unique_ptr<Chain> (*make_chain)(const Parameters& parameters, int index, Stream stream);
  std::size_t (*bytes_per_site)(const Parameters& parameters);
  /// The fewest sweeps of thermalization that the default gives.
  std::uint64_t (*least_thermalization)(const Parameters& parameters);
  /// Reasons to distrust a result that only the physics can tell.
  std::vector<std::string> (*warnings)(const PointResult& result);
  std::vector<Formula> (*formulas)(const Parameters& parameters) = [](const Parameters&) {
    return std::vector<Formula>();
  };
};

extern const Model kDirectStrongCoupling;
extern const Model kMulticanonical;
extern const Model kZeroLinkQed;
extern const Model kFluxQed;
extern const Model kPureGauge;

/// The model of a valid point.
const Model& model_of(const Parameters& parameters);

std::size_t volume_of(const Parameters& parameters);
/// Whether the key "measure" has that word.
bool asks_for(const Parameters& parameters, std::string_view measurement);
/// V times the variance of <charge>_density, from <charge>_density_squared.
Formula density_susceptibility(const std::string& charge, const Parameters& parameters);

}  // namespace mdp::internal
