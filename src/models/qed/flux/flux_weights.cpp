#include "models/qed/flux/flux_weights.hpp"

#include <algorithm>
#include <cmath>

namespace mdp::internal::qed {

FluxWeights::FluxWeights(double beta)
    : longest_step_(std::max(static_cast<int>(std::sqrt(beta)), 1)),
      centre_(42 * longest_step_ + 300),
      weights_(2 * centre_ + 1),
      logs_(weights_.size()) {
  // I_p/I_(p−1) = β/(2p + β I_(p+1)/I_p). Downwards this recurrence forgets where it started, and unlike the
  // functions themselves it never overflows.
  std::vector<double> ratios(centre_ + 2);
  for (int p = centre_; p >= 1; --p) ratios[p] = beta / (2 * p + beta * ratios[p + 1]);
  double weight = 1;
  for (int p = 0; p <= centre_; ++p) {
    weights_[centre_ + p] = weights_[centre_ - p] = weight;
    logs_[centre_ + p] = logs_[centre_ - p] = std::log(weight);
    weight *= ratios[p + 1];
    if (weight < 1e-300) weight = 0;
  }
}

}  // namespace mdp::internal::qed
