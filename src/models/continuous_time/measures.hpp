#pragma once

#include "chain/measure.hpp"
#include "models/continuous_time/line_cells.hpp"
#include "quarks/measures/chiral_currents.hpp"
#include "quarks/measures/reweighted_observables.hpp"

// The estimators of closed world lines, all of which read counters that the lines keep.
namespace mdp::internal::continuous_time {

/// The energy and its square. Each hop and each monomer is one factor of −H.
class Energy final : public Measure {
 public:
  Energy(const LineCells& lines, const Parameters& point, Measurements& record)
      : lines_(lines),
        of_event_(-point.temperature / static_cast<double>(volume_of(point))),
        energy_(record.declare("energy", Weighting::kSigned)),
        square_(record.declare("energy_squared", Weighting::kSigned)) {
    if (point.flavours > 1) plain_ = &record.declare("energy_abs", Weighting::kPlain);
  }

  void take(int sign) override {
    const auto events = static_cast<double>(lines_.hops() + lines_.monomers());
    energy_.add(sign * of_event_ * events, sign);
    if (plain_ != nullptr) plain_->add(of_event_ * events);
    square_.add(sign * of_event_ * of_event_ * events * (events - 1), sign);
  }

 private:
  const LineCells& lines_;
  double of_event_;
  Observable& energy_;
  Observable& square_;
  Observable* plain_ = nullptr;  // where there may be a sign
};

/// The share of the sites that hold a baryon or an antibaryon.
class BaryonSites final : public Measure {
 public:
  BaryonSites(const LineCells& lines, const Parameters& point, Measurements& record)
      : lines_(lines),
        sites_(static_cast<double>(volume_of(point))),
        fraction_(record.declare("loop_fraction", Weighting::kSigned)) {}

  void take(int sign) override {
    fraction_.add(sign * (sites_ - static_cast<double>(lines_.sites_with(0))) / sites_, sign);
  }

 private:
  const LineCells& lines_;
  double sites_;
  Observable& fraction_;
};

/// The chiral currents, at m = 0.
class Currents final : public Measure {
 public:
  Currents(const LineCells& lines, const Parameters& point, Measurements& record)
      : lines_(lines), currents_(point, record) {
    if (point.flavours > 1) plain_ = &record.declare("helicity_modulus_abs", Weighting::kPlain);
  }

  void take(int sign) override {
    const ChiralCurrents::Values own = values();
    currents_.add(own, sign);
    if (plain_ != nullptr) plain_->add(own[0]);
  }

  [[nodiscard]] ChiralCurrents::Values values() const {
    ChiralCurrents::Currents sums{};
    for (int axis = 0; axis < lines_.space().dimensions(); ++axis)
      sums[axis] = static_cast<double>(lines_.current(axis));
    return currents_.values_of(sums, static_cast<double>(lines_.twice_charge()) / 2);
  }

 private:
  const LineCells& lines_;
  ChiralCurrents currents_;
  Observable* plain_ = nullptr;
};

inline WeightSample sample_of(const LineCells& lines, double sign) {
  const auto monomers = static_cast<double>(lines.monomers());
  return {sign, monomers, monomers * (monomers - 1), static_cast<double>(lines.hops()),
          static_cast<double>(lines.baryon_number())};
}

/// Files a massless state's observables under its power of 1/T, which is its number of hops.
class TemperaturePowers final : public Measure {
 public:
  /// `currents` is null if they are not measured.
  TemperaturePowers(const LineCells& lines, const Currents* currents, Measurements& record)
      : lines_(lines), currents_(currents), record_(record) {}

  void take(int sign) override {
    const ChiralCurrents::Values values =
        currents_ != nullptr ? currents_->values() : ChiralCurrents::Values{};
    const double density =
        static_cast<double>(lines_.baryon_number()) / static_cast<double>(lines_.space().volume());
    file_closed_state(lines_.hops(), sign, density, currents_ != nullptr ? &values : nullptr, record_);
  }

 private:
  const LineCells& lines_;
  const Currents* currents_;
  Measurements& record_;
};

}  // namespace mdp::internal::continuous_time
