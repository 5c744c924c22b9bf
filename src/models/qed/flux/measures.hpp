#pragma once

#include <string>
#include <vector>

#include "chain/measure.hpp"
#include "mdp/parameters.hpp"
#include "models/qed/flux/flux_system.hpp"

// The estimators that the moves of a FluxSystem have prepared.
namespace mdp::internal::qed {

/// The plaquette, which the heatbaths have averaged over their alternatives.
class HeatbathPlaquette final : public Measure {
 public:
  HeatbathPlaquette(const FluxSystem& system, const Parameters& point, Measurements& record)
      : system_(system),
        plaquette_(record.declare("plaquette", Weighting::kSigned)),
        plain_plaquette_(point.flavours == 1 ? &record.declare("plaquette_abs", Weighting::kPlain)
                                             : nullptr) {}

  void take(int /*sign*/) override {
    const FluxLoops::Averages averages = system_.plaquette();
    plaquette_.add(averages.plaquette, averages.sign);
    if (plain_plaquette_ != nullptr) plain_plaquette_->add(averages.plain_plaquette);
  }

 private:
  const FluxSystem& system_;
  Observable& plaquette_;
  Observable* plain_plaquette_;
};

/// The condensate of each of several flavours, from its worms.
class FlavourCondensates final : public Measure {
 public:
  FlavourCondensates(const FluxSystem& system, Measurements& record) : system_(system) {
    for (std::size_t f = 0; f < system.flavours().size(); ++f)
      condensates_.push_back(&record.declare("condensate_" + std::to_string(f), Weighting::kSigned));
  }

  void take(int /*sign*/) override {
    for (std::size_t f = 0; f < condensates_.size(); ++f) {
      const MesonPass::Condensate& own = system_.flavours()[f].condensate;
      condensates_[f]->add(own.weighted, own.sign);
    }
  }

 private:
  const FluxSystem& system_;
  std::vector<Observable*> condensates_;
};

}  // namespace mdp::internal::qed
