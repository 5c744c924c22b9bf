#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <utility>

#include "chain/worm_count.hpp"
#include "core/stream.hpp"

namespace mdp::internal {

/// How often a move is attempted in its turn. That must not follow what the move changes, which would bias
/// the chain: it is fixed, drawn blindly, or learned in thermalization and then frozen.
class Rate {
 public:
  using Draw = std::function<std::int64_t(Phase phase, Stream& stream)>;

  static Rate times(std::int64_t attempts) {
    Rate rate;
    rate.fixed_ = attempts;
    return rate;
  }
  static Rate once() { return times(1); }
  /// For a move that results list, but that has nothing to do at this point.
  static Rate never() { return times(0); }

  static Rate drawn(Draw draw) {
    Rate rate;
    rate.draw_ = std::move(draw);
    return rate;
  }
  static Rate once_in(int turns) {
    return drawn([=](Phase, Stream& stream) { return stream.below(turns) == 0 ? 1 : 0; });
  }
  /// `mean` returns a number that the move cannot change.
  template <class Mean>
  static Rate on_average(Mean mean) {
    return drawn([=](Phase, Stream& stream) { return stream.whole_number_around(mean()); });
  }

  /// As many attempts as do the work that `count` asks for.
  static Rate learned(const WormCount& count) {
    Rate rate;
    rate.learned_ = count;
    return rate;
  }

  /// Calls attempt(), which returns its work, and returns the number of calls.
  template <class Attempt>
  std::int64_t run(Phase phase, Stream& stream, const Attempt& attempt) {
    if (learned_) return learned_->run(phase, attempt);
    const std::int64_t attempts = draw_ ? draw_(phase, stream) : fixed_;
    for (std::int64_t i = 0; i < attempts; ++i) attempt();
    return attempts;
  }

  void archive(const Archive& archive) {
    if (learned_) learned_->archive(archive);
  }

 private:
  std::int64_t fixed_ = 0;
  Draw draw_;
  std::optional<WormCount> learned_;
};

}  // namespace mdp::internal
