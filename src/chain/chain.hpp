#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <stdexcept>
#include <vector>

#include "chain/pass.hpp"
#include "core/shared_geometry.hpp"
#include "core/torus.hpp"
#include "series/snapshot.hpp"

namespace mdp::internal {

/// One Markov chain: the contract between a model and the runner. A model's chain holds the configuration,
/// and its constructor lists the moves and estimators in pass().
class Chain {
 public:
  Chain(const std::vector<int>& lattice, Stream stream, Pass::Sign sign = {});
  Chain(const Chain&) = delete;
  Chain& operator=(const Chain&) = delete;
  virtual ~Chain() = default;

  /// Before the first sweep, and before loading.
  void prepare(std::size_t bins, const std::vector<Formula>& formulas);

  /// All thermalization comes before the first measured sweep.
  void sweep(Phase phase);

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
  Pass& pass() { return pass_; }

 private:
  /// Lists the configuration, and whatever else no single move or estimator owns. Archive::lacks tells what
  /// an older release did not save.
  virtual void archive_fields(const Archive& archive) = 0;

  /// Raised whenever an older release could not continue the saved state, so that it refuses to.
  [[nodiscard]] virtual int state_version() const { return 1; }

  std::shared_ptr<const Torus> torus_;
  Stream stream_;
  std::size_t passes_;
  Measurements measurements_;
  Pass pass_;
};

}  // namespace mdp::internal
