#include "quarks/baryons/bundle_choices.hpp"

#include <numeric>

namespace mdp::internal {

// Each column that is too short is topped up from one that is too tall.
BundleChoices::BundleChoices(const std::vector<std::uint16_t>& codes, std::vector<double> weights) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  std::vector<std::size_t> too_short;
  std::vector<std::size_t> too_tall;
  columns_.reserve(codes.size());
  for (std::size_t i = 0; i < weights.size(); ++i) {
    columns_.push_back({0, codes[i], codes[i]});
    weights[i] *= static_cast<double>(weights.size()) / total;
    (weights[i] < 1 ? too_short : too_tall).push_back(i);
  }
  while (!too_short.empty() && !too_tall.empty()) {
    const std::size_t low = too_short.back();
    const std::size_t high = too_tall.back();
    too_short.pop_back();
    columns_[low].threshold = static_cast<std::uint32_t>(0x1p32 * weights[low]);
    columns_[low].second = columns_[high].first;
    weights[high] = (weights[high] - 1) + weights[low];
    if (weights[high] >= 1) continue;
    too_tall.pop_back();
    too_short.push_back(high);
  }
}

}  // namespace mdp::internal
