#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <map>
#include <span>
#include <type_traits>
#include <vector>

#include "gauge/hmc/odd_sites.hpp"

namespace mdp::internal::hmc {

/// How a vector of odd sites finds the sites at the ends of some paths. On any lattice those lie in a few
/// other vectors, most often in one, so that permuting their lanes is far cheaper than a gather.
template <class Real>
class Shuffles {
 public:
  using Lane = std::conditional_t<sizeof(Real) == sizeof(float), std::int32_t, std::int64_t>;
  /// The lane of the other vector that each lane takes, and the lane that each of those gives to; or −1.
  struct Pattern {
    std::array<Lane, kRow> takes;
    std::array<Lane, kRow> gives;
  };
  struct Piece {
    std::uint32_t place;  ///< the first of the other vector
    std::uint32_t pattern;
  };

  Shuffles(const Torus& torus, const OddSites& odd, std::size_t lanes,
           const std::vector<std::vector<Direction>>& paths)
      : paths_(paths.size()) {
    std::map<std::array<Lane, kRow>, std::uint32_t> known;
    for (std::size_t first = 0; first < odd.places(); first += lanes) {
      for (const std::vector<Direction>& path : paths) {
        for (const auto& [place, pattern] : patterns_of(torus, odd, first, lanes, path)) {
          const auto [entry, is_new] = known.try_emplace(pattern.takes, patterns_.size());
          if (is_new) patterns_.push_back(pattern);
          pieces_.push_back({place, entry->second});
        }
        starts_.push_back(static_cast<std::uint32_t>(pieces_.size()));
      }
    }
  }

  /// There is at least one.
  [[nodiscard]] std::span<const Piece> pieces(std::size_t vector, std::size_t path) const {
    const std::uint32_t* const start = &starts_[vector * paths_ + path];
    return {pieces_.data() + start[0], pieces_.data() + start[1]};
  }
  [[nodiscard]] const Pattern& pattern(const Piece& piece) const { return patterns_[piece.pattern]; }

 private:
  static std::map<std::uint32_t, Pattern> patterns_of(const Torus& torus, const OddSites& odd,
                                                      std::size_t first, std::size_t lanes,
                                                      const std::vector<Direction>& path) {
    Pattern none{};
    none.takes.fill(-1);
    none.gives.fill(-1);
    std::map<std::uint32_t, Pattern> found;
    for (std::size_t lane = 0; lane < lanes && first + lane < odd.sites.size(); ++lane) {
      Site end = odd.sites[first + lane];
      for (const Direction direction : path) end = torus.neighbour(end, direction);
      const std::size_t other = end.index() / 2 % lanes;
      Pattern& pattern = found.try_emplace(end.index() / 2 - other, none).first->second;
      pattern.takes[lane] = static_cast<Lane>(other);
      pattern.gives[other] = static_cast<Lane>(lane);
    }
    if (found.empty()) found.emplace(0, none);
    return found;
  }

  std::size_t paths_;
  std::vector<std::uint32_t> starts_ = {0};
  std::vector<Piece> pieces_;
  std::vector<Pattern> patterns_;
};

/// One step in each direction.
inline std::vector<std::vector<Direction>> single_steps(const Torus& torus) {
  std::vector<std::vector<Direction>> paths(torus.directions());
  for (Direction direction = 0; direction < torus.directions(); ++direction) paths[direction] = {direction};
  return paths;
}

/// To the far corner of each plaquette, by the lower axis first.
inline std::vector<std::vector<Direction>> diagonal_steps(const Torus& torus) {
  std::vector<std::vector<Direction>> paths;
  for (Direction second = 0; second < torus.directions(); ++second) {
    for (Direction first = 0; axis_of(first) < axis_of(second); ++first) paths.push_back({first, second});
  }
  return paths;
}

}  // namespace mdp::internal::hmc
