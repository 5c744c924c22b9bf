#pragma once

#include <array>

// With two flavours each colour of a site is a ring of four fermion modes: u, a hole in ū, d, and a hole in
// d̄. A step moves one fermion from one mode to another.
namespace mdp::internal::continuous_time::steps {

inline constexpr int kModes = 4;
inline constexpr int kCount = 12;
inline constexpr int kNone = -1;

/// Each family has four steps. An even step is E_ij, and the next is its adjoint. Stored chains rely on their
/// order.
enum class Family {
  kNeutral,  ///< the mesons uū and dd̄, which the mass makes too
  kCharged,  ///< the mesons dū and ud̄
  kIsospin   ///< these turn d into u across the ring. They are not in H, and only a worm's ends make them.
};
inline constexpr int kInFamily = 4;

inline constexpr std::array<int, kCount> kTo = {0, 1, 2, 3, 2, 1, 0, 3, 0, 2, 1, 3};

constexpr int adjoint(int step) { return step ^ 1; }
constexpr int to(int step) { return kTo[step]; }
constexpr int from(int step) { return kTo[adjoint(step)]; }
constexpr Family family(int step) { return static_cast<Family>(step / kInFamily); }
constexpr int first_of(Family family) { return kInFamily * static_cast<int>(family); }
/// What a meson's step adds to S^z.
constexpr int change(int step) { return 1 - 2 * (step % 2); }
/// What a step adds to the isospin.
constexpr int isospin(int step) { return from(step) / 2 - to(step) / 2; }
/// Whether it is between the modes 3 and 0, where it has the sign (−1)^B.
constexpr bool crosses_seam(int step) { return step / 2 == 3; }

/// The one step that changes the occupations as those two do together, if there is one.
constexpr int sum(int first, int second) {
  for (int step = 0; step < kCount; ++step) {
    if (from(step) == from(first) && to(first) == from(second) && to(step) == to(second)) return step;
    if (from(step) == from(second) && to(second) == from(first) && to(step) == to(first)) return step;
  }
  return kNone;
}

}  // namespace mdp::internal::continuous_time::steps
