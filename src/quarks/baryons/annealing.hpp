#pragma once

#include <cstdint>
#include <vector>

#include "chain/move.hpp"
#include "chain/rate.hpp"
#include "chain/worm_count.hpp"
#include "core/archive.hpp"
#include "core/phase.hpp"
#include "core/stream.hpp"
#include "quarks/baryons/baryon_loops.hpp"
#include "quarks/baryons/static_line.hpp"
#include "quarks/covering.hpp"

namespace mdp::internal {

/// Takes a lattice without loops to one full of static baryons, or back, around the barrier between them.
///
/// Spatial dimers get a factor λ that falls slowly from 1 to 0, while mesonic worms follow it. At λ = 0 all
/// lines are static and their sum is known, so they can turn into baryons at once. The way back draws static
/// lines and raises λ. Each stage of worms keeps detailed balance at its own λ, and each change of λ
/// multiplies the weight by a known factor. A Metropolis test on the product of those factors therefore makes
/// the flows along a path and its reverse equal, however fast λ changes.
class Annealing {
 public:
  static constexpr std::size_t kBytesPerSite = sizeof(Covering::Word);

  /// For a covering without frozen links, and μ ≥ 0.
  Annealing(Covering& covering, double mass, double mu, double gamma);

  /// About those of one attempt.
  [[nodiscard]] double steps() const { return steps_per_stage_ * static_cast<double>(stages_); }

  /// From a lattice that has no loops, or is full of static baryons. `favour` multiplies the weight of the
  /// other one. Returns whether it has got there; if not, nothing has changed.
  bool attempt(Phase phase, double favour, Stream& stream);

  void archive(const Archive& archive);

 private:
  bool fill(Phase phase, double log_favour, Stream& stream);
  bool empty(Phase phase, double log_favour, Stream& stream);
  /// Returns the number of spatial dimers afterwards.
  double relax(std::int64_t stage, Phase phase, Stream& stream);
  [[nodiscard]] double spatial_dimers() const;
  /// λ, which is 0 at stage 0 and 1 at the last.
  [[nodiscard]] double factor(std::int64_t stage) const;

  Covering& covering_;
  double mass_;
  double gamma_;
  StaticLine lines_;
  double log_full_;  // the weight of the full lattice over that of all static lines of mesons
  double angle_;     // whose squared sine is about the share of the slots that hold spatial dimers
  std::int64_t stages_;
  double steps_per_stage_;
  std::vector<WormCount> worm_counts_;  // each for a range of stages
};

/// With sectors: one such jump, if the lattice has no loops or is full.
class AnnealedJumps final : public Move {
 public:
  static Rate rate(const BaryonLoops& baryons);

  explicit AnnealedJumps(BaryonLoops& baryons) : baryons_(baryons), annealing_(baryons.make<Annealing>()) {}
  void attempt(Phase phase, Stream& stream, Tally& tally) override;
  void archive(const Archive& archive) override { annealing_.archive(archive); }

 private:
  BaryonLoops& baryons_;
  Annealing annealing_;
};

}  // namespace mdp::internal
