#pragma once

#include <boost/align/aligned_allocator.hpp>
#include <cstdint>
#include <vector>

#include "core/torus.hpp"
#include "gauge/complex_field.hpp"

// Every link has one end on an odd site, so the odd sites and their 2d directions list each link once. All
// kernels of Hybrid Monte Carlo go through the links in that order. Site x has the place x/2 in its parity.
namespace mdp::internal::hmc {

/// A field holds one number of this many places in a row, and then their next number. It is filled up with
/// zeros to whole rows. That layout and the order of all sums are the same for any length of the vectors.
inline constexpr std::size_t kRow = 16;

template <class Real>
using Rows = std::vector<Real, boost::alignment::aligned_allocator<Real, sizeof(float) * kRow>>;

/// N complex numbers for each site of one parity.
using QuarkField = Rows<double>;
/// An N × N complex matrix for each odd site and direction.
using PackedLinks = Rows<double>;

/// Where a place's first number lies in a field with that many for each.
constexpr std::size_t offset_of(std::size_t place, std::size_t numbers) {
  return place / kRow * kRow * numbers + place % kRow;
}

struct OddSites {
  explicit OddSites(const Torus& torus) : directions(torus.directions()) {
    torus.for_each_site([&](Site site) {
      if (torus.sublattice(site) == 1) sites.push_back(site);
    });
  }

  /// With those that fill up the last row.
  [[nodiscard]] std::size_t places() const { return (sites.size() + kRow - 1) / kRow * kRow; }
  /// In a field with that many numbers for each link.
  [[nodiscard]] std::size_t link_offset(std::size_t place, Direction direction, std::size_t numbers) const {
    return offset_of(place, numbers * directions) + direction * numbers * kRow;
  }
  [[nodiscard]] std::size_t quark_numbers(int colours) const { return 2 * places() * colours; }
  [[nodiscard]] std::size_t link_numbers(int colours) const {
    return quark_numbers(colours) * colours * directions;
  }

  int directions;
  std::vector<Site> sites;
};

}  // namespace mdp::internal::hmc
