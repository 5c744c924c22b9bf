#include "models/qed/corner_weights.hpp"

#include <cmath>

namespace mdp::internal::qed {
namespace {

Fillings fillings_of(std::span<const CornerState> alternatives, int circulation, double mass) {
  Fillings fillings;
  std::array<double, Fillings::kMost> running{};
  std::size_t count = 0;
  for (const CornerState& state : alternatives) {
    if (state.circulation != circulation) continue;
    fillings.sign = state.sign;
    fillings.states.at(count) = &state;
    running.at(count++) = fillings.weight += std::pow(2 * mass, state.monomers);
  }
  for (std::size_t i = 0; i < fillings.running_shares.size(); ++i)
    fillings.running_shares[i] = i < count && fillings.weight > 0 ? running[i] / fillings.weight : 1;
  return fillings;
}

}  // namespace

CornerWeights::CornerWeights(double mass) {
  for (const std::span<const CornerState> alternatives : CornerStates::families()) {
    families_.push_back({fillings_of(alternatives, -1, mass), fillings_of(alternatives, 0, mass),
                         fillings_of(alternatives, 1, mass)});
  }
}

}  // namespace mdp::internal::qed
