#include "models/qed/flux/net_currents.hpp"

#include <limits>

namespace mdp::internal::qed {
namespace {

// The marks of a site.
constexpr unsigned kReached = 1;
constexpr unsigned kDone = 2;  // its carrier has been traced, or given up as too large
constexpr unsigned slot_mark(int flavour) { return 4U << flavour; }

}  // namespace

int NetCurrents::current(Site site, Direction direction) const {
  if (direction >= Covering::kNoArrow) return 0;
  int net = 0;
  for (const Covering* flavour : flavours_) {
    const auto [in, out] = flavour->arrows(site);
    net += static_cast<int>(out == direction) - static_cast<int>(in == direction);
  }
  return net;
}

std::optional<Carrier> NetCurrents::trace(Site start, int largest) {
  if (marks_.at(start) != 0 || !(flavours_[0]->on_loop(start) || flavours_[1]->on_loop(start)))
    return std::nullopt;
  Carrier carrier;
  bool is_small = true;
  sites_.assign(1, start);
  marks_.add(start, kReached);
  // The current is conserved, so following it reaches the whole carrier.
  for (std::size_t next = 0; next < sites_.size() && is_small; ++next) {
    const Site site = sites_[next];
    const std::array outs = {flavours_[0]->arrows(site).out, flavours_[1]->arrows(site).out};
    for (const Direction out : std::span(outs).first(outs[0] == outs[1] ? 1 : 2)) {
      const int net = current(site, out);
      if (net <= 0) continue;
      const Site onward = torus_.neighbour(site, out);
      carrier.winding[axis_of(out)] += torus_.wraps(site, out) ? net * orientation(out) : 0;
      is_small = ++carrier.links <= largest && is_small && (marks_.at(onward) & kDone) == 0;
      if (marks_.at(onward) == 0) sites_.push_back(onward);
      marks_.add(onward, kReached);
    }
  }
  for (const Site site : sites_) marks_.add(site, kDone);
  if (!is_small || carrier.links == 0) return std::nullopt;
  carrier.links_with_current = carrier.links;
  carrier.sign = sign();
  return carrier;
}

int NetCurrents::sign() {
  int product = 1;
  const auto step = [&](Site& site, int& flavour) {
    if (const Direction out = flavours_[flavour]->arrows(site).out; current(site, out) != 0) {
      product *= phases_.step_sign(site, out);
      site = torus_.neighbour(site, out);
    } else if (current(site, flavours_[flavour]->arrows(site).in) != 0) {
      product *= torus_.sublattice(site) == flavour ? 1 : -1;
      flavour = 1 - flavour;
    }
  };
  for (const Site start : sites_) {
    for (const int first : {0, 1}) {
      // A cycle of k slots has the parity of k − 1.
      int slots = 0;
      Site site = start;
      for (int flavour = first; (marks_.at(site) & slot_mark(flavour)) == 0; ++slots) {
        marks_.add(site, slot_mark(flavour));
        step(site, flavour);
      }
      product *= slots > 0 && slots % 2 == 0 ? -1 : 1;
    }
  }
  return product;
}

int NetCurrents::negative_through(std::span<const Site> sites, int largest) {
  marks_.clear();
  int count = 0;
  for (const Site site : sites) {
    const std::optional<Carrier> carrier = trace(site, largest);
    count += carrier && carrier->sign < 0 ? 1 : 0;
  }
  return count;
}

void NetCurrents::for_each(const Visit& visit) {
  marks_.clear();
  torus_.for_each_site([&](Site site) {
    if (const std::optional<Carrier> carrier = trace(site, std::numeric_limits<int>::max())) visit(*carrier);
  });
}

}  // namespace mdp::internal::qed
