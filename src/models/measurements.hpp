#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "mdp/result.hpp"
#include "models/loop_histogram.hpp"
#include "state/archive.hpp"
#include "stats/joint_series.hpp"
#include "stats/ratio_series.hpp"

namespace mdp::internal {

enum class Weighting { kPlain, kSigned };

/// One observable of one chain. What is added during a sweep becomes one sample of its series.
class Observable {
 public:
  Observable(Weighting weighting, double quantum) : weighting_(weighting), quantum_(quantum) {}

  /// A value, or for a signed observable the value times the sign and the sign.
  void add(double numerator, double denominator = 1) {
    numerator_ += numerator;
    denominator_ += denominator;
    measured_ = true;
  }

  [[nodiscard]] Weighting weighting() const { return weighting_; }
  /// The least by which a rare event changes the value, or 0. No run knows its mean better than to one such
  /// event, even if it has seen none.
  [[nodiscard]] double quantum() const { return quantum_; }
  [[nodiscard]] const RatioSeries& series() const { return series_; }

 private:
  friend class Measurements;

  Weighting weighting_;
  double quantum_;
  RatioSeries series_;
  double numerator_ = 0;
  double denominator_ = 0;
  bool measured_ = false;
};

/// An observable that is a function of the means of others, which are measured in every sweep with one
/// denominator.
struct Formula {
  std::string name;
  std::vector<std::string> inputs;
  FunctionOfMeans function;
};

/// All that one chain has measured. The references that it hands out stay valid. A copy is only for reading.
class Measurements {
 public:
  static constexpr std::size_t kSectorBins = 32;

  Observable& declare(const std::string& name, Weighting weighting, double quantum = 0) {
    return observables_.try_emplace(name, weighting, quantum).first->second;
  }
  /// Keeps the joint history of its inputs' numerators, and of their denominator.
  void declare_formula(const Formula& formula);
  MoveCount& declare_move(const std::string& name) { return moves_[name]; }
  LoopHistogram& loops() { return loops_; }

  /// A multicanonical chain keeps its sums apart for each sector: a numerator and a denominator for each
  /// observable that has been declared, and then `extras` of its own.
  void declare_sectors(std::size_t sectors, std::size_t extras);
  /// Takes what has been added to the observables in this sweep away from their series.
  void file_under_sector(std::size_t sector);
  void add_to_sector(std::size_t sector, std::span<const double> extras);
  [[nodiscard]] const Bins& sectors() const { return sectors_; }
  [[nodiscard]] std::size_t sector_width() const { return sector_width_; }
  [[nodiscard]] std::size_t sector_column(const std::string& observable) const;
  [[nodiscard]] std::size_t sector_extras() const { return 2 * observables_.size(); }

  /// Before the first measured sweep.
  void set_bins(std::size_t bins);

  /// Ends a measured sweep.
  void commit_sweep();
  /// Ends a sweep of thermalization.
  void discard_sweep();

  [[nodiscard]] const std::map<std::string, Observable>& observables() const { return observables_; }
  [[nodiscard]] const std::map<std::string, JointSeries>& joint() const { return joint_; }
  [[nodiscard]] const std::map<std::string, MoveCount>& moves() const { return moves_; }
  [[nodiscard]] const LoopHistogram& loops() const { return loops_; }
  [[nodiscard]] std::uint64_t sweeps() const { return sweeps_; }
  [[nodiscard]] std::uint64_t thermalization_sweeps() const { return thermalization_sweeps_; }

  /// Between sweeps.
  void archive(const Archive& archive);

 private:
  void end_sweep(bool keep);

  std::map<std::string, Observable> observables_;
  std::map<std::string, JointSeries> joint_;
  std::vector<std::pair<JointSeries*, std::vector<const Observable*>>> formulas_;
  std::map<std::string, MoveCount> moves_;
  LoopHistogram loops_;
  Bins sectors_{kSectorBins, 0};
  std::size_t sector_width_ = 0;
  std::uint64_t sweeps_ = 0;
  std::uint64_t thermalization_sweeps_ = 0;
};

}  // namespace mdp::internal
