#pragma once

#include "chain/measure.hpp"
#include "core/point.hpp"
#include "gauge/couplings.hpp"
#include "gauge/hmc/hybrid_monte_carlo.hpp"

namespace mdp::internal {

/// The plaquette, over all planes and over those with and without time.
class Plaquettes final : public Measure {
 public:
  Plaquettes(const hmc::HybridMonteCarlo& sampler, const Parameters& point, bool by_plane,
             Measurements& record)
      : sampler_(sampler),
        point_(point),
        all_(record.declare("plaquette", Weighting::kPlain)),
        temporal_(by_plane ? &record.declare("plaquette_temporal", Weighting::kPlain) : nullptr),
        spatial_(by_plane && point.lattice.size() > 2
                     ? &record.declare("plaquette_spatial", Weighting::kPlain)
                     : nullptr) {}

  void take(int /*sign*/) override {
    const auto dimensions = static_cast<double>(point_.lattice.size());
    const auto volume = static_cast<double>(volume_of(point_));
    const int colours = point_.group.colours;
    sums_ = sampler_.plaquettes();
    all_.add(2 * (sums_.spatial + sums_.temporal) / (volume * dimensions * (dimensions - 1) * colours));
    if (temporal_ != nullptr) temporal_->add(sums_.temporal / (volume * (dimensions - 1) * colours));
    if (spatial_ != nullptr)
      spatial_->add(2 * sums_.spatial / (volume * (dimensions - 1) * (dimensions - 2) * colours));
  }

  /// As in a WeightSample, at the last look.
  [[nodiscard]] std::vector<double> log_weights() const {
    const double own = (plaquette_coupling(point_, false) * sums_.spatial +
                        plaquette_coupling(point_, true) * sums_.temporal) /
                       point_.group.colours;
    std::vector<double> logs(point_.beta > 0 ? WeightSample::kCouplings : 0);
    for (int node = 0; node < std::ssize(logs); ++node)
      logs[node] = WeightSample::coupling_factor(node) * own;
    return logs;
  }

 private:
  const hmc::HybridMonteCarlo& sampler_;
  Parameters point_;
  Observable& all_;
  Observable* temporal_;
  Observable* spatial_;
  hmc::ByPlane sums_;
};

}  // namespace mdp::internal
