#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "core/torus.hpp"

namespace mdp::internal {

/// Eight bits for each site, which can all be cleared at no cost.
class SiteMarks {
 public:
  static constexpr std::size_t kBytesPerSite = sizeof(std::uint32_t);

  explicit SiteMarks(const Torus& torus) : marks_(torus.volume()) {}

  void clear() {
    round_ += kBits + 1;
    if (round_ == 0) std::fill(marks_.begin(), marks_.end(), 0);
  }
  [[nodiscard]] unsigned at(Site site) const {
    const std::uint32_t mark = marks_[site.index()];
    return (mark & ~kBits) == round_ ? mark & kBits : 0;
  }
  void add(Site site, unsigned bits = 1) { marks_[site.index()] = round_ | at(site) | bits; }

 private:
  static constexpr std::uint32_t kBits = 0xff;

  std::vector<std::uint32_t> marks_;  // the round in which a mark was made, and then its bits
  std::uint32_t round_ = 0;
};

}  // namespace mdp::internal
