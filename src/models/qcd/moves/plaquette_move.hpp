#pragma once

#include <vector>

#include "chain/move.hpp"
#include "models/qcd/moves/effort.hpp"
#include "models/qcd/moves/ring.hpp"
#include "quarks/defects/medium.hpp"

namespace mdp::internal::qcd {

/// Adds a box to a plaquette's irrep or removes one, and draws the states of its four links afresh.
///
/// The Metropolis test is on the weight summed over those states, and they are then drawn from their shares
/// of the sum. Detailed balance for the sums is then detailed balance for the states. This one move makes,
/// bends, joins and splits quark loops, lets baryons split, and takes monomers and dimers through the flux.
class PlaquetteMove final : public Move {
 public:
  struct Options {
    bool was_drawn_by_flux = false;  ///< by PlaquetteChoice::draw, not blindly
    bool keeps_monomers = false;     ///< their number; the mass then plays no part
    bool keeps_irrep = false;
    bool keeps_sign = false;
    bool redraws_plain_links = false;  ///< where no worm takes care of them
  };

  /// The `effort`, if there is one, says how many draws are blind.
  explicit PlaquetteMove(System& system, const Effort* effort = nullptr);

  /// On a plaquette from PlaquetteChoice::draw.
  void attempt(Phase phase, Stream& stream, Tally& tally) override;

  /// Returns whether the irrep changed.
  bool update(const Plaquette& plaquette, const Options& options, Stream& stream);
  /// As Medium::try_change. Where a static quark moves across the plaquette, it leaves flux behind half of
  /// the time, and else takes along the quark that screens it.
  bool change_defects(const Square& square, const Medium::Corners& after, double ratio, Stream& stream);

  [[nodiscard]] const QuarkWeights& massless_weights() const { return massless_; }

 private:
  struct Proposal {
    Irrep irrep;
    int box = 0;
    double growth = 1;  ///< of the dimension
    double ratio = 0;   ///< of all but the sums over the links
  };

  Proposal propose(const Plaquette& plaquette, Irrep old, bool was_drawn_by_flux, Stream& stream);
  [[nodiscard]] const QuarkWeights& weights_for(const Options& options) const;
  [[nodiscard]] int blind_draws() const { return effort_ != nullptr ? effort_->blind_draws() : 1; }
  [[nodiscard]] bool changes_monomers() const;
  [[nodiscard]] std::array<Star, 4> stars() const;

  System& system_;
  const Effort* effort_;
  QuarkWeights massless_;
  QuarkWeights massive_;
  Path path_;
  RingSum old_sum_;
  RingSum new_sum_;
  std::vector<LinkUpdate> states_;
};

}  // namespace mdp::internal::qcd
