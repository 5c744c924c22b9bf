#include "models/measurements.hpp"

namespace mdp::internal {

void Measurements::commit_sweep() {
  end_sweep(true);
  ++sweeps_;
}

void Measurements::discard_sweep() {
  end_sweep(false);
  for (auto& entry : moves_) entry.second = {};
  ++thermalization_sweeps_;
}

void Measurements::end_sweep(bool keep) {
  for (auto& [name, observable] : observables_) {
    if (keep && observable.measured_) observable.series_.push(observable.numerator_, observable.denominator_);
    observable.numerator_ = observable.denominator_ = 0;
    observable.measured_ = false;
  }
}

void Measurements::archive(const Archive& archive) {
  for (auto& [name, observable] : observables_)
    observable.series_.archive(archive.group("observables/" + name));
  for (auto& [name, series] : joint_) series.archive(archive.group("joint/" + name));
  for (auto& [name, move] : moves_) {
    archive.value("moves/" + name + "/attempts", move.attempts);
    archive.value("moves/" + name + "/accepted", move.accepted);
  }
  loops_.archive(archive.group("loops"));
  archive.value("sweeps", sweeps_);
  archive.value("thermalization_sweeps", thermalization_sweeps_);
}

}  // namespace mdp::internal
