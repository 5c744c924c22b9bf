#include "matter/baryon_loops.hpp"

#include <algorithm>
#include <cmath>

#include "matter/dimer_weights.hpp"
#include "state/invariant.hpp"

namespace mdp::internal {

BaryonLoops::BaryonLoops(Covering& covering, const StaggeredPhases& phases, double mass, double mu,
                         double gamma, SectorWeights* sectors)
    : covering_(covering),
      phases_(phases),
      sectors_(sectors),
      odd_(covering.colours() % 2 != 0),
      worm_(covering) {
  const int time = covering.torus().time_axis();
  const int colours = covering.colours();
  const double fugacity = bounded_exp(colours * mu);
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

  std::int64_t change = 0;
  worm_.replay([&](Site head, Direction removed, Direction drawn) {
    change += crossing(head, drawn) - crossing(head, removed);
  });
  if (sectors_ != nullptr && change != 0 && !passes_sector_test(change, stream)) {
    worm_.undo();
    return {worm_.steps(), false};
  }
  baryon_number_ += change;
  if (odd_) sign_ *= worm_.sign_change(phases_);
  return {worm_.steps(), true};
}

bool BaryonLoops::passes_sector_test(std::int64_t change, Stream& stream) {
  return !is_stirring_ && stream.uniform() < sectors_->ratio(baryon_number_, baryon_number_ + change);
}

void BaryonLoops::fill(int baryons) {
  const Torus& torus = covering_.torus();
  covering_.fill_with_static_loops(baryons);
  // Space has an even number of lines, each with the same sign.
  sign_ = 1;
  baryon_number_ = baryons * static_cast<std::int64_t>(torus.stride(torus.time_axis()));
}

int BaryonLoops::redraw_line(Site origin, int before, Stream& stream) {
  StaticLine::Weights weights = static_line_.value().weights();
  if (sectors_ != nullptr) {
    for (int after = -1; after <= 1; ++after)
      weights[after + 1] *= sectors_->ratio(baryon_number_, baryon_number_ + after - before);
  }
  return static_line_->update(origin, before, weights, stream);
}

BaryonLoops::LineUpdates BaryonLoops::update_static_lines(Stream& stream) {
  LineUpdates updates;
  if (!static_line_) return updates;
  const Torus& torus = covering_.torus();
  const int time = torus.time_axis();
  for (Site origin; origin.index() < torus.stride(time); origin = torus.next(origin)) {
    const std::optional<int> before = static_line_->baryon_number(origin);
    if (!before) continue;
    const int after = redraw_line(origin, *before, stream);
    ++updates.lines;
    if (after == *before) continue;
    ++updates.changed;
    count_line(origin, *before, after);
  }
  return updates;
}

BaryonLoops::LineUpdates BaryonLoops::bridge_lines(LineBridge& bridge, Stream& stream) {
  LineUpdates updates;
  const Torus& torus = covering_.torus();
  for (Site origin; origin.index() < torus.stride(torus.time_axis()); origin = torus.next(origin)) {
    if (const std::optional<int> before = bridge.select(origin)) {
      const std::int64_t others = baryon_number_ - *before;
      // Among antibaryons, removing this one could leave the range.
      const int after = others < 0 ? *before : bridge.update(sectors_->ratio(others, others + 1), stream);
      ++updates.lines;
      updates.changed += after != *before ? 1 : 0;
      if (after != *before) count_line(origin, *before, after);
    }
    sectors_->visit(baryon_number_);
  }
  return updates;
}

void BaryonLoops::count_line(Site origin, int before, int after) {
  baryon_number_ += after - before;
  // An even number of equal phases cancels, and leaves σ = − the boundary's sign. The step back from the
  // origin crosses that boundary.
  const int time = covering_.torus().time_axis();
  if (odd_ && (after == 0 || before == 0))
    sign_ *= phases_.step_sign(origin, forward(time)) * phases_.step_sign(origin, backward(time));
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
