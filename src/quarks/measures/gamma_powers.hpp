#pragma once

#include <optional>

#include "quarks/measures/helicity_modulus.hpp"
#include "quarks/measures/reweighted_observables.hpp"
#include "quarks/measures/weight_sample.hpp"

namespace mdp::internal {

/// Files a massless covering's observables under its power of γ, which is the number of quarks' hops in time.
class GammaPowers {
 public:
  GammaPowers(const Covering& covering, const Parameters& point, Measurements& record)
      : covering_(covering), record_(record) {
    if (asks_for(point, "helicity")) helicity_.emplace(covering, point, record);
  }

  /// Files the closed state, and returns its power.
  std::int64_t file(int sign, std::int64_t baryons) {
    const Torus& torus = covering_.torus();
    const std::int64_t power = temporal_hops(covering_);
    const ChiralCurrents::Values values = helicity_ ? helicity_->values() : ChiralCurrents::Values{};
    file_closed_state(power, sign, static_cast<double>(baryons) / static_cast<double>(torus.lines()),
                      helicity_ ? &values : nullptr, record_);
    return power;
  }

  /// For the open worms of a pass.
  PowerTally& tally() { return tally_; }
  void file_worms(int sign, std::int64_t worms) {
    file_open_worms(tally_, sign / static_cast<double>(worms), record_);
  }

 private:
  const Covering& covering_;
  Measurements& record_;
  std::optional<HelicityModulus> helicity_;
  PowerTally tally_;
};

}  // namespace mdp::internal
