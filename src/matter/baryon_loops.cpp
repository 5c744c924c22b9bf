#include "matter/baryon_loops.hpp"

#include <algorithm>
#include <cmath>

#include "state/invariant.hpp"

namespace mdp::internal {
namespace {

/// Keeps e^(Nμ) finite. Whatever competes with a factor of e²⁰⁰ is never drawn either way.
constexpr double kLargestExponent = 200;

}  // namespace

BaryonLoops::BaryonLoops(Covering& covering, const StaggeredPhases& phases, double mass, double mu,
                         double gamma)
    : covering_(covering), phases_(phases), odd_(covering.colours() % 2 != 0), worm_(covering) {
  const int time = covering.torus().time_axis();
  const int colours = covering.colours();
  const double fugacity = std::exp(std::clamp(colours * mu, -kLargestExponent, kLargestExponent));
  // Two opposite arrows multiply to γ^(2Nt), the weight of a full link with its two sites.
  step_weights_.fill(1);
  step_weights_[forward(time)] = std::pow(gamma, colours) * fugacity;
  step_weights_[backward(time)] = std::pow(gamma, colours) / fugacity;
  if (covering.torus().extent(time) <= StaticLine::kLongest) static_line_.emplace(covering, mass, mu, gamma);
}

LoopMove BaryonLoops::run_worm(Site start, std::int64_t limit, Stream& stream) {
  const auto weights = [&](Site, Direction) -> const ArrowWeights& { return step_weights_; };
  if (worm_.run(start, limit, stream, weights) != LoopWorm::Outcome::kClosed) return {worm_.steps(), false};

  const Torus& torus = covering_.torus();
  const auto crossing = [&](Site site, Direction direction) {
    return axis_of(direction) == torus.time_axis() && torus.wraps(site, direction) ? orientation(direction)
                                                                                   : 0;
  };

  worm_.replay([&](Site head, Direction removed, Direction drawn) {
    baryon_number_ += crossing(head, drawn) - crossing(head, removed);
  });
  if (odd_) sign_ *= worm_.sign_change(phases_);
  return {worm_.steps(), true};
}

BaryonLoops::LineUpdates BaryonLoops::update_static_lines(Stream& stream) {
  LineUpdates updates;
  if (!static_line_) return updates;
  const Torus& torus = covering_.torus();
  const int time = torus.time_axis();
  for (Site origin; origin.index() < torus.stride(time); origin = torus.next(origin)) {
    const std::optional<int> before = static_line_->baryon_number(origin);
    if (!before) continue;
    const int after = static_line_->update(origin, *before, stream);
    ++updates.lines;
    if (after == *before) continue;
    ++updates.changed;
    baryon_number_ += after - *before;
    // An even number of equal phases cancels, and leaves σ = − the boundary's sign. The step back from the
    // origin crosses that boundary.
    const int line_sign =
        phases_.step_sign(origin, forward(time)) * phases_.step_sign(origin, backward(time));
    if (odd_ && (after == 0 || *before == 0)) sign_ *= line_sign;
  }
  return updates;
}

void BaryonLoops::check() const {
  int sign = 1;
  std::int64_t baryon_number = 0;
  for_each_loop(covering_, phases_, [&](const Loop& loop) {
    sign *= sign_of(loop);
    baryon_number += loop.winding[covering_.torus().time_axis()];
  });
  require_invariant(sign == sign_, "the kept sign equals a recount");
  require_invariant(baryon_number == baryon_number_, "the kept baryon number equals a recount");
}

void BaryonLoops::archive(const Archive& archive) {
  archive.value("sign", sign_);
  archive.value("baryon_number", baryon_number_);
}

}  // namespace mdp::internal
