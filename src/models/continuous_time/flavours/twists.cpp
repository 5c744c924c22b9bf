#include "models/continuous_time/flavours/twists.hpp"

#include <limits>

namespace mdp::internal::continuous_time {

template <class Take>
void TwistedClusters::for_each_partner(Site site, const Take& take) const {
  const Torus& space = lines_.space();
  for (Direction first = 0; first < space.directions(); ++first) {
    const Site next = space.neighbour(site, first);
    if (lines_.is_negative(next)) {
      take(next);
    } else if (lines_.is_twisted(next)) {
      for (Direction second = 0; second < space.directions(); ++second) {
        if (const Site beyond = space.neighbour(next, second); lines_.is_negative(beyond)) take(beyond);
      }
    }
  }
}

Carrier TwistedClusters::cluster_of(Site start, int largest) {
  constexpr unsigned kTooLarge = 2;
  Carrier cluster{.is_exchange = true};
  members_.assign(1, start);
  marks_.add(start);
  bool is_too_large = false;
  for (std::size_t next = 0; next < members_.size() && !is_too_large; ++next) {
    const Site site = members_[next];
    cluster.sign = -cluster.sign;
    for_each_partner(site, [&](Site other) {
      is_too_large = is_too_large || (marks_.at(other) & kTooLarge) != 0;
      if (marks_.at(other) != 0) return;
      marks_.add(other);
      members_.push_back(other);
    });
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
    if (!lines_.is_negative(site) || marks_.at(site) != 0) return;
    const Carrier cluster = cluster_of(site, largest);
    count += cluster.sign < 0 && cluster.links <= largest ? 1 : 0;
  };
  marks_.clear();
  for (const Site site : sites) {
    look_at(site);
    for_each_partner(site, look_at);
  }
  return count;
}

void TwistedClusters::for_each(const Visit& visit) {
  marks_.clear();
  lines_.space().for_each_site([&](Site site) {
    if (lines_.is_negative(site) && marks_.at(site) == 0)
      visit(cluster_of(site, std::numeric_limits<int>::max()));
  });
}

}  // namespace mdp::internal::continuous_time
