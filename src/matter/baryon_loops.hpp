#pragma once

#include <cstdint>
#include <optional>

#include "lattice/staggered_phases.hpp"
#include "matter/covering.hpp"
#include "matter/loop.hpp"
#include "matter/loop_worm.hpp"
#include "matter/static_line.hpp"
#include "random/stream.hpp"
#include "state/archive.hpp"

namespace mdp::internal {

/// The baryon loops of a strong-coupling covering: their moves, their sign and their baryon number.
class BaryonLoops {
 public:
  static constexpr bool kOriented = true;
  static constexpr bool kRejectsLongWorms = false;

  struct LineUpdates {
    std::int64_t lines = 0;
    std::int64_t changed = 0;
  };

  /// For a covering that has no loops yet.
  BaryonLoops(Covering& covering, const StaggeredPhases& phases, double mass, double mu, double gamma);

  /// One baryonic worm of at most `limit` steps.
  LoopMove move(Site start, std::int64_t limit, Stream& stream) {
    // Most attempts end here, so this much is inline.
    return covering_.has_arrows(start) ? run_worm(start, limit, stream) : LoopMove{};
  }

  std::int64_t stir(Site head, Stream& stream) {
    return stir_with_worm(*this, covering_.torus(), head, stream);
  }

  /// The heatbath on every static line.
  LineUpdates update_static_lines(Stream& stream);

  [[nodiscard]] int sign() const { return sign_; }
  [[nodiscard]] int measured_sign() const { return sign_; }
  [[nodiscard]] int sign_of(const Loop& loop) const { return odd_ ? loop.fermion_sign : 1; }
  [[nodiscard]] std::int64_t baryon_number() const { return baryon_number_; }

  /// Throws unless the sign and the baryon number equal a recount.
  void check() const;
  void archive(const Archive& archive);

 private:
  LoopMove run_worm(Site start, std::int64_t limit, Stream& stream);

  Covering& covering_;
  const StaggeredPhases& phases_;
  bool odd_;
  ArrowWeights step_weights_{};
  LoopWorm worm_;
  std::optional<StaticLine> static_line_;
  int sign_ = 1;
  std::int64_t baryon_number_ = 0;
};

}  // namespace mdp::internal
