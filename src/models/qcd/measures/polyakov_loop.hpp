#pragma once

#include <algorithm>

#include "chain/measure.hpp"
#include "core/point.hpp"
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
        of_phase_(absorbed_mu_factor(point)),
        loop_(record.declare("polyakov_re", Weighting::kSigned)) {}

  void take(int sign) override {
    const double value =
        Insertion::mean_of([this] { return insertion_.polyakov_loop(0, stream_); }, insertions_, stream_)
            .weighted;
    loop_.add(sign * of_phase_ * value, sign);
    rare_.allow_in_polyakov_loop(loop_, std::abs(of_phase_), value, insertions_);
  }

 private:
  RareFlux& rare_;
  Stream& stream_;
  Insertion insertion_;
  double insertions_;
  double of_phase_;
  Observable& loop_;
};

/// The loop or the antiloop by itself, from more insertions and with random numbers of its own.
class ChargedLoopMeasure final : public Measure {
 public:
  ChargedLoopMeasure(const Parameters& point, int charge, System& system, const Stream& stream,
                     Measurements& record)
      : name_(charge > 0 ? "polyakov" : "antipolyakov"),
        charge_(charge),
        flux_(system.flux),
        rare_(point, system),
        stream_(stream.branch(name_)),
        insertion_(point, system),
        insertions_(kMoreInsertions * Insertion::usual_number(system.torus) *
                    std::min(4.0 / system.torus.extents().back(), 1.0)),
        of_phase_(absorbed_mu_factor(point, charge)),
        loop_(record.declare(name_, Weighting::kSigned)) {}

  void take(int sign) override {
    const std::vector<ColourFlux::Excited> excited = flux_.excited();
    const double value = Insertion::mean_of([this] { return insertion_.polyakov_loop(charge_, stream_); },
                                            insertions_, stream_)
                             .weighted;
    flux_.reorder(excited);
    loop_.add(sign * of_phase_ * value, sign);
    rare_.count_measured_pass();
    rare_.allow_in_polyakov_loop(loop_, std::abs(of_phase_), value, insertions_);
  }

  void archive(const Archive& archive) override {
    if (!archive.has_streams()) return;
    stream_.archive(archive.group(name_ + "/streams"));
    rare_.archive(archive.group(name_));
  }

 private:
  static constexpr double kMoreInsertions = 8;

  std::string name_;
  int charge_;
  ColourFlux& flux_;
  RareFlux rare_;
  Stream stream_;
  Insertion insertion_;
  double insertions_;
  double of_phase_;
  Observable& loop_;
};

}  // namespace mdp::internal::qcd
