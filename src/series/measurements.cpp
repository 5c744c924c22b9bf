#include "series/measurements.hpp"

#include <array>
#include <bit>
#include <utility>

namespace mdp::internal {

void Measurements::allow(std::string_view name, double quantum) {
  for (auto& [own, observable] : observables_) {
    if (name.ends_with('*') ? own.starts_with(name.substr(0, name.size() - 1)) : own == name)
      observable.raise_quantum(quantum);
  }
}

void Measurements::declare_formula(const Formula& formula) {
  if (sectors_.sectors() > 0) return;
  auto& [series, inputs] = formulas_.emplace_back();
  series = &joint_.try_emplace(formula.name, formula.inputs.size() + 1).first->second;
  for (const std::string& name : formula.inputs) inputs.push_back(&observables_.at(name));
}

SectorSeries::Layout Measurements::layout() const {
  SectorSeries::Layout layout;
  for (const auto& [name, observable] : observables_) layout[name] = observable.missed_sweeps_ > 0;
  return layout;
}

void Measurements::copy_to_sector(std::size_t sector, double factor) {
  std::size_t column = 0;
  for (const auto& [name, observable] : observables_) {
    sectors_.add(sector, column++, factor * observable.numerator_);
    sectors_.add(sector, column++, factor * observable.denominator_);
    if (observable.missed_sweeps_ > 0) sectors_.add(sector, column++, factor);
  }
}

void Measurements::turn_signs(double phase) {
  const auto turn = [phase](double& sum, double& filed) { filed = sum = filed + phase * (sum - filed); };
  for (auto& [name, own] : observables_) {
    if (own.weighting_ == Weighting::kSigned) turn(own.denominator_, own.filed_denominator_);
    if (own.weighting_ == Weighting::kSigned || name == "sign") turn(own.numerator_, own.filed_numerator_);
  }
}

void Measurements::file_under(const Filing& filing, double share) {
  if (sectors_.sectors() == 0) return turn_signs(filing.phase);
  if (filing.carriers) {
    std::size_t sector = filing.sector;
    for (const double factor : Filing::factors_of(*filing.carriers)) {
      copy_to_sector(sector, share * factor);
      sector += sectors_.sectors() / Filing::kBlocks;
    }
  } else {
    copy_to_sector(filing.sector, share);
  }
  end_sweep(false);
}

std::uint64_t Measurements::sweeps_of_move(const std::string& name) const {
  if (!moves_.contains(name)) return 0;
  const auto missed = missed_by_moves_.find(name);
  return sweeps_ - (missed == missed_by_moves_.end() ? 0 : missed->second);
}

void Measurements::commit_sweep() {
  for (const auto& [series, inputs] : formulas_) {
    std::array<double, 8> values{};
    for (std::size_t i = 0; i < inputs.size(); ++i) values.at(i) = inputs[i]->numerator_;
    values.at(inputs.size()) = inputs.front()->denominator_;
    series->push(values);
  }
  sectors_.end_sample();
  powers_.end_sample();
  end_sweep(true);
  ++sweeps_;
}

void Measurements::discard_sweep() {
  end_sweep(false);
  for (auto& entry : moves_) entry.second = {};
  ++thermalization_sweeps_;
}

void Measurements::drop_first(std::uint64_t sweeps) {
  sweeps = std::min(sweeps, sweeps_);
  if (sweeps == 0) return;
  // What began late has lost less. Returns the share that it has lost.
  const auto drop = [&](std::uint64_t& missed) {
    const std::uint64_t own = sweeps_ - missed;
    const std::uint64_t lost = sweeps - std::min(sweeps, missed);
    missed -= sweeps - lost;
    return own > 0 ? static_cast<double>(lost) / static_cast<double>(own) : 0;
  };
  for (auto& [name, observable] : observables_)
    observable.series_.drop_first(drop(observable.missed_sweeps_));
  for (auto& [name, series] : joint_) {
    std::uint64_t missed = sweeps_ - series.bins(0).samples;
    series.drop_first(drop(missed));
  }
  for (auto& [name, move] : moves_) {
    const double kept = 1 - drop(missed_by_moves_[name]);
    move = {static_cast<std::uint64_t>(kept * static_cast<double>(move.attempts)),
            static_cast<std::uint64_t>(kept * static_cast<double>(move.accepted))};
  }
  const double share = static_cast<double>(sweeps) / static_cast<double>(sweeps_);
  loops_.drop_first(share);
  carriers_.drop_first(share);
  sectors_.drop_first(share);
  powers_.drop_first(share);
  samples_.drop_first(share);
  sweeps_ -= sweeps;
  thermalization_sweeps_ += sweeps;
}

std::uint64_t in_whole_bins(std::uint64_t least, std::uint64_t sweeps) {
  const std::uint64_t bin_size = std::bit_ceil(sweeps / RatioSeries::kCapacity + 1);
  return (least + bin_size - 1) / bin_size * bin_size;
}

void Measurements::end_sweep(bool keep) {
  for (auto& [name, observable] : observables_) {
    if (keep && observable.measured_) observable.series_.push(observable.numerator_, observable.denominator_);
    observable.numerator_ = observable.denominator_ = 0;
    observable.filed_numerator_ = observable.filed_denominator_ = 0;
    observable.measured_ = false;
  }
}

void Measurements::set_bins(std::size_t bins) {
  for (auto& entry : observables_) entry.second.series_ = RatioSeries(bins);
  samples_.set_capacity(SampleLog::kRowsPerBin * bins);
}

// A saved state brings its own declarations, so that results can be had from it without a lattice.
void Measurements::archive(const Archive& archive) {
  archive.value("sweeps", sweeps_);
  archive.value("thermalization_sweeps", thermalization_sweeps_);
  archive.optional_value("inherited_sweeps", inherited_sweeps_);
  archive_observables(archive);
  for (const std::string& name : archive.children("joint")) joint_.try_emplace(name);
  for (auto& [name, series] : joint_) {
    const Archive part = archive.group("joint/" + name);
    if (part.lacks("samples")) continue;
    const std::size_t columns = series.columns();
    series.archive(part);
    archive.require(columns == 0 || columns == series.columns(), "the columns of its model");
  }
  archive_moves(archive);
  loops_.archive(archive.group("loops"));
  if (archive.is_loading() ? !archive.lacks("carriers/kinds") : !carriers_.is_empty())
    carriers_.archive(archive.group("carriers"));
  powers_.archive(archive.group("powers"));
  samples_.archive(archive.group("samples"));
}

void Measurements::archive_observables(const Archive& archive) {
  const std::set<std::string> saved = archive.children("observables");
  for (const std::string& name : saved) declare(name, Weighting::kPlain);
  SectorSeries::Layout stored;
  for (auto& [name, observable] : observables_) {
    if (archive.is_loading() && !saved.contains(name)) {
      observable.missed_sweeps_ = sweeps_;
      continue;
    }
    const Archive part = archive.group("observables/" + name);
    bool is_signed = observable.weighting_ == Weighting::kSigned;
    part.value("is_signed", is_signed);
    observable.weighting_ = is_signed ? Weighting::kSigned : Weighting::kPlain;
    const double declared = observable.quantum_;  // an older release may have known of fewer events
    part.value("quantum", observable.quantum_);
    observable.raise_quantum(declared);
    part.optional_value("missed_sweeps", observable.missed_sweeps_);
    part.require(observable.missed_sweeps_ <= sweeps_, "the sweeps that it has missed");
    observable.series_.archive(part);
    stored[name] = observable.missed_sweeps_ > 0;
  }
  sectors_.archive(archive, stored, layout());
}

void Measurements::archive_moves(const Archive& archive) {
  const std::set<std::string> saved = archive.children("moves");
  for (const std::string& name : saved) declare_move(name);
  for (auto& [name, move] : moves_) {
    std::uint64_t& missed = missed_by_moves_[name];
    if (archive.is_loading() && !saved.contains(name)) {
      missed = sweeps_;
      continue;
    }
    const Archive part = archive.group("moves/" + name);
    part.value("attempts", move.attempts);
    part.value("accepted", move.accepted);
    part.optional_value("missed_sweeps", missed);
    part.require(missed <= sweeps_, "the sweeps that it has missed");
  }
}

}  // namespace mdp::internal
