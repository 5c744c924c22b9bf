#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>

#include "chain/measure.hpp"
#include "mdp/parameters.hpp"
#include "quarks/covering.hpp"
#include "series/measurements.hpp"

namespace mdp::internal {

/// Dimers and baryon steps per site, along space and along time, and ∂ln Z/∂γ per site.
class HopCounts final : public Measure {
 public:
  HopCounts(const Covering& covering, const Parameters& point, Measurements& record)
      : covering_(covering), gamma_(point.gamma) {
    hops_ = {&record.declare("spatial_dimers", Weighting::kSigned),
             &record.declare("temporal_dimers", Weighting::kSigned),
             &record.declare("spatial_baryon_hops", Weighting::kSigned),
             &record.declare("temporal_baryon_hops", Weighting::kSigned),
             &record.declare("gamma_derivative", Weighting::kSigned)};
  }

  void take(int sign) override {
    const Torus& torus = covering_.torus();
    std::array<std::int64_t, 4> counts{};  // in the order of the names; a baryon counts as N quarks
    torus.for_each_site([&](Site site) {
      for (int axis = 0; axis < torus.dimensions(); ++axis) {
        const std::size_t temporal = axis == torus.time_axis() ? 1 : 0;
        const int along = covering_.quarks(site, forward(axis));
        const int against = covering_.quarks(torus.neighbour(site, forward(axis)), backward(axis));
        counts[temporal] += std::min(along, against);
        counts[2 + temporal] += std::abs(along - against);
      }
    });
    const double share = sign / static_cast<double>(torus.volume());
    for (std::size_t i = 0; i < counts.size(); ++i)
      hops_[i]->add(share * (static_cast<double>(counts[i]) / (i < 2 ? 1 : covering_.colours())), sign);
    hops_.back()->add(share * static_cast<double>(2 * counts[1] + counts[3]) / gamma_, sign);
  }

 private:
  const Covering& covering_;
  double gamma_;
  std::array<Observable*, 5> hops_{};
};

}  // namespace mdp::internal
