#pragma once

#include "chain/model.hpp"

namespace mdp::internal::continuous_time {

ChainKind chain_kind(const Parameters& point);
double reference_mu(const Parameters& point);
/// ln Z of one site if H were 0.
double log_weight_without_energy(const Parameters& point);

}  // namespace mdp::internal::continuous_time
