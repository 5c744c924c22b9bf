#include "quarks/baryons/baryon_loops.hpp"

#include <algorithm>
#include <cmath>

#include "core/invariant.hpp"
#include "quarks/dimer_weights.hpp"

namespace mdp::internal {
namespace {

/// The sites that corner flips may look at in a pass, on average, for each site that holds only monomers.
/// The narrow lattices that need them are smaller than this.
constexpr double kLooksPerBareSite = 128;
/// Of regrowth in a pass. More would outrun the loops with kinks, which only the worm moves.
constexpr std::size_t kRegrowthRounds = 8;

}  // namespace

BaryonLoops::BaryonLoops(Covering& covering, const StaggeredPhases& phases, double mass, double mu,
                         double gamma, SectorWeights* sectors)
    : covering_(covering),
      phases_(phases),
      sectors_(sectors),
      odd_(covering.colours() % 2 != 0),
      worm_(covering),
      static_line_(covering, mass, mu, gamma) {
  const int colours = covering.colours();
  const double fugacity = bounded_exp(colours * mu);
  // Two opposite arrows multiply to γ^(2Nt), the weight of a full link with its two sites.
  step_weights_ = {std::pow(gamma, colours) * fugacity, std::pow(gamma, colours) / fugacity};
}

LoopMove BaryonLoops::move(Site start, std::int64_t limit, Stream& stream) {
  if (worm_.run(start, limit, stream, step_weights_) != LoopWorm::Outcome::kClosed)
    return {worm_.steps(), false};

  const Torus& torus = covering_.torus();
  const std::int64_t change = worm_.displacement(torus.time_axis()) / torus.extents().back();
  if (sectors_ != nullptr && change != 0 && !passes_sector_test(change, stream)) {
    worm_.undo();
    return {worm_.steps(), false};
  }
  baryon_number_ += change;
  if (odd_) sign_ *= worm_.sign_change(phases_);
  return {worm_.steps(), true};
}

bool BaryonLoops::passes_sector_test(std::int64_t change, Stream& stream) {
  // Weights that are still far from flat could lock an open worm in a sector where it cannot close.
  if (is_worm_open_ && !sectors_->is_settled()) return false;
  return stream.uniform() < sectors_->ratio(baryon_number_, baryon_number_ + change);
}

void BaryonLoops::fill(int baryons) {
  baryon_number_ = covering_.fill_with_static_loops(baryons);
  sign_ = 1;
}

int BaryonLoops::redraw_line(Site origin, int before, Stream& stream) {
  StaticLine::Weights weights = static_line_.weights();
  for (int after = -1; after <= 1; ++after)
    weights[after + 1] *= sectors_->ratio(baryon_number_, baryon_number_ + after - before);
  return static_line_.update(origin, before, weights, stream);
}

void BaryonLoops::update_static_lines(Stream& stream, MoveCount& count) {
  const Torus& torus = covering_.torus();
  for (Site origin; origin.index() < torus.lines(); origin = torus.next(origin)) {
    const std::optional<int> before = static_line_.baryon_number(origin);
    if (!before) continue;
    const int after = sectors_ == nullptr
                          ? static_line_.update(origin, *before, static_line_.weights(), stream)
                          : redraw_line(origin, *before, stream);
    ++count.attempts;
    if (after == *before) continue;
    ++count.accepted;
    count_line(*before, after);
  }
}

void BaryonLoops::update_kinked_lines(KinkedLine& line, Stream& stream, MoveCount& count) {
  const auto favour = [&](int change) {
    return sectors_ == nullptr ? 1 : sectors_->ratio(baryon_number_, baryon_number_ + change);
  };
  for (std::size_t i = 0; i < covering_.torus().lines(); ++i) {
    ++count.attempts;
    const int change = line.update({favour(-line.charge()), favour(line.charge())}, stream);
    if (change == 0) continue;
    ++count.accepted;
    baryon_number_ += change * line.charge();
    if (!odd_) continue;
    sign_ = -sign_;
    for (const KinkedLine::Step& step : line.path()) sign_ *= phases_.step_sign(step.from, step.direction);
  }
}

void BaryonLoops::bridge_lines(LineBridge& bridge, Stream& stream, MoveCount& count) {
  const Torus& torus = covering_.torus();
  for (Site origin; origin.index() < torus.lines(); origin = torus.next(origin)) {
    if (const std::optional<int> before = bridge.select(origin)) {
      const int after = walk_bridge(bridge, *before, stream);
      ++count.attempts;
      count.accepted += after != *before ? 1 : 0;
      if (after != *before) count_line(bridge.charge() * *before, bridge.charge() * after);
    }
    if (sectors_ != nullptr) sectors_->visit(baryon_number_);
  }
}

int BaryonLoops::walk_bridge(LineBridge& bridge, int before, Stream& stream) {
  if (sectors_ == nullptr) return bridge.update(1, stream);
  const std::int64_t others = baryon_number_ - before;
  // Among antibaryons, removing this one could leave the range.
  return others < 0 ? before : bridge.update(sectors_->ratio(others, others + 1), stream);
}

void BaryonLoops::regrow_lines(LineRegrowth& regrowth, Stream& stream, MoveCount& count) {
  const auto favours_now = [&] {
    return std::array{sectors_->ratio(baryon_number_, baryon_number_ + 1),
                      sectors_->ratio(baryon_number_, baryon_number_ - 1)};
  };
  regrowth.read();
  std::size_t until_visit = kRegrowthRounds;
  for (std::size_t round = 0; round < kRegrowthRounds; ++round) {
    std::array<double, 2> favours = favours_now();
    for (std::size_t line = 0; line < covering_.torus().lines(); ++line) {
      const int before = regrowth.baryons(line);
      count.attempts += before >= 0 ? 1 : 0;
      if (before >= 0 && regrowth.flip(line, favours[before], stream)) {
        ++count.accepted;
        count_line(before, 1 - before);
        favours = favours_now();
      }
      if (--until_visit > 0) continue;
      until_visit = kRegrowthRounds;
      sectors_->visit(baryon_number_);
    }
    regrowth.redraw_bundles(stream);
  }
  regrowth.write(stream);
}

void BaryonLoops::anneal(Annealing& annealing, Phase phase, Stream& stream, MoveCount& count) {
  const auto full = static_cast<std::int64_t>(covering_.torus().lines());
  if (covering_.loop_sites() > 0 && baryon_number_ < full) return;
  ++count.attempts;
  if (!annealing.attempt(phase, sectors_->ratio(baryon_number_, full - baryon_number_), stream)) return;
  ++count.accepted;
  sectors_->journeys().jump_from(baryon_number_);
  baryon_number_ = full - baryon_number_;  // both are positive
}

void BaryonLoops::flip_corners(Stream& stream, MoveCount& count) {
  // A flip keeps these three counts, so tests on them cannot bias it.
  if (covering_.loop_sites() == 0 || covering_.monomer_count() < covering_.colours()) return;
  const Torus& torus = covering_.torus();
  std::size_t bare_sites = 0;
  torus.for_each_site([&](Site site) { bare_sites += covering_.word(site) == 0 ? 1 : 0; });
  if (stream.uniform() * static_cast<double>(torus.volume()) >=
      kLooksPerBareSite * static_cast<double>(bare_sites))
    return;
  // A corner is named by the site before it, which stays. The flip there is its own inverse.
  torus.for_each_site([&](Site before) {
    if (!covering_.on_loop(before)) return;
    const Direction first = covering_.arrows(before).out;
    const Site corner = torus.neighbour(before, first);
    if (!covering_.on_loop(corner)) return;  // the loop has reached frozen links
    const Direction second = covering_.arrows(corner).out;
    if (axis_of(first) == axis_of(second) || !covering_.on_loop(torus.neighbour(corner, second))) return;
    ++count.attempts;
    if (covering_.word(torus.neighbour(before, second)) != 0 || stream.uniform() < 0.5) return;
    ++count.accepted;
    flip_corner(before, first, second);
  });
}

/// The loop takes the same two steps in the other order, so only its sign can change.
void BaryonLoops::flip_corner(Site before, Direction first, Direction second) {
  const Torus& torus = covering_.torus();
  const Site old_corner = torus.neighbour(before, first);
  const Site new_corner = torus.neighbour(before, second);
  const Site after = torus.neighbour(old_corner, second);
  covering_.set_arrows(before, {covering_.arrows(before).in, second});
  covering_.set_arrows(after, {opposite(first), covering_.arrows(after).out});
  covering_.set_word(old_corner, 0);
  covering_.set_word(new_corner, Covering::loop_word({opposite(second), first}));
  // The phases around a plaquette multiply to −1.
  if (odd_) sign_ = -sign_;
}

void BaryonLoops::count_line(int before, int after) {
  baryon_number_ += after - before;
  if (odd_ && (after == 0 || before == 0)) sign_ *= phases_.static_loop_sign();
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
