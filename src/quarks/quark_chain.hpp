#pragma once

#include <memory>
#include <vector>

#include "chain/chain_kind.hpp"
#include "quarks/baryons/baryon_loops.hpp"
#include "quarks/gauge_sector.hpp"
#include "quarks/loops/loop_averages.hpp"
#include "quarks/quark_meson_worms.hpp"

namespace mdp::internal {

/// The monomers, dimers and baryon loops of U(N) and SU(N), with a GaugeSector unless β = 0: what the direct
/// and multicanonical chains of several models share.
class QuarkChain : public Chain {
 public:
  static std::size_t bytes_per_site(const Parameters& point);
  static std::vector<Formula> formulas(const Parameters& point);
  /// Baryons of an odd number of colours have one, and so has flux.
  static bool has_sign(const Parameters& point) {
    return point.beta > 0 || (point.group.special && point.group.colours % 2 != 0);
  }

  void check() const override;

 protected:
  /// The moves sample the chemical potential `mu`, times `weights` unless that is null.
  QuarkChain(const Parameters& point, int index, Stream stream, double mu, SectorWeights* weights,
             GaugeSector::Make make_gauge);

  // The parts of the list that both chains have.
  /// The list gives them that many turns in a pass.
  void add_meson_worms(const Parameters& point, int turns = 1);
  /// `effort` is their work per site and turn.
  void add_baryon_worms(double effort, LoopAverages* fed);
  /// The other moves of baryons.
  void add_line_moves(const Parameters& point);
  /// Those that the key "measure" asks for.
  void add_asked_measures(const Parameters& point, When when);

  void archive_fields(const Archive& archive) override;

  StaggeredPhases phases;
  Covering covering;
  BaryonLoops baryons;
  LoopAverages averages;
  std::unique_ptr<GaugeSector> gauge;  ///< may be null
  std::unique_ptr<Fugacity> fugacity;  ///< likewise

 private:
  LoopsAndFlux around_worm_;
};

}  // namespace mdp::internal
