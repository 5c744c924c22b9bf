#include "models/continuous_time/flavours/twists.hpp"

#include <algorithm>

namespace mdp::internal::continuous_time {
namespace {

/// Larger ones gain little, and the search for their ends takes time.
constexpr std::size_t kLargestPatch = 48;

// The marks.
constexpr unsigned kInPatch = 1;
constexpr unsigned kInLargePatch = 2;
constexpr unsigned kInCarrier = 4;

}  // namespace

bool TwistedClusters::find_patch(Site start) {
  const Torus& space = lines_.space();
  members_.assign(1, start);
  marks_.add(start, kInPatch);
  bool is_large = false;
  for (std::size_t next = 0; next < members_.size() && !is_large; ++next) {
    for (Direction direction = 0; direction < space.directions(); ++direction) {
      const Site other = space.neighbour(members_[next], direction);
      if (!lines_.is_twisted(other)) continue;
      is_large = is_large || (marks_.at(other) & kInLargePatch) != 0;
      if ((marks_.at(other) & kInPatch) != 0) continue;
      marks_.add(other, kInPatch);
      members_.push_back(other);
    }
    is_large = is_large || members_.size() > kLargestPatch;
  }
  // Its rest may be met from another start.
  for (std::size_t i = 0; is_large && i < members_.size(); ++i) marks_.add(members_[i], kInLargePatch);
  return !is_large;
}

std::optional<Carrier> TwistedClusters::take_carrier(Site start) {
  if (!lines_.is_negative(start) || (marks_.at(start) & kInCarrier) != 0) return std::nullopt;
  if ((marks_.at(start) & kInLargePatch) == 0 && find_patch(start)) {
    std::erase_if(members_, [&](Site site) { return !lines_.is_negative(site); });
    for (const Site site : members_) marks_.add(site, kInCarrier);
  } else {
    members_.assign(1, start);
    marks_.add(start, kInCarrier);
    for (std::size_t next = 0; next < members_.size(); ++next) {
      for (Direction direction = 0; direction < lines_.space().directions(); ++direction) {
        const Site other = lines_.space().neighbour(members_[next], direction);
        if (!lines_.is_negative(other) || (marks_.at(other) & kInCarrier) != 0) continue;
        marks_.add(other, kInCarrier);
        members_.push_back(other);
      }
    }
  }
  Carrier carrier{.is_exchange = true};
  carrier.links = static_cast<int>(members_.size());
  carrier.sign = carrier.links % 2 == 0 ? 1 : -1;
  return carrier;
}

std::optional<int> TwistedClusters::negative_in_small_patches(std::span<const Site> sites, int largest) {
  marks_.clear();
  int count = 0;
  const auto add = [&](Site start) {
    if (!lines_.is_twisted(start) || marks_.at(start) != 0) return true;
    if (!find_patch(start)) return false;
    const auto size = std::ranges::count_if(members_, [&](Site site) { return lines_.is_negative(site); });
    count += size % 2 != 0 && size <= largest ? 1 : 0;
    return true;
  };
  for (const Site site : sites) {
    if (!add(site)) return std::nullopt;
    for (Direction direction = 0; !lines_.is_twisted(site) && direction < lines_.space().directions();
         ++direction) {
      if (!add(lines_.space().neighbour(site, direction))) return std::nullopt;
    }
  }
  return count;
}

int TwistedClusters::negative_through(std::span<const Site> sites, int largest) {
  if (const std::optional<int> count = negative_in_small_patches(sites, largest)) return *count;
  // The sites may join a patch beside them to a large one, which changes all of its carriers. The patches are
  // found without the sites, so that they are the same before and after a change.
  starts_.assign(sites.begin(), sites.end());
  marks_.clear();
  for (const Site site : sites) marks_.add(site, kInPatch);
  for (const Site site : sites) {
    for (Direction direction = 0; direction < lines_.space().directions(); ++direction) {
      const Site other = lines_.space().neighbour(site, direction);
      if (!lines_.is_twisted(other)) continue;
      starts_.push_back(other);
      if (marks_.at(other) == 0 && find_patch(other))
        starts_.insert(starts_.end(), members_.begin() + 1, members_.end());
    }
  }
  marks_.clear();
  return static_cast<int>(std::ranges::count_if(starts_, [&](Site start) {
    const std::optional<Carrier> carrier = take_carrier(start);
    return carrier && carrier->sign < 0 && carrier->links <= largest;
  }));
}

void TwistedClusters::for_each(const Visit& visit) {
  marks_.clear();
  lines_.space().for_each_site([&](Site site) {
    if (const std::optional<Carrier> carrier = take_carrier(site)) visit(*carrier);
  });
}

}  // namespace mdp::internal::continuous_time
