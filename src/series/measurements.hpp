#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "core/archive.hpp"
#include "mdp/result.hpp"
#include "series/filing.hpp"
#include "series/formula.hpp"
#include "series/joint_series.hpp"
#include "series/loop_histogram.hpp"
#include "series/power_histogram.hpp"
#include "series/ratio_series.hpp"
#include "series/sample_log.hpp"
#include "series/sector_series.hpp"

namespace mdp::internal {

enum class Weighting { kPlain, kSigned };

/// One observable of one chain. What is added during a sweep becomes one sample of its series.
class Observable {
 public:
  explicit Observable(Weighting weighting) : weighting_(weighting) {}

  /// A value, or for a signed observable the value times the sign and the sign.
  void add(double numerator, double denominator = 1) {
    numerator_ += last_ = numerator;
    denominator_ += denominator;
    measured_ = true;
  }

  /// The value that was added last in this sweep.
  [[nodiscard]] double last() const { return last_; }
  [[nodiscard]] Weighting weighting() const { return weighting_; }
  /// What a rare event changes the value by, as in estimates/rare_events.hpp. It is 0 only for a value that
  /// either never stops fluctuating or cannot change at all.
  [[nodiscard]] double quantum() const { return quantum_; }
  /// For a chain that has reached a state from which the next event would be larger.
  void raise_quantum(double quantum) { quantum_ = std::max(quantum_, quantum); }
  [[nodiscard]] const RatioSeries& series() const { return series_; }
  /// The measured sweeps that the chain made under a release that lacked this observable.
  [[nodiscard]] std::uint64_t missed_sweeps() const { return missed_sweeps_; }

 private:
  friend class Measurements;

  Weighting weighting_;
  double quantum_ = 0;
  RatioSeries series_;
  std::uint64_t missed_sweeps_ = 0;
  double numerator_ = 0;
  double denominator_ = 0;
  double last_ = 0;
  bool measured_ = false;
  // Their values at the last filing in this sweep.
  double filed_numerator_ = 0;
  double filed_denominator_ = 0;
};

/// All that one chain has measured. The references that it hands out stay valid. A copy is only for reading.
class Measurements {
 public:
  Observable& declare(const std::string& name, Weighting weighting) {
    return observables_.try_emplace(name, weighting).first->second;
  }
  /// Raises the quantum of the observable of that name, if there is one. A final * stands for any ending.
  void allow(std::string_view name, double quantum);
  Observable& declared(const std::string& name) { return observables_.at(name); }
  /// Keeps the joint history of its inputs' numerators, and of their denominator.
  void declare_formula(const Formula& formula);
  MoveCount& declare_move(const std::string& name) { return moves_[name]; }
  LoopHistogram& loops() { return loops_; }
  /// By size in place of length, and by the number of their kind in place of a winding.
  LoopHistogram& carriers() { return carriers_; }
  PowerHistogram& powers() { return powers_; }
  SampleLog& samples() { return samples_; }

  /// For a chain that keeps its sums apart by sector, after it has declared all observables.
  void declare_sectors(std::size_t sectors, std::size_t extras) { sectors_ = {layout(), sectors, extras}; }
  /// Takes what has been added to the observables in this sweep away from their series. It counts as that
  /// share of a sample. Without sectors, it multiplies the sign in what is new by the filing's phase.
  void file_under(const Filing& filing, double share = 1);
  /// Takes it away, and files it nowhere.
  void forget_added() { end_sweep(false); }
  void add_to_sector(std::size_t sector, std::span<const double> extras) {
    sectors_.add_extras(sector, extras);
  }

  /// Before the first measured sweep.
  void set_bins(std::size_t bins);

  /// Ends a measured sweep.
  void commit_sweep();
  /// Ends a sweep of thermalization.
  void discard_sweep();
  /// Turns the first measured sweeps into thermalization. No sweep may follow. Moves have no history, so
  /// their counts are scaled.
  void drop_first(std::uint64_t sweeps);
  void inherit(std::uint64_t sweeps) { inherited_sweeps_ = sweeps; }

  [[nodiscard]] const std::map<std::string, Observable>& observables() const { return observables_; }
  [[nodiscard]] const std::map<std::string, JointSeries>& joint() const { return joint_; }
  [[nodiscard]] const std::map<std::string, MoveCount>& moves() const { return moves_; }
  /// The measured sweeps in which the chain had that move.
  [[nodiscard]] std::uint64_t sweeps_of_move(const std::string& name) const;
  [[nodiscard]] const SectorSeries& sectors() const { return sectors_; }
  [[nodiscard]] const LoopHistogram& loops() const { return loops_; }
  [[nodiscard]] const LoopHistogram& carriers() const { return carriers_; }
  [[nodiscard]] const PowerHistogram& powers() const { return powers_; }
  [[nodiscard]] const SampleLog& samples() const { return samples_; }
  [[nodiscard]] std::uint64_t sweeps() const { return sweeps_; }
  [[nodiscard]] std::uint64_t thermalization_sweeps() const { return thermalization_sweeps_; }
  /// Those that another chain had made at this point when this one took its state.
  [[nodiscard]] std::uint64_t inherited_sweeps() const { return inherited_sweeps_; }

  /// Between sweeps. What has been declared and a loaded state lacks starts empty.
  void archive(const Archive& archive);

 private:
  void end_sweep(bool keep);
  void copy_to_sector(std::size_t sector, double factor);
  void turn_signs(double phase);
  [[nodiscard]] SectorSeries::Layout layout() const;
  void archive_observables(const Archive& archive);
  void archive_moves(const Archive& archive);

  std::map<std::string, Observable> observables_;
  std::map<std::string, JointSeries> joint_;
  std::vector<std::pair<JointSeries*, std::vector<const Observable*>>> formulas_;
  std::map<std::string, MoveCount> moves_;
  std::map<std::string, std::uint64_t> missed_by_moves_;
  LoopHistogram loops_;
  LoopHistogram carriers_;
  SectorSeries sectors_;
  PowerHistogram powers_;
  SampleLog samples_;
  std::uint64_t sweeps_ = 0;
  std::uint64_t thermalization_sweeps_ = 0;
  std::uint64_t inherited_sweeps_ = 0;
};

/// The fewest sweeps from `least` on that fill whole bins of a series of `sweeps`.
std::uint64_t in_whole_bins(std::uint64_t least, std::uint64_t sweeps);

/// Those chains of one point that have measured anything.
using ChainRecords = std::vector<const Measurements*>;

}  // namespace mdp::internal
