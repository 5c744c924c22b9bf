#include "models/continuous_time/flavours/twists.hpp"

#include <limits>

namespace mdp::internal::continuous_time {

Carrier TwistedClusters::cluster_of(Site start, int largest) {
  constexpr unsigned kTooLarge = 2;
  const Torus& space = lines_.space();
  Carrier cluster{.is_exchange = true};
  members_.assign(1, start);
  marks_.add(start);
  bool is_too_large = false;
  for (std::size_t next = 0; next < members_.size() && !is_too_large; ++next) {
    const Site site = members_[next];
    cluster.sign *= lines_.is_negative(site) ? -1 : 1;
    for (Direction direction = 0; direction < space.directions(); ++direction) {
      const Site other = space.neighbour(site, direction);
      is_too_large = is_too_large || (marks_.at(other) & kTooLarge) != 0;
      if (!lines_.is_twisted(other) || marks_.at(other) != 0) continue;
      marks_.add(other);
      members_.push_back(other);
    }
    is_too_large = is_too_large || std::ssize(members_) > largest;
  }
  cluster.links = is_too_large ? largest + 1 : static_cast<int>(members_.size());
  // Its rest may be met from another start.
  for (std::size_t i = 0; is_too_large && i < members_.size(); ++i) marks_.add(members_[i], kTooLarge);
  return cluster;
}

int TwistedClusters::negative_through(std::span<const Site> sites, int largest) {
  int count = 0;
  const auto look_at = [&](Site site) {
    if (!lines_.is_twisted(site) || marks_.at(site) != 0) return;
    const Carrier cluster = cluster_of(site, largest);
    count += cluster.sign < 0 && cluster.links <= largest ? 1 : 0;
  };
  marks_.clear();
  for (const Site site : sites) {
    look_at(site);
    for (Direction direction = 0; direction < lines_.space().directions(); ++direction)
      look_at(lines_.space().neighbour(site, direction));
  }
  return count;
}

void TwistedClusters::for_each(const Visit& visit) {
  marks_.clear();
  lines_.space().for_each_site([&](Site site) {
    if (lines_.is_twisted(site) && marks_.at(site) == 0)
      visit(cluster_of(site, std::numeric_limits<int>::max()));
  });
}

}  // namespace mdp::internal::continuous_time
