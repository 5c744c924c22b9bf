#pragma once

#include <memory>
#include <vector>

#include "chain/measure.hpp"
#include "core/stream.hpp"
#include "core/torus.hpp"
#include "gauge/site_lists.hpp"
#include "mdp/parameters.hpp"
#include "models/pure_gauge/gauge_sampler.hpp"

namespace mdp::internal::pure_gauge {

/// The observables of pure gauge theory: Wilson loops, their Creutz ratios, and the Polyakov loop.
class GaugeLoops final : public Measure {
 public:
  /// Effective links give only what is linear in each link.
  GaugeLoops(GaugeSampler& sampler, const Torus& torus, const Parameters& parameters,
             bool has_effective_links, Stream& stream, Measurements& record);

  /// The longest side that is measured: the one asked for, or the longest that does not close around the
  /// torus.
  static int size_for(const Parameters& parameters);
  static std::vector<Formula> creutz_ratios(const Parameters& parameters);

  void take(int sign) override;

 private:
  struct Rectangle {
    int r;
    int t;
    Observable* loop;
  };

  GaugeSampler& sampler_;
  Stream& stream_;
  const Torus& torus_;
  std::shared_ptr<const AllSites> all_;
  Group group_;
  int size_;
  std::vector<Rectangle> rectangles_;
  Observable& polyakov_;
  Observable* modulus_;
};

}  // namespace mdp::internal::pure_gauge
