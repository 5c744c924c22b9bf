#pragma once

#include <cstdint>

#include "core/archive.hpp"
#include "core/phase.hpp"
#include "core/stream.hpp"
#include "mdp/result.hpp"

namespace mdp::internal {

/// What attempts of a move have done. A sweep over the lattice counts each of its parts.
struct Tally : MoveCount {
  void add(bool is_accepted) {
    ++attempts;
    accepted += is_accepted ? 1 : 0;
  }

  Tally& operator+=(const MoveCount& more) {
    attempts += more.attempts;
    accepted += more.accepted;
    return *this;
  }

  std::int64_t work = 1;  ///< of one attempt, for Rate::learned
};

/// A way to change the configuration. Pass::add_move says how often it is tried, and under which name it is
/// counted and saved.
class Move {
 public:
  Move() = default;
  Move(const Move&) = delete;
  Move& operator=(const Move&) = delete;
  virtual ~Move() = default;

  /// One step that leaves the distribution as it is: a worm, a plaquette, or a sweep over all of them. It may
  /// feed estimators on its way.
  virtual void attempt(Phase phase, Stream& stream, Tally& tally) = 0;

  // Around the attempts of one turn, between which no other move comes.
  virtual void begin_turn() {}
  virtual void end_turn(std::int64_t /*attempts*/) {}

  /// Lists what it has tuned, if anything. The configuration is saved by the chain.
  virtual void archive(const Archive& /*archive*/) {}
};

}  // namespace mdp::internal
