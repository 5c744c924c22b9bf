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

void Measurements::set_bins(std::size_t bins) {
  for (auto& entry : observables_) entry.second.series_ = RatioSeries(bins);
}

void Measurements::archive(const Archive& archive) {
  // A saved state brings its own declarations, so that results can be had from it without a lattice.
  for (const std::string& name : archive.children("observables")) declare(name, Weighting::kPlain);
  for (const std::string& name : archive.children("joint")) declare_joint(name, 0);
  for (const std::string& name : archive.children("moves")) declare_move(name);

  for (auto& [name, observable] : observables_) {
    const Archive part = archive.group("observables/" + name);
    bool is_signed = observable.weighting_ == Weighting::kSigned;
    part.value("is_signed", is_signed);
    observable.weighting_ = is_signed ? Weighting::kSigned : Weighting::kPlain;
    part.value("quantum", observable.quantum_);
    observable.series_.archive(part);
  }
  for (auto& [name, series] : joint_) {
    const std::size_t columns = series.columns();
    series.archive(archive.group("joint/" + name));
    archive.require(columns == 0 || columns == series.columns(), "the columns of its model");
  }
  for (auto& [name, move] : moves_) {
    archive.value("moves/" + name + "/attempts", move.attempts);
    archive.value("moves/" + name + "/accepted", move.accepted);
  }
  loops_.archive(archive.group("loops"));
  archive.value("sweeps", sweeps_);
  archive.value("thermalization_sweeps", thermalization_sweeps_);
}

}  // namespace mdp::internal
