#pragma once

#include "chain/move.hpp"

namespace mdp::test {

/// One measured attempt of a move that stands in no Pass.
inline void attempt(internal::Move& move, internal::Stream& stream, internal::Tally& tally) {
  move.attempt(internal::Phase::kMeasuring, stream, tally);
}

}  // namespace mdp::test
