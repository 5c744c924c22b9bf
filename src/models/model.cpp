#include "models/model.hpp"

#include <functional>
#include <numeric>
#include <stdexcept>

namespace mdp::internal {

const Model& model_of(const Parameters& parameters) {
  for (const Model* model : {&kStrongCoupling, &kZeroLinkQed, &kFluxQed, &kPureGauge}) {
    if (model->name != parameters.model) continue;
    if (model->representation.empty() || model->representation == parameters.representation) return *model;
  }
  throw std::invalid_argument("there is no model " + parameters.model + " " + parameters.representation);
}

std::size_t volume_of(const Parameters& parameters) {
  return std::accumulate(parameters.lattice.begin(), parameters.lattice.end(), std::size_t{1},
                         std::multiplies<>());
}

}  // namespace mdp::internal
