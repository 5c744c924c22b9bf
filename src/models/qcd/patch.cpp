#include "models/qcd/patch.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace mdp::internal::qcd {

void Patch::clear() {
  sites_.clear();
  links_.clear();
}

Patch::End& Patch::end_at(Site site) {
  std::uint32_t& place = places_[site.index()];
  if (place >= sites_.size() || sites_[place].site != site) {
    place = static_cast<std::uint32_t>(sites_.size());
    sites_.push_back({site});
  }
  return sites_[place];
}

bool Patch::add(Site site, Direction direction) {
  unsigned& inside = end_at(site).inside;
  if ((inside >> direction & 1) != 0) return false;
  inside |= 1U << direction;
  const Site other = torus_.neighbour(site, direction);
  end_at(other).inside |= 1U << opposite(direction);
  links_.push_back({orientation(direction) > 0 ? site : other, axis_of(direction), {}});
  return true;
}

int Patch::sign(const ColourFlux& flux, const StaggeredPhases& phases, Tensors& tensors, Rest rest) {
  const int colours = flux.group().colours;
  slots_.resize(sites_.size());
  targets_.resize(colours * sites_.size());
  int flips = 0;
  std::array<int, 2> next{};
  for (std::size_t i = 0; i < sites_.size(); ++i) {
    const auto [site, inside] = sites_[i];
    const unsigned frozen = flux.frozen_links(site);
    const unsigned present = rest == Rest::kAbsent ? inside : flux.links_needed(site, inside);
    // Without flux the amplitude is 1.
    if (flux.has_flux(site) && tensors.amplitude(flux.star(site, present)) < 0) ++flips;
    const std::array<int, 2> first = next;
    int free_slots = colours;
    for (unsigned bits = frozen & present; bits != 0; bits &= bits - 1) {
      const Direction direction = std::countr_zero(bits);
      const LinkState state = flux.link(site, direction);
      free_slots -= state.leaving(direction);
      if ((inside >> direction & 1) == 0) {
        flips += state.leaving(direction) * (next[0] - first[0]) +
                 state.arriving(direction) * (next[1] - first[1]);
        continue;
      }
      slots_[i][direction] = next;
      next = {next[0] + state.leaving(direction), next[1] + state.arriving(direction)};
    }
    for (; free_slots > 0; --free_slots) targets_[next[0]++] = next[1]++;
  }

  for (const LinkUpdate& own : links_) {
    const Direction along = forward(own.axis);
    const LinkState state = flux.link(own.origin, along);
    if (!state.is_frozen(flux.has_flux(own.origin, along))) continue;
    const std::array<int, 2>& here = slots_[place_of(own.origin)][along];
    const std::array<int, 2>& there = slots_[place_of(torus_.neighbour(own.origin, along))][opposite(along)];
    for (int i = 0; i < state.along; ++i) targets_[here[0] + i] = there[1] + i;
    for (int i = 0; i < state.against; ++i) targets_[there[0] + i] = here[1] + i;
    flips += phases.step_sign(own.origin, along) < 0 ? state.along : state.against;
  }
  for (int slot = 0; slot < next[0]; ++slot) {
    for (; targets_[slot] != slot; ++flips) std::swap(targets_[slot], targets_[targets_[slot]]);
  }
  return 1 - 2 * (flips % 2);
}

}  // namespace mdp::internal::qcd
