#include "quarks/baryons/baryon_loops.hpp"

#include <algorithm>
#include <cmath>

#include "core/invariant.hpp"
#include "quarks/dimer_weights.hpp"

namespace mdp::internal {

BaryonLoops::BaryonLoops(Covering& covering, const StaggeredPhases& phases, Couplings couplings,
                         SectorWeights* sectors)
    : covering_(covering),
      phases_(phases),
      couplings_(couplings),
      sectors_(sectors),
      odd_(covering.colours() % 2 != 0),
      worm_(covering) {
  const auto [mass, mu, gamma] = couplings;
  const int colours = covering.colours();
  const double fugacity = bounded_exp(colours * mu);
  // Two opposite arrows multiply to γ^(2Nt), the weight of a full link with its two sites.
  step_weights_ = {std::pow(gamma, colours) * fugacity, std::pow(gamma, colours) / fugacity};
}

LoopMove BaryonLoops::move(Site start, std::int64_t limit, Stream& stream) {
  if (must_be_straight()) return {0, false};
  if (worm_.run(start, limit, stream, step_weights_) != LoopWorm::Outcome::kClosed)
    return {worm_.steps(), false};

  const Torus& torus = covering_.torus();
  const std::int64_t change = worm_.displacement(torus.time_axis()) / torus.extents().back();
  if (sectors_ != nullptr && change != 0 && !passes_sector_test(change, stream)) {
    worm_.undo();
    return {worm_.steps(), false};
  }
  if (fugacity_ != nullptr && !passes_fugacity_test(stream)) return {worm_.steps(), false};
  baryon_number_ += change;
  if (odd_) sign_ *= worm_.sign_change(phases_);
  return {worm_.steps(), true};
}

bool BaryonLoops::passes_sector_test(std::int64_t change, Stream& stream) {
  // Weights that are still far from flat could lock an open worm in a sector where it cannot close.
  if (is_worm_open_ && !sectors_->is_settled()) return false;
  return stream.uniform() < favour(change);
}

bool BaryonLoops::passes_fugacity_test(Stream& stream) {
  rewritten_.clear();
  worm_.list_sites(rewritten_);
  return fugacity_->keeps_change(covering_, rewritten_, stream, [&] { worm_.undo(); });
}

void BaryonLoops::fill(int baryons) {
  baryon_number_ = covering_.fill_with_static_loops(baryons);
  sign_ = 1;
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
