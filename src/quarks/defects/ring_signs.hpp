#pragma once

#include <array>

#include "quarks/defects/defects.hpp"

// The sign of the quarks' Grassmann fields on a ring of links, up to a factor that the ring cannot change.
// Call a leaving quark's field u and an arriving one's v.
namespace mdp::internal {

/// At one end of one or more frozen links.
struct Quarks {
  int leaving = 0;
  int arriving = 0;
};

constexpr int pairs_among(int count) { return count * (count - 1) / 2; }

/// A link's pairs u v, a along the ring and b against it, are first sorted into u^a v^b at its start and v^a
/// u^b at its end. At a site, the fields of the fixed links, the incoming one and the outgoing one are then
/// sorted into all u before all v, and those into pairs. The head of a baryon line counts as N fixed u, and
/// its tail as N fixed v.
inline int sign_of_sorting(Quarks fixed, Quarks in, Quarks out) {
  const int of_link =
      pairs_among(out.leaving) + pairs_among(out.arriving) + out.arriving * (out.leaving + out.arriving);
  const int of_site = (in.leaving + out.leaving) * (fixed.arriving + in.arriving) +
                      pairs_among(fixed.leaving + in.leaving + out.leaving);
  return 1 - 2 * ((of_link + of_site) % 2);
}

/// What else depends on the corners at which those ends are. `fixed` counts the quarks on each corner's other
/// links. The head and then the tail stand in front of all those, and have to be moved to their own sites;
/// and each site's fixed fields have to be moved to its fields on the ring.
inline int sign_of_ends(int colours, const std::array<int, 4>& fixed, const std::array<Defect, 4>& defects) {
  int flips = 0;
  int passed = 0;
  int tails = 0;
  int odd_sites = 0;
  for (std::size_t i = 0; i < 4; ++i) {
    flips += defects[i].is_head ? colours * (passed + tails) : 0;
    passed += fixed[i];
    flips += defects[i].is_tail ? colours * passed : 0;
    tails += defects[i].is_tail ? 1 : 0;
    odd_sites += (fixed[i] + (defects[i].is_head != defects[i].is_tail ? colours : 0)) % 2;
  }
  return 1 - 2 * ((flips + pairs_among(odd_sites)) % 2);
}

}  // namespace mdp::internal
