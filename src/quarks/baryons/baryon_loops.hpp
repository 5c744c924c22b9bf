#pragma once

#include <cstdint>

#include "core/archive.hpp"
#include "core/staggered_phases.hpp"
#include "core/stream.hpp"
#include "mdp/result.hpp"
#include "quarks/baryons/annealing.hpp"
#include "quarks/baryons/kinked_line.hpp"
#include "quarks/baryons/line_bridge.hpp"
#include "quarks/baryons/line_regrowth.hpp"
#include "quarks/baryons/static_line.hpp"
#include "quarks/covering.hpp"
#include "quarks/loop.hpp"
#include "quarks/loops/loop_move.hpp"
#include "quarks/loops/loop_worm.hpp"
#include "quarks/multicanonical/sector_weights.hpp"

namespace mdp::internal {

/// The baryon loops of a strong-coupling covering: their moves, their sign and their baryon number.
class BaryonLoops {
 public:
  static constexpr bool kOriented = true;

  /// For a covering that has no loops yet. With `sectors`, the moves sample its weights too.
  BaryonLoops(Covering& covering, const StaggeredPhases& phases, double mass, double mu, double gamma,
              SectorWeights* sectors = nullptr);

  /// Puts a static baryon (+1) or antibaryon (−1) on every line.
  void fill(int baryons);

  /// A worm takes some V steps in dense matter and a few in the vacuum. No one number of worms would suit a
  /// chain that visits both.
  std::int64_t worm_limit(Stream& stream) const {
    return sectors_ != nullptr ? random_limit(stream) : kAnyLength;
  }

  /// One baryonic worm of at most `limit` steps.
  LoopMove move(Site start, std::int64_t limit, Stream& stream);

  /// While the mesonic worm is open. It may change the baryon number: in two dimensions that is the only way
  /// for the head to get to the other side of a loop that winds.
  std::int64_t update_near(Site head, Stream& stream) {
    is_worm_open_ = true;
    const std::int64_t work = loop_worm_near(*this, covering_.torus(), head, stream);
    is_worm_open_ = false;
    return work;
  }
  /// With sectors, the baryon number under which measurements are filed.
  [[nodiscard]] std::int64_t sector() const { return sectors_ != nullptr ? baryon_number_ : 0; }

  /// The heatbath on every static line.
  void update_static_lines(Stream& stream, MoveCount& count);
  /// As many attempts as there are lines.
  void update_kinked_lines(KinkedLine& line, Stream& stream, MoveCount& count);
  /// Walks the bridge on every line. With sectors, it counts a visit after each.
  void bridge_lines(LineBridge& bridge, Stream& stream, MoveCount& count);
  /// With sectors: tries to regrow every line several times, and counts as many visits as there are lines.
  void regrow_lines(LineRegrowth& regrowth, Stream& stream, MoveCount& count);
  /// With sectors: one attempt, if the lattice has no loops or is full.
  void anneal(Annealing& annealing, Phase phase, Stream& stream, MoveCount& count);
  /// Lets each corner of a loop trade places with N monomers across its plaquette, with probability ½.
  /// No worm takes monomers across a loop, so without this those that a loop has cut off stay for long.
  void flip_corners(Stream& stream, MoveCount& count);

  /// Takes note of what a move from elsewhere has done.
  void account_for(int sign_change, std::int64_t baryons) {
    sign_ *= sign_change;
    baryon_number_ += baryons;
  }

  [[nodiscard]] int sign() const { return sign_; }
  [[nodiscard]] int measured_sign() const { return sign_; }
  [[nodiscard]] int sign_of(const Loop& loop) const { return odd_ ? loop.fermion_sign : 1; }
  [[nodiscard]] std::int64_t baryon_number() const { return baryon_number_; }

  /// Throws unless the sign and the baryon number equal a recount.
  void check() const;
  void archive(const Archive& archive);

 private:
  void flip_corner(Site before, Direction first, Direction second);
  bool passes_sector_test(std::int64_t change, Stream& stream);
  int redraw_line(Site origin, int before, Stream& stream);
  int walk_bridge(LineBridge& bridge, int before, Stream& stream);
  void count_line(int before, int after);

  Covering& covering_;
  const StaggeredPhases& phases_;
  SectorWeights* sectors_;
  bool is_worm_open_ = false;
  bool odd_;
  UniformArrowWeights step_weights_;
  LoopWorm worm_;
  StaticLine static_line_;
  int sign_ = 1;
  std::int64_t baryon_number_ = 0;
};

}  // namespace mdp::internal
