#pragma once

#include <algorithm>

#include "chain/measure.hpp"
#include "models/qcd/measures/insertion.hpp"
#include "models/qcd/rare_events.hpp"

namespace mdp::internal::qcd {

/// Re tr P/N, by insertion. It brings a quark's fugacity, which weights in the baryon number cannot take
/// back, so multicanonical chains do without it.
class PolyakovLoopMeasure final : public Measure {
 public:
  PolyakovLoopMeasure(const Parameters& point, System& system, RareFlux& rare, Stream& stream,
                      Measurements& record)
      : rare_(rare),
        stream_(stream),
        insertion_(point, system),
        // A long line costs more.
        insertions_(Insertion::usual_number(system.torus) *
                    std::min(4.0 / system.torus.extents().back(), 1.0)),
        of_phase_(point.group.special ? 1 : std::cosh(point.mu * point.lattice.back())),
        loop_(record.declare("polyakov_re", Weighting::kSigned)) {}

  void take(int sign) override {
    const double value = insertion_.mean_of(&Insertion::polyakov_loop, insertions_, stream_).weighted;
    loop_.add(sign * of_phase_ * value, sign);
    rare_.allow_in_polyakov_loop(loop_, of_phase_, value, insertions_);
  }

 private:
  RareFlux& rare_;
  Stream& stream_;
  Insertion insertion_;
  double insertions_;
  double of_phase_;  // the phase that absorbs μ in U(N) multiplies tr P and tr P† by exp(∓μ N_t)
  Observable& loop_;
};

}  // namespace mdp::internal::qcd
