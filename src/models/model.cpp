#include "models/model.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <stdexcept>

namespace mdp::internal {

const Model& model_of(const Parameters& parameters) {
  const std::string& variant =
      parameters.representation.empty() ? parameters.sampling : parameters.representation;
  for (const Model* model :
       {&kDirectStrongCoupling, &kMulticanonical, &kZeroLinkQed, &kFluxQed, &kPureGauge}) {
    if (model->name != parameters.model) continue;
    if (model->variant.empty() || model->variant == variant) return *model;
  }
  throw std::invalid_argument("there is no model " + parameters.model + " " + parameters.representation);
}

std::size_t volume_of(const Parameters& parameters) {
  return std::accumulate(parameters.lattice.begin(), parameters.lattice.end(), std::size_t{1},
                         std::multiplies<>());
}

bool asks_for(const Parameters& parameters, std::string_view measurement) {
  return std::find(parameters.measure.begin(), parameters.measure.end(), measurement) !=
         parameters.measure.end();
}

Formula density_susceptibility(const std::string& charge, const Parameters& parameters) {
  const auto volume = static_cast<double>(volume_of(parameters));
  return {charge + "_susceptibility",
          {charge + "_density_squared", charge + "_density"},
          [volume](std::span<const double> means) { return volume * (means[0] - means[1] * means[1]); }};
}

}  // namespace mdp::internal
