#include "quarks/baryons/corner_flips.hpp"

namespace mdp::internal {

void CornerFlips::attempt(Phase /*phase*/, Stream& stream, Tally& tally) {
  // The sites that it may look at in a pass, on average, for each site that holds only monomers. The narrow
  // lattices that need it are smaller than this.
  constexpr double kLooksPerBareSite = 128;
  // A flip keeps these three counts, so tests on them cannot bias it.
  if (covering_.loop_sites() == 0 || covering_.monomer_count() < covering_.colours()) return;
  const Torus& torus = covering_.torus();
  std::size_t bare_sites = 0;
  torus.for_each_site([&](Site site) { bare_sites += covering_.word(site) == 0 ? 1 : 0; });
  if (stream.uniform() * static_cast<double>(torus.volume()) >=
      kLooksPerBareSite * static_cast<double>(bare_sites))
    return;
  // A corner is named by the site before it, which stays.
  torus.for_each_site([&](Site before) {
    if (!covering_.on_loop(before)) return;
    const Direction first = covering_.arrows(before).out;
    const Site corner = torus.neighbour(before, first);
    if (!covering_.on_loop(corner)) return;  // the loop has reached frozen links
    const Direction second = covering_.arrows(corner).out;
    if (axis_of(first) == axis_of(second) || !covering_.on_loop(torus.neighbour(corner, second))) return;
    ++tally.attempts;
    if (covering_.word(torus.neighbour(before, second)) != 0 || stream.uniform() < 0.5) return;
    const std::array sites = {before, corner, torus.neighbour(corner, second),
                              torus.neighbour(before, second)};
    if (!try_change(baryons_.fugacity(), covering_, sites, stream, [&] { flip(before, first, second); }))
      return;
    ++tally.accepted;
    // The phases around a plaquette multiply to −1.
    baryons_.account_for_loops(-1, 0);
  });
}

/// The loop takes the same two steps in the other order, so only its sign can change.
void CornerFlips::flip(Site before, Direction first, Direction second) {
  const Torus& torus = covering_.torus();
  const Site old_corner = torus.neighbour(before, first);
  const Site new_corner = torus.neighbour(before, second);
  const Site after = torus.neighbour(old_corner, second);
  covering_.set_arrows(before, {covering_.arrows(before).in, second});
  covering_.set_arrows(after, {opposite(first), covering_.arrows(after).out});
  covering_.set_word(old_corner, 0);
  covering_.set_word(new_corner, Covering::loop_word({opposite(second), first}));
}

}  // namespace mdp::internal
