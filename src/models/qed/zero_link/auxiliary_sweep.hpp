#pragma once

#include "chain/move.hpp"
#include "models/qed/zero_link/back_reaction.hpp"
#include "models/qed/zero_link/plaquette.hpp"
#include "series/measurements.hpp"

namespace mdp::internal::qed {

/// One sweep of Q and R, with the loops' test of it. The plaquette's estimator needs the proposal, and so is
/// taken in the middle.
class AuxiliarySweep final : public Move {
 public:
  AuxiliarySweep(U1Sampler& gauge, ElectronLoops& loops, Measurements& record)
      : gauge_(gauge), loops_(loops), plaquette_(record.declare("plaquette", Weighting::kSigned)) {}

  void attempt(Phase phase, Stream& stream, Tally& tally) override {
    gauge_.propose();
    if (phase == Phase::kMeasuring) {
      const int sign = loops_.measured_sign();
      plaquette_.add(sign == 0 ? 0 : sign * zero_link_plaquette(gauge_, loops_.covering(), loops_), sign);
    }
    test_proposal(gauge_, loops_.covering(), loops_, stream, tally);
    gauge_.commit();
  }

 private:
  U1Sampler& gauge_;
  ElectronLoops& loops_;
  Observable& plaquette_;
};

}  // namespace mdp::internal::qed
