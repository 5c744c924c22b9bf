#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace mdp::internal {

inline constexpr int kMaxDimensions = 4;
inline constexpr int kMaxDirections = 2 * kMaxDimensions;
/// The coordinates of this many sites always fit in half a Site.
inline constexpr std::size_t kMaxVolume = std::size_t{1} << 28;

/// 2ν is forward along axis ν, and 2ν + 1 is backward.
using Direction = int;

constexpr Direction forward(int axis) { return 2 * axis; }
constexpr Direction backward(int axis) { return 2 * axis + 1; }
constexpr Direction opposite(Direction direction) { return direction ^ 1; }
constexpr int axis_of(Direction direction) { return direction >> 1; }

constexpr int orientation(Direction direction) { return 1 - 2 * (direction & 1); }

/// A site's index in the low half of a word and its coordinates in the high half. One addition moves both,
/// so a neighbour costs neither a division nor a table the size of the lattice.
struct Site {
  std::uint64_t bits = 0;

  /// x₀ + L₀ (x₁ + L₁ (x₂ + …))
  [[nodiscard]] std::size_t index() const { return static_cast<std::uint32_t>(bits); }
  friend bool operator==(Site, Site) = default;
};

/// The link from site `origin` forward along `axis`.
struct Link {
  std::size_t origin;
  int axis;
};

/// How often a closed path goes around each axis.
using Winding = std::array<int, kMaxDimensions>;

/// A periodic lattice. The last axis is time.
class Torus {
 public:
  explicit Torus(std::vector<int> extents);

  [[nodiscard]] int dimensions() const { return dimensions_; }
  [[nodiscard]] int directions() const { return 2 * dimensions_; }
  [[nodiscard]] int time_axis() const { return dimensions_ - 1; }
  [[nodiscard]] const std::vector<int>& extents() const { return extents_; }
  [[nodiscard]] int extent(int axis) const { return extents_[axis]; }
  [[nodiscard]] std::size_t stride(int axis) const { return strides_[axis]; }
  [[nodiscard]] std::size_t volume() const { return volume_; }
  /// Around the time axis. The sites with the first indices lie on one each.
  [[nodiscard]] std::size_t lines() const { return strides_[time_axis()]; }

  [[nodiscard]] Site site(std::size_t index) const;

  /// A uniformly distributed site, from 64 random bits.
  [[nodiscard]] Site random_site(std::uint64_t random) const {
    __extension__ using Wide = unsigned __int128;
    Site site;
    for (int axis = 0; axis < dimensions_; ++axis) {
      const Wide scaled = Wide{random} * static_cast<std::uint32_t>(extents_[axis]);
      site.bits += static_cast<std::uint64_t>(scaled >> 64) * step_[forward(axis)];
      random = static_cast<std::uint64_t>(scaled);
    }
    return site;
  }

  [[nodiscard]] int coordinate(Site site, int axis) const {
    return static_cast<int>((site.bits & mask_[forward(axis)]) >> shift_[axis]);
  }

  /// 0 or 1: the parity of the sum of the coordinates.
  [[nodiscard]] int sublattice(Site site) const {
    std::uint64_t bits = 0;
    for (int axis = 0; axis < dimensions_; ++axis) bits |= parity_bit(axis);
    return __builtin_parityll(site.bits & bits);
  }

  /// The bit of a Site that is set where the coordinate along `axis` is odd.
  [[nodiscard]] std::uint64_t parity_bit(int axis) const { return std::uint64_t{1} << shift_[axis]; }

  /// Whether the step crosses the boundary.
  [[nodiscard]] bool wraps(Site site, Direction direction) const {
    return (site.bits & mask_[direction]) == edge_[direction];
  }

  [[nodiscard]] Site neighbour(Site site, Direction direction) const {
    // A mask, because a branch here would be mispredicted once in every L steps.
    const std::uint64_t wrapping = -static_cast<std::uint64_t>(wraps(site, direction));
    return {site.bits + step_[direction] + (wrap_[direction] & wrapping)};
  }

  [[nodiscard]] Link link(Site site, Direction direction) const {
    const std::array<Site, 2> ends = {site, neighbour(site, direction)};
    return {ends[direction & 1].index(), axis_of(direction)};
  }

  /// That many steps forward.
  [[nodiscard]] Site shifted(Site site, int axis, int steps) const {
    for (; steps > 0; --steps) site = neighbour(site, forward(axis));
    return site;
  }

  /// The steps forward in time from one site to the slice of another.
  [[nodiscard]] int time_between(Site from, Site to) const {
    const int steps = coordinate(to, time_axis()) - coordinate(from, time_axis());
    return steps < 0 ? steps + extents_.back() : steps;
  }

  /// The site with the next index, and after the last site the first.
  [[nodiscard]] Site next(Site current) const { return next_from(0, current); }

  /// Calls visit(site) in the order of the indices.
  template <class Visit>
  void for_each_site(Visit&& visit) const {
    const int length = extents_[0];
    const std::uint64_t step = step_[forward(0)];
    Site row;
    do {
      Site current = row;
      for (int x = 0; x < length; ++x, current.bits += step) visit(current);
      row = next_from(1, row);
    } while (row != Site{});
  }

 private:
  /// A step along `axis`, which carries over to the later ones.
  [[nodiscard]] Site next_from(int axis, Site current) const {
    for (; axis < dimensions_; ++axis) {
      if (!wraps(current, forward(axis))) return {current.bits + step_[forward(axis)]};
      current.bits += step_[forward(axis)] + wrap_[forward(axis)];
    }
    return current;
  }

  using PerDirection = std::array<std::uint64_t, kMaxDirections>;

  PerDirection mask_{};  // the bits of the axis's coordinate
  PerDirection edge_{};  // their value just before the boundary
  PerDirection step_{};  // what a step adds to a Site
  PerDirection wrap_{};  // what a step across the boundary adds besides
  std::array<int, kMaxDimensions> shift_{};
  std::array<std::size_t, kMaxDimensions> strides_{};
  std::vector<int> extents_;
  int dimensions_;
  std::size_t volume_ = 1;
};

}  // namespace mdp::internal
