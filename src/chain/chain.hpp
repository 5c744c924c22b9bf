#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <stdexcept>
#include <vector>

#include "chain/measure.hpp"
#include "core/archive.hpp"
#include "core/phase.hpp"
#include "core/shared_geometry.hpp"
#include "core/stream.hpp"
#include "core/torus.hpp"
#include "series/measurements.hpp"
#include "series/snapshot.hpp"

namespace mdp::internal {

/// One Markov chain: the contract between a model and the runner.
class Chain {
 public:
  Chain(const std::vector<int>& lattice, Stream stream)
      : torus_(shared_geometry<Torus>(lattice)),
        stream_(stream),
        passes_(passes_per_sweep(torus_->volume())) {}
  Chain(const Chain&) = delete;
  Chain& operator=(const Chain&) = delete;
  virtual ~Chain() = default;

  /// A small lattice is passed over several times, so that bookkeeping does not dominate.
  static std::size_t passes_per_sweep(std::size_t volume) {
    constexpr std::size_t kFewestSitesPerSweep = 64;
    return std::max<std::size_t>(kFewestSitesPerSweep / volume, 1);
  }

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
    throw std::logic_error("this model has no configurations to write");
  }

  /// For chains that learn together: what this one has learned in thermalization, as terms of a sum.
  [[nodiscard]] virtual std::vector<double> lessons() const { return {}; }
  /// Takes that sum over the point's chains, before the first measured sweep.
  virtual void adopt(std::span<const double> /*lessons*/) {}

  /// Throws unless all that the chain keeps by increments equals a recount.
  virtual void check() const = 0;

  /// Saves or loads everything that the parameters do not fix: a loaded chain continues bit for bit.
  /// Throws InputError for the state of a newer release.
  void archive(const Archive& archive);
  /// After loading the state of a chain that has made that many sweeps at the same point.
  void inherit(std::uint64_t sweeps) { measurements_.inherit(sweeps); }

 protected:
  [[nodiscard]] const Torus& torus() const { return *torus_; }
  Stream& stream() { return stream_; }
  Measurements& record() { return measurements_; }
  /// The model calls take() on these once in each measured sweep.
  Measures& measures() { return measures_; }

 private:
  /// Updates the whole lattice about once, and measures what the moves' counters give.
  virtual void pass(Phase phase) = 0;
  /// Measures what needs a look at the lattice, once in each measured sweep.
  virtual void observe() = 0;
  /// It has to load every version up to state_version(), which `archive.version()` tells apart.
  virtual void archive_model(const Archive& archive) = 0;
  /// Raised whenever archive_model saves more, or other, arrays.
  [[nodiscard]] virtual int state_version() const { return 1; }

  std::shared_ptr<const Torus> torus_;
  Stream stream_;
  std::size_t passes_;
  Measurements measurements_;
  Measures measures_;
};

}  // namespace mdp::internal
