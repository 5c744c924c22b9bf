#pragma once

#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include "core/archive.hpp"
#include "core/stream.hpp"
#include "core/torus.hpp"
#include "mdp/result.hpp"
#include "models/qed/flux/flux_weights.hpp"

namespace mdp::internal::qed {

/// Compact U(1) gauge theory in its dual form: an integer p of weight I_p(β) on each plaquette μ < ν. Its own
/// moves add closed surfaces, which keeps the boundary of p and so leaves all matter alone. Each draws +k and
/// −k equally often, and accepts by Metropolis.
class FluxField {
 public:
  /// An entry of the field, and what to add to it.
  using Change = std::pair<int*, int>;

  /// The axes of a site's cubes, of which three dimensions have the first.
  static constexpr std::array<std::array<int, 3>, 4> kCubes = {{{0, 1, 2}, {0, 1, 3}, {0, 2, 3}, {1, 2, 3}}};

  FluxField(const Torus& torus, double beta);

  static constexpr int planes_in(int dimensions) { return dimensions * (dimensions - 1) / 2; }
  static constexpr int cubes_in(int dimensions) { return dimensions == 4 ? 4 : dimensions - 2; }
  static constexpr std::size_t bytes_per_site(int dimensions) {
    return sizeof(int) * planes_in(dimensions) + 1;
  }

  /// Planes are numbered in the order 01, 02, …, 12, …. The order of the arguments does not matter.
  [[nodiscard]] int plane(int mu, int nu) const { return plane_of_[mu][nu]; }
  int& at(Site corner, int plane) { return fluxes_[corner.index() * planes_ + plane]; }
  [[nodiscard]] int at(Site corner, int plane) const { return fluxes_[corner.index() * planes_ + plane]; }
  [[nodiscard]] const std::vector<int>& fluxes() const { return fluxes_; }
  void restore(const std::vector<int>& fluxes) { fluxes_ = fluxes; }
  [[nodiscard]] const FluxWeights& weights() const { return weights_; }

  /// A bit for each plane, by the index of the plaquettes' first corner.
  [[nodiscard]] unsigned planes_with_flux(std::size_t corner) const {
    const int* const own = &fluxes_[corner * planes_];
    if (planes_ == planes_in(4) && (own[0] | own[1] | own[2] | own[3] | own[4] | own[5]) == 0) return 0;
    unsigned found = 0;
    for (std::size_t plane = 0; plane < planes_; ++plane)
      found |= static_cast<unsigned>(own[plane] != 0) << plane;
    return found;
  }

  /// The boundary of p on the link forward from `site`. The currents of the loops must cancel it.
  [[nodiscard]] int boundary(Site site, int axis) const;

  /// A Metropolis test of changes that a move of the loops needs. Entries may repeat.
  bool try_changes(std::vector<Change>& changes, Stream& stream) const;

  /// The six faces of every cube. A cube without flux accepts only if its uniform number is below (I₁/I₀)⁶,
  /// so the gap to the next such number is drawn in place of all those between.
  void update_cubes(Stream& stream, MoveCount& count);
  /// Every plane that spans the torus. Orientations that would hardly ever accept are tried only now and
  /// then, at random.
  void update_planes(Stream& stream, MoveCount& count);

  void archive(const Archive& archive) { archive.array("fluxes", std::span(fluxes_)); }

 private:
  void mark_cubes_beside(Site corner);
  /// `uniform` is the number that the Metropolis test compares with.
  bool update_cube(Site corner, const std::array<int, 3>& axes, double uniform, Stream& stream);
  bool update_plane(Site origin, int mu, int nu, Stream& stream);

  const Torus& torus_;
  FluxWeights weights_;
  std::size_t planes_;
  std::array<std::array<int, kMaxDimensions>, kMaxDimensions> plane_of_{};
  std::vector<int> fluxes_;
  std::array<unsigned, 4> faces_of_cube_{};  // a bit for each plane
  std::vector<std::uint8_t> marked_cubes_;   // during update_cubes, a bit for each cube that may have flux
};

}  // namespace mdp::internal::qed
