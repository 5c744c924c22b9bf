#include "models/measurements.hpp"

#include <array>
#include <utility>

namespace mdp::internal {

void Measurements::declare_formula(const Formula& formula) {
  if (sector_width_ > 0) return;
  auto& [series, inputs] = formulas_.emplace_back();
  series = &joint_.try_emplace(formula.name, formula.inputs.size() + 1).first->second;
  for (const std::string& name : formula.inputs) inputs.push_back(&observables_.at(name));
}

void Measurements::declare_sectors(std::size_t sectors, std::size_t extras) {
  sector_width_ = sector_extras() + extras;
  sectors_.add_columns(sectors * sector_width_);
}

void Measurements::file_under_sector(std::size_t sector) {
  std::size_t column = sector * sector_width_;
  for (auto& entry : observables_) {
    Observable& observable = entry.second;
    sectors_.add(column++, std::exchange(observable.numerator_, 0));
    sectors_.add(column++, std::exchange(observable.denominator_, 0));
    observable.measured_ = false;
  }
}

void Measurements::add_to_sector(std::size_t sector, std::span<const double> extras) {
  for (std::size_t i = 0; i < extras.size(); ++i)
    sectors_.add(sector * sector_width_ + sector_extras() + i, extras[i]);
}

std::size_t Measurements::sector_column(const std::string& observable) const {
  return 2 * static_cast<std::size_t>(std::distance(observables_.begin(), observables_.find(observable)));
}

void Measurements::commit_sweep() {
  for (const auto& [series, inputs] : formulas_) {
    std::array<double, 8> values{};
    for (std::size_t i = 0; i < inputs.size(); ++i) values.at(i) = inputs[i]->numerator_;
    values.at(inputs.size()) = inputs.front()->denominator_;
    series->push(values);
  }
  sectors_.end_sample();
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
  for (const std::string& name : archive.children("joint")) joint_.try_emplace(name);
  const std::set<std::string> saved_moves = archive.children("moves");
  for (const std::string& name : saved_moves) declare_move(name);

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
    if (archive.is_loading() && !saved_moves.contains(name)) continue;  // newer than the saved state
    archive.value("moves/" + name + "/attempts", move.attempts);
    archive.value("moves/" + name + "/accepted", move.accepted);
  }
  loops_.archive(archive.group("loops"));
  const std::array<std::size_t, 2> declared = {sector_width_, sectors_.columns()};
  archive.value("sector_width", sector_width_);
  sectors_.archive(archive.group("sectors"));
  archive.require(declared[0] == 0 || (declared == std::array{sector_width_, sectors_.columns()} &&
                                       sector_width_ > sector_extras()),
                  "the sectors of its model");
  archive.value("sweeps", sweeps_);
  archive.value("thermalization_sweeps", thermalization_sweeps_);
}

}  // namespace mdp::internal
