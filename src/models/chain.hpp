#pragma once

#include <algorithm>
#include <cstddef>
#include <stdexcept>

#include "lattice/torus.hpp"
#include "models/measurements.hpp"
#include "models/snapshot.hpp"
#include "random/stream.hpp"
#include "state/archive.hpp"

namespace mdp::internal {

/// Moves may tune themselves only while thermalizing: afterwards that would bias the chain.
enum class Phase { kThermalizing, kMeasuring };

/// One Markov chain: the contract between a model and the runner.
class Chain {
 public:
  Chain(const std::vector<int>& lattice, Stream stream)
      : torus_(lattice), stream_(stream), passes_(passes_per_sweep(torus_.volume())) {}
  Chain(const Chain&) = delete;
  Chain& operator=(const Chain&) = delete;
  virtual ~Chain() = default;

  /// A lattice of fewer than 64 sites is passed over several times, so that bookkeeping does not dominate.
  static std::size_t passes_per_sweep(std::size_t volume) { return std::max<std::size_t>(64 / volume, 1); }

  /// Before the first sweep, and before loading.
  void prepare(std::size_t bins, const std::vector<Formula>& formulas) {
    measurements_.set_bins(bins);
    for (const Formula& formula : formulas) measurements_.declare_formula(formula);
  }

  /// All thermalization comes before the first measured sweep.
  void sweep(Phase phase) {
    for (std::size_t i = 0; i < passes_; ++i) pass(phase);
    if (phase == Phase::kThermalizing) {
      measurements_.discard_sweep();
      return;
    }
    observe();
    measurements_.commit_sweep();
  }

  [[nodiscard]] const Measurements& measurements() const { return measurements_; }
  [[nodiscard]] virtual Snapshot snapshot() const {
    throw std::logic_error("this model has no fermions to write");
  }

  /// Throws unless all that the chain keeps by increments equals a recount.
  virtual void check() const = 0;

  /// Saves or loads everything that the parameters do not fix: a loaded chain continues bit for bit.
  void archive(const Archive& archive) {
    stream_.archive(archive.group("stream"));
    measurements_.archive(archive.group("measurements"));
    archive_model(archive.group("model"));
  }

 protected:
  [[nodiscard]] const Torus& torus() const { return torus_; }
  Stream& stream() { return stream_; }
  Measurements& record() { return measurements_; }

 private:
  /// Updates the whole lattice about once, and measures what the moves' counters give.
  virtual void pass(Phase phase) = 0;
  /// Measures what needs a look at the lattice, once in each measured sweep.
  virtual void observe() = 0;
  virtual void archive_model(const Archive& archive) = 0;

  Torus torus_;
  Stream stream_;
  std::size_t passes_;
  Measurements measurements_;
};

}  // namespace mdp::internal
