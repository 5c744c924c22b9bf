#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "chain/model.hpp"
#include "quarks/baryons/baryon_loops.hpp"
#include "quarks/gauge_sector.hpp"
#include "quarks/loops/loop_averages.hpp"
#include "quarks/loops/loop_worms.hpp"
#include "quarks/measures/gamma_powers.hpp"
#include "quarks/mesons/meson_correlator.hpp"
#include "quarks/mesons/meson_pass.hpp"

namespace mdp::internal {

/// The monomers, dimers and baryon loops of U(N) and SU(N), with a GaugeSector unless β = 0: what the direct
/// and multicanonical chains of several models share.
class QuarkChain : public Chain {
 public:
  struct Effort {
    double loop_worms;  ///< their work per site and pass
    int parts = 1;      ///< how often a pass calls move_mesons and run_loop_worms
  };

  static std::size_t bytes_per_site(const Parameters& parameters);
  static std::vector<Formula> formulas(const Parameters& parameters);

  void check() const override;

 protected:
  /// The moves sample the chemical potential `mu`, times `weights` unless that is null.
  QuarkChain(const Parameters& parameters, int index, Stream stream, double mu, SectorWeights* weights,
             GaugeSector::Make make_gauge, Effort effort);

  [[nodiscard]] std::int64_t lines() const { return static_cast<std::int64_t>(torus().lines()); }

  void move_mesons(Phase phase);
  // For SU(N):
  /// All moves of the loops but the worm.
  void move_lines();
  /// The sums are those of LoopPass.
  template <class Averages>
  void run_loop_worms(Phase phase, Averages& sums) {
    loop_pass_->run(phase, baryons, sums, stream());
  }

  void archive_model(const Archive& archive) override;

  StaggeredPhases phases;
  Covering covering;
  BaryonLoops baryons;
  LoopAverages averages;
  std::unique_ptr<GaugeSector> gauge;  ///< may be null

 private:
  MesonPass mesons_;
  std::optional<MesonCorrelator> correlator_;
  std::optional<GammaPowers> powers_;
  // SU(N) only:
  std::optional<LoopPass> loop_pass_;
  MoveCount* static_lines_ = nullptr;
  MoveCount* corner_flips_ = nullptr;
  std::optional<KinkedLine> kinked_line_;
  MoveCount* kinked_lines_ = nullptr;
};

/// The μ above which a lattice full of baryons outweighs the vacuum, in Bethe's estimate.
double onset_of_matter(const Parameters& parameters);
/// ln of the weight of a line in a full lattice over that of one in the vacuum, in the same estimate.
double log_line_excess(const Parameters& parameters, double mu);
/// Whether a run could see both a line of mesons and a baryon. If not, moves between them are wasted.
bool lines_can_change(const Parameters& parameters, double mu);

ChainKind direct_quark_chain(GaugeSector::Make make_gauge = nullptr);
ChainKind multicanonical_quark_chain(GaugeSector::Make make_gauge = nullptr);
double reference_mu(const Parameters& parameters);

}  // namespace mdp::internal
