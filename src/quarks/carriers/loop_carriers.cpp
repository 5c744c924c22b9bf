#include "quarks/carriers/loop_carriers.hpp"

namespace mdp::internal {

bool LoopCarriers::is_small_and_negative(Site start, int largest) {
  Loop loop{start};
  // A walk that meets an earlier one is on a loop that was given up as too long.
  for (Site site = start; loop.length < largest && seen_.at(site) == 0;) {
    seen_.add(site);
    const Direction out = covering_.arrows(site).out;
    ++loop.length;
    loop.fermion_sign *= phases_.step_sign(site, out);
    site = covering_.torus().neighbour(site, out);
    if (site == start) return sign_of_(loop) < 0;
  }
  return false;
}

int LoopCarriers::negative_through(std::span<const Site> sites, int largest) {
  seen_.clear();
  int count = 0;
  for (const Site site : sites)
    count += covering_.on_loop(site) && is_small_and_negative(site, largest) ? 1 : 0;
  return count;
}

void LoopCarriers::for_each(const Visit& visit) {
  for_each_loop(covering_, phases_, [&](const Loop& loop) {
    visit({loop.length, loop.length, loop.winding, sign_of_(loop), covering_.colours() > 1});
  });
}

}  // namespace mdp::internal
