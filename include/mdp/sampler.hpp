#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <vector>

#include "mdp/config.hpp"
#include "mdp/configuration.hpp"
#include "mdp/result.hpp"

// For observables of one's own.
namespace mdp {

/// One thermalized chain. It is the chain of that number in a run of the same config, sweep for sweep.
class Sampler {
 public:
  /// Is called between sweeps, and may throw to interrupt them.
  using Poll = std::function<void()>;

  /// Thermalizes as a run would; without a length in the config, for the model's least. Throws InputError
  /// for a scan, and for multicanonical sampling, whose configurations belong to no one μ.
  explicit Sampler(const Config& config, int chain = 0, const Poll& poll = {});
  /// Goes on bit for bit where the sampler was that saved the file. Throws InputError unless the config has
  /// that sampler's point and seed.
  Sampler(const Config& config, const std::filesystem::path& saved);
  Sampler(Sampler&& other) noexcept;
  Sampler& operator=(Sampler&& other) noexcept;
  ~Sampler();

  void sweep(std::uint64_t sweeps = 1, const Poll& poll = {});
  /// Since the thermalization.
  [[nodiscard]] std::uint64_t sweeps() const;

  /// It is drawn by its absolute weight, so averages need its sign. Throws InputError for a model that has no
  /// monomers, dimers and loops.
  [[nodiscard]] Configuration configuration() const;
  /// The model's own observables, over the sweeps so far.
  [[nodiscard]] PointResult result() const;

  /// Writes its whole state as a checkpoint, which later releases read too.
  void save(const std::filesystem::path& file) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// An observable's values along one chain, at equal intervals.
struct Series {
  std::vector<double> values;
  std::vector<double> signs = {};  ///< of the configurations; empty for a plain average
};

struct SeriesEstimate {
  Estimate value;  ///< its `tau_int` is in samples
  Estimate sign;
  std::vector<Diagnostic> diagnostics;  ///< they name "value" and "sign"
};

/// ⟨value · sign⟩/⟨sign⟩ over all chains, with the error and the diagnostics that a run would give it. Throws
/// InputError for series that are empty, not finite, or without a sign for each value.
SeriesEstimate estimate(const std::vector<Series>& chains);

}  // namespace mdp
