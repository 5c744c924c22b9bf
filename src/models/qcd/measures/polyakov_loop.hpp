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
  PolyakovLoopMeasure(System& system, const RareFlux& rare, Stream& stream, Measurements& record)
      : rare_(rare),
        stream_(stream),
        insertion_(system),
        // A long line costs more.
        insertions_(Insertion::usual_number(system.torus) *
                    std::min(4.0 / system.torus.extents().back(), 1.0)),
        loop_(record.declare("polyakov_re", Weighting::kSigned)) {}

  void take(int sign) override {
    const double value = insertion_.mean_of(&Insertion::polyakov_loop, insertions_, stream_).weighted;
    loop_.add(sign * value, sign);
    rare_.allow_in_polyakov_loop(loop_, value, insertions_);
  }

 private:
  const RareFlux& rare_;
  Stream& stream_;
  Insertion insertion_;
  double insertions_;
  Observable& loop_;
};

}  // namespace mdp::internal::qcd
