#include "models/qcd/colour_flux.hpp"

#include <algorithm>
#include <bit>

#include "core/invariant.hpp"

namespace mdp::internal::qcd {
namespace {

using Word = Covering::Word;

/// The bits 8δ + δ′ with δ < δ′.
constexpr std::uint64_t kOrderedCorners = 0x0080c0e0f0f8fcfe;

}  // namespace

ColourFlux::ColourFlux(Covering& covering, Group group)
    : covering_(covering),
      torus_(covering.torus()),
      group_(group),
      places_(torus_.volume() * planes_in(torus_.dimensions())),
      corners_(torus_.volume()),
      links_(torus_.volume() * torus_.dimensions()) {
  for (int mu = 0; mu < torus_.dimensions(); ++mu) {
    for (int nu = mu + 1; nu < torus_.dimensions(); ++nu) {
      plane_of_[mu][nu] = planes_.size();
      planes_.push_back({mu, nu});
    }
  }
}

std::size_t ColourFlux::bytes_per_site(int dimensions) {
  return planes_in(dimensions) * (sizeof(std::uint32_t) + sizeof(Excited)) + sizeof(std::uint64_t) +
         dimensions * sizeof(LinkState);
}

int ColourFlux::outflow(Site site, unsigned links) const {
  int quarks = 0;
  for (; links != 0; links &= links - 1) {
    const Direction direction = std::countr_zero(links);
    const LinkState state = link(site, direction);
    quarks += state.leaving(direction) - state.arriving(direction);
  }
  return quarks;
}

Star ColourFlux::star(Site site, unsigned links, unsigned undecided) const {
  Star star;
  for (std::uint64_t bits = corners_[site.index()] & kOrderedCorners; bits != 0; bits &= bits - 1) {
    const Direction first = std::countr_zero(bits) / kMaxDirections;
    const Direction second = std::countr_zero(bits) % kMaxDirections;
    Irrep irrep = polyakov_loop_;
    if (second != opposite(first)) {
      const Excited& own = excited_[places_[index_of(plaquette_at(site, first, second))] - 1];
      irrep = own.irrep;
      star.dimension *= own.dimension;
    }
    if ((links >> first & 1) != 0)
      star.corners.push_back({static_cast<std::uint8_t>(first), static_cast<std::uint8_t>(second), irrep});
  }
  for (unsigned bits = frozen_links(site) & links & ~undecided; bits != 0; bits &= bits - 1)
    star.links[std::countr_zero(bits)] = link(site, std::countr_zero(bits));
  return star;
}

Star ColourFlux::star_around(Site site, unsigned undecided) const {
  const unsigned links = links_needed(site, undecided);
  Word others = with_frozen_links(site) & Covering::kCounts;
  for (unsigned bits = links; bits != 0; bits &= bits - 1)
    others &= ~(0xff * Covering::dimer(std::countr_zero(bits)));
  Star around = star(site, links, undecided);
  around.taken = Covering::taken_slots(others);
  return around;
}

void ColourFlux::mark_corner(Site site, Direction first, Direction second, bool is_excited) {
  const std::uint64_t bits = std::uint64_t{1} << (kMaxDirections * first + second) |
                             std::uint64_t{1} << (kMaxDirections * second + first);
  corners_[site.index()] = is_excited ? corners_[site.index()] | bits : corners_[site.index()] & ~bits;
}

void ColourFlux::set_irrep(const Plaquette& plaquette, Irrep irrep) {
  if (is_trial_) old_irreps_.emplace_back(plaquette, this->irrep(plaquette));
  std::uint32_t& place = places_[index_of(plaquette)];
  const Excited own{plaquette, irrep, irrep.dimension(group_.colours)};
  if (place != 0) excited_[place - 1] = own;
  if ((place == 0) == irrep.is_trivial()) return;
  if (place == 0) {
    excited_.push_back(own);
    place = static_cast<std::uint32_t>(excited_.size());
  } else {
    excited_[place - 1] = excited_.back();
    places_[index_of(excited_.back().plaquette)] = place;
    excited_.pop_back();
    place = 0;
  }
  const std::array sites = corners_of(torus_, plaquette);
  const std::array steps = steps_around(plaquette);
  for (std::size_t i = 0; i < 4; ++i)
    mark_corner(sites[i], steps[i], opposite(steps[(i + 3) % 4]), place != 0);
}

void ColourFlux::set_polyakov_loop(Site site, Irrep irrep) {
  polyakov_loop_ = irrep;
  const Direction later = forward(torus_.time_axis());
  for (int t = 0; t < torus_.extents().back(); ++t, site = torus_.neighbour(site, later))
    mark_corner(site, later, opposite(later), !irrep.is_trivial());
}

void ColourFlux::write_end(Site site, Direction direction, LinkState state) {
  if (is_trial_) old_words_.emplace_back(site, covering_.word(site));
  const Word others = with_frozen_links(site) & ~(0xff * Covering::dimer(direction));
  covering_.set_word(site,
                     others | state.leaving(direction) * Covering::dimer(direction) |
                         (state.is_frozen(has_flux(site, direction)) ? Covering::frozen(direction) : 0));
}

/// The word as the covering's moves expect it: a loop's where there is no flux, and else with its flag.
Word ColourFlux::settled_word(Site site) const {
  Arrows arrows{Covering::kNoArrow, Covering::kNoArrow};
  for (unsigned bits = frozen_links(site); bits != 0; bits &= bits - 1) {
    const Direction direction = std::countr_zero(bits);
    const LinkState state = link(site, direction);
    if (state.leaving(direction) > state.arriving(direction)) arrows.out = direction;
    if (state.leaving(direction) < state.arriving(direction)) arrows.in = direction;
  }
  const Word word = covering_.word(site) & ~Covering::kCurrentFlag;
  if (arrows.out == Covering::kNoArrow) return word;
  return has_flux(site) ? word | Covering::kCurrentFlag : Covering::loop_word(arrows);
}

void ColourFlux::set_links(const std::vector<LinkUpdate>& links, std::span<const Site> ends) {
  for (const auto& [origin, axis, state] : links) {
    const std::size_t index = link_index(origin, forward(axis));
    if (is_trial_) old_links_.emplace_back(index, links_[index]);
    links_[index] = state;
    write_end(origin, forward(axis), state);
    write_end(torus_.neighbour(origin, forward(axis)), backward(axis), state);
  }
  for (const Site site : ends) covering_.set_word(site, settled_word(site));
}

void ColourFlux::roll_back() {
  is_trial_ = false;
  for (; !old_words_.empty(); old_words_.pop_back())
    covering_.set_word(old_words_.back().first, old_words_.back().second);
  for (; !old_links_.empty(); old_links_.pop_back())
    links_[old_links_.back().first] = old_links_.back().second;
  for (; !old_irreps_.empty(); old_irreps_.pop_back())
    set_irrep(old_irreps_.back().first, old_irreps_.back().second);
}

void ColourFlux::keep() {
  is_trial_ = false;
  old_words_.clear();
  old_links_.clear();
  old_irreps_.clear();
}

void ColourFlux::check() const {
  torus_.for_each_site([&](Site site) {
    require_invariant(
        has_flux(site) == covering_.has_frozen_links(site) && covering_.word(site) == settled_word(site),
        "just the sites that flux touches have frozen links");
    for (Direction direction = 0; direction < torus_.directions(); ++direction) {
      const LinkState state = link(site, direction);
      const bool is_frozen = (frozen_links(site) >> direction & 1) != 0;
      require_invariant(state == link(torus_.neighbour(site, direction), opposite(direction)) &&
                            state.leaving(direction) == covering_.quarks(site, direction) &&
                            is_frozen == state.is_frozen(has_flux(site, direction)),
                        "both ends of a link agree with its state");
    }
  });
}

void ColourFlux::archive(const Archive& archive) {
  // For each excited plaquette: its index, its highest weight, and the states of its four links.
  const std::size_t width = 1 + group_.colours + 4 * 3;
  const auto links_of = [&](const Plaquette& plaquette) {
    const auto [origin, mu, nu] = plaquette;
    return std::array{link_index(origin, forward(mu)), link_index(origin, forward(nu)),
                      link_index(torus_.neighbour(origin, forward(nu)), forward(mu)),
                      link_index(torus_.neighbour(origin, forward(mu)), forward(nu))};
  };
  std::vector<std::int64_t> rows;
  for (const auto& [plaquette, irrep, dimension] : excited_) {
    rows.push_back(static_cast<std::int64_t>(index_of(plaquette)));
    const Weight highest = irrep.highest_weight(group_.colours);
    rows.insert(rows.end(), highest.begin(), highest.begin() + group_.colours);
    for (const std::size_t index : links_of(plaquette))
      rows.insert(rows.end(), {links_[index].along, links_[index].against, links_[index].invariant});
  }
  archive.list("plaquettes", rows);
  if (!archive.is_loading()) return;

  archive.require(rows.size() % width == 0, "whole plaquettes");
  while (!excited_.empty()) set_irrep(Plaquette(excited_.back().plaquette), {});
  for (auto next = rows.begin(); next != rows.end();) {
    const auto index = static_cast<std::size_t>(*next++);
    archive.require(index < plaquettes(), "plaquettes within the lattice");
    const Plaquette plaquette = plaquette_in(torus_.site(index / planes_.size()), index % planes_.size());
    Weight highest{};
    for (int i = 0; i < group_.colours; ++i) highest[i] = static_cast<std::int16_t>(*next++);
    const Irrep own(group_, highest);
    archive.require(own.highest_weight(group_.colours) == highest, "highest weights");
    set_irrep(plaquette, own);
    for (const std::size_t link : links_of(plaquette)) {
      links_[link] = {static_cast<std::uint8_t>(next[0]), static_cast<std::uint8_t>(next[1]),
                      static_cast<std::uint16_t>(next[2])};
      next += 3;
    }
  }
}

}  // namespace mdp::internal::qcd
