#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/torus.hpp"
#include "models/qed/corner_states.hpp"
#include "quarks/covering.hpp"

namespace mdp::internal::qed {

/// Finds the plaquettes on which the loops of a one-colour covering may be able to move.
///
/// A current can go around a plaquette only if each corner holds a monomer, or has an arrow on one of the
/// plaquette's links. Such a plaquette is called open; with light fermions, one in twenty is in four
/// dimensions. All alternatives at a plaquette are open or none is, so a heatbath that leaves out the others
/// keeps detailed balance. It loses only moves of monomers and dimers, which the mesonic worm makes too.
class PlaquetteScan {
 public:
  static constexpr std::size_t kBytesPerSite = 4;

  explicit PlaquetteScan(const Covering& covering);

  /// Needed before run() whenever another move has changed the covering.
  void refresh();

  /// Calls visit(corners, plane, is_open) for each plaquette that is open when its turn comes, or has its bit
  /// set in also(index of its first corner). It returns whether it has changed the corners. The order is by
  /// site, and then by plane as in FluxField.
  template <class Also, class Visit>
  void run(const Also& also, const Visit& visit) {
    run_with<1>(0, also, visit);
  }
  /// Only the open plaquettes whose first corner lies on that sublattice.
  template <class Visit>
  void run_on_sublattice(int sublattice, const Visit& visit) {
    run_with<2>(
        sublattice, [](std::size_t /*site*/) { return 0U; }, visit);
  }

 private:
  /// Bit 8 c + p says that a site does not close the plaquette of plane p whose corner number c it is.
  using Roles = std::uint32_t;
  /// What a step forward along each axis adds to a Site.
  using Steps = std::array<std::uint64_t, kMaxDimensions>;

  template <int Stride, class Also, class Visit>
  void run_with(int sublattice, const Also& also, const Visit& visit) {
    const int dimensions = covering_.torus().dimensions();
    if (dimensions == 2) run_in<2, Stride>(sublattice, also, visit);
    if (dimensions == 3) run_in<3, Stride>(sublattice, also, visit);
    if (dimensions == 4) run_in<4, Stride>(sublattice, also, visit);
  }

  template <int Dimensions, int Stride, class Also, class Visit>
  void run_in(int sublattice, const Also& also, const Visit& visit) {
    const Torus& torus = covering_.torus();
    const std::size_t volume = torus.volume();
    const int length = torus.extent(0);
    const std::uint64_t along_row = torus.neighbour(Site{}, forward(0)).bits;
    int first = sublattice;  // of the row's sites
    for (Site row; true;) {
      Steps steps{};
      for (int axis = 1; axis < Dimensions; ++axis)
        steps[axis] = torus.neighbour(row, forward(axis)).bits - row.bits;
      Site site{row.bits + first * along_row};
      for (int x = first; x < length; x += Stride, site.bits += Stride * along_row) {
        steps[0] = x + 1 < length ? along_row : row.bits - site.bits;
        visit_site<Dimensions>(site, steps, also(site.index()), visit);
      }
      if (row.index() + length == volume) return;
      for (int axis = 1; axis < Dimensions; ++axis) {
        row.bits += steps[axis];
        first ^= Stride - 1;
        if (torus.coordinate(row, axis) != 0) break;
      }
    }
  }

  template <int Dimensions, class Visit>
  void visit_site(Site site, const Steps& steps, unsigned also, const Visit& visit) {
    unsigned open = open_planes<Dimensions>(site, steps);
    for (unsigned left = open | also; left != 0;) {
      const int plane = Dimensions == 2 ? 0 : std::countr_zero(left);
      const std::uint64_t mu = steps[axes_[plane][0]];
      const std::uint64_t nu = steps[axes_[plane][1]];
      const Corners corners = {site, Site{site.bits + mu}, Site{site.bits + mu + nu}, Site{site.bits + nu}};
      if (visit(corners, plane, ((open >> plane) & 1) != 0)) {
        for (const Site corner : corners) note(corner);
        if constexpr (Dimensions > 2) open = open_planes<Dimensions>(site, steps);
      }
      if constexpr (Dimensions == 2) return;
      left = (open | also) & (~1U << plane);
    }
  }

  /// A bit for each plane.
  template <int Dimensions>
  [[nodiscard]] unsigned open_planes(Site site, const Steps& steps) const {
    const auto roles_at = [&](std::uint64_t step) { return roles_[Site{site.bits + step}.index()]; };
    Roles found = roles_at(0) & 0xff;
    int plane = 0;
#pragma GCC unroll 4
    for (int mu = 0; mu < Dimensions; ++mu) {
#pragma GCC unroll 4
      for (int nu = mu + 1; nu < Dimensions; ++nu, ++plane) {
        found |= roles_at(steps[mu]) & (Roles{0x100} << plane);
        found |= roles_at(steps[mu] + steps[nu]) & (Roles{0x10000} << plane);
        found |= roles_at(steps[nu]) & (Roles{0x1000000} << plane);
      }
    }
    found &= found >> 16;
    return found & (found >> 8);
  }

  void note(Site site) {
    const Arrows arrows = covering_.arrows(site);
    roles_[site.index()] = roles_of_arrow_[arrows.in] | roles_of_arrow_[arrows.out];
  }

  const Covering& covering_;
  std::array<std::array<int, 2>, 6> axes_{};  // by plane
  std::array<Roles, Covering::kMissing + 1> roles_of_arrow_{};
  std::vector<Roles> roles_;
};

}  // namespace mdp::internal::qed
