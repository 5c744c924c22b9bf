#pragma once

#include <vector>

#include "chain/pass.hpp"
#include "quarks/covering.hpp"
#include "series/sample_log.hpp"

namespace mdp::internal {

/// The quarks' hops in time, which are a covering's power of γ.
inline std::int64_t temporal_hops(const Covering& covering) {
  const Direction later = forward(covering.torus().time_axis());
  std::int64_t hops = 0;
  covering.torus().for_each_site(
      [&](Site site) { hops += covering.quarks(site, later) + covering.quarks(site, opposite(later)); });
  return hops;
}

/// With a covering for each flavour.
inline WeightSample sample_of(const std::vector<const Covering*>& coverings, int sign) {
  WeightSample sample{.sign = static_cast<double>(sign)};
  for (const Covering* covering : coverings) {
    sample.monomers += static_cast<double>(covering->monomer_count());
    sample.hops += static_cast<double>(temporal_hops(*covering));
  }
  sample.pairs = sample.monomers * (sample.monomers - 1);
  return sample;
}

/// For a chain whose weights only the mass can change.
inline void add_weight_samples(const std::vector<const Covering*>& coverings, const Pass::Sign& sign,
                               Pass& pass, Measurements& record) {
  pass.add_step(When::kMeasuredSweep, [coverings, sign, &record](Phase) {
    record.samples().offer([&] { return sample_of(coverings, sign()); });
  });
}

}  // namespace mdp::internal
