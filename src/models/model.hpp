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

/// An observable that is a function of the means of one JointSeries.
struct Formula {
  std::string name;
  std::string series;
  FunctionOfMeans function;
};

/// A model in one representation. To add one, define it in a file of its own and list it in model.cpp.
struct Model {
  std::string_view name;
  std::string_view representation;  ///< empty for all of the model's
  /// `index` counts a point's chains from 0, so that they can start differently.
  std::unique_ptr<Chain> (*make_chain)(const Parameters& parameters, int index, Stream stream);
  std::size_t (*bytes_per_site)(const Parameters& parameters);
  /// The fewest sweeps of thermalization that the default gives.
  std::uint64_t (*least_thermalization)(const Parameters& parameters);
  /// Reasons to distrust a result that only the physics can tell.
  std::vector<std::string> (*warnings)(const PointResult& result);
  std::vector<Formula> (*formulas)(const Parameters& parameters) = nullptr;
};

extern const Model kStrongCoupling;
extern const Model kZeroLinkQed;
extern const Model kFluxQed;
extern const Model kPureGauge;

/// The model of a valid point.
const Model& model_of(const Parameters& parameters);

std::size_t volume_of(const Parameters& parameters);

}  // namespace mdp::internal
