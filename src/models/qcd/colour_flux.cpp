#include "models/qcd/colour_flux.hpp"

#include <algorithm>
#include <bit>
#include <unordered_set>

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
      fundamental_(Irrep::fundamental(group)),
      places_(torus_.volume() * planes_in(torus_.dimensions())),
      corners_(torus_.volume()),
      links_(torus_.volume() * torus_.dimensions()),
      defects_(torus_) {
  for (int mu = 0; mu < torus_.dimensions(); ++mu) {
    for (int nu = mu + 1; nu < torus_.dimensions(); ++nu) {
      plane_of_[mu][nu] = planes_.size();
      planes_.push_back({mu, nu});
    }
  }
}

std::size_t ColourFlux::bytes_per_site(int dimensions) {
  return planes_in(dimensions) * (sizeof(std::uint32_t) + sizeof(Excited)) + sizeof(std::uint64_t) +
         dimensions * sizeof(LinkState) + Defects::kBytesPerSite;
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
    // The corner may be a static quark's alone.
    const std::uint32_t place =
        second != opposite(first) ? places_[index_of(plaquette_at(site, first, second))] : 0;
    if (place == 0) continue;
    const Excited& own = excited_[place - 1];
    star.dimension *= own.dimension;
    if ((links >> first & 1) != 0)
      star.corners.push_back(
          {static_cast<std::uint8_t>(first), static_cast<std::uint8_t>(second), false, own.irrep});
  }
  if (const Defect defect = defects_.at(site); defect.has_colour() && (links >> defect.in & 1) != 0)
    star.corners.push_back(
        {static_cast<std::uint8_t>(defect.in), static_cast<std::uint8_t>(defect.out), true, fundamental_});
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
  const Defect defect = defects_.at(site);
  around.taken = Covering::taken_slots(others) + defect.blocked;
  around.is_tail = defect.is_tail;
  around.is_head = defect.is_head;
  return around;
}

void ColourFlux::mark_corner(Site site, Direction first, Direction second, bool is_excited) {
  const std::uint64_t bits = std::uint64_t{1} << (kMaxDirections * first + second) |
                             std::uint64_t{1} << (kMaxDirections * second + first);
  const Defect defect = defects_.at(site);
  const bool has_static_quark =
      (defect.in == first && defect.out == second) || (defect.in == second && defect.out == first);
  corners_[site.index()] =
      is_excited || has_static_quark ? corners_[site.index()] | bits : corners_[site.index()] & ~bits;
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

void ColourFlux::set_defect(Site site, const Defect& defect) {
  const Defect old = defects_.at(site);
  defects_.set(site, defect);
  for (const Defect& own : {old, defect}) {
    if (own.has_colour())
      mark_corner(site, own.in, own.out,
                  own.in != opposite(own.out) && !irrep(plaquette_at(site, own.in, own.out)).is_trivial());
  }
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
  return has_flux(site) || defects_.at(site).is_tail ? word | Covering::kCurrentFlag
                                                     : Covering::loop_word(arrows);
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
  roll_back_to({});
  is_trial_ = false;
  shortened_to_ = 0;
}

void ColourFlux::roll_back_to(Mark mark) {
  is_trial_ = false;
  for (; old_words_.size() > mark[0]; old_words_.pop_back())
    covering_.set_word(old_words_.back().first, old_words_.back().second);
  for (; old_links_.size() > mark[1]; old_links_.pop_back())
    links_[old_links_.back().first] = old_links_.back().second;
  for (; old_irreps_.size() > mark[2]; old_irreps_.pop_back())
    set_irrep(old_irreps_.back().first, old_irreps_.back().second);
  is_trial_ = true;
}

void ColourFlux::keep() {
  is_trial_ = false;
  old_words_.clear();
  old_links_.clear();
  old_irreps_.clear();
}

void ColourFlux::shorten_trial() {
  constexpr std::size_t kShortTrial = 1 << 16;
  if (old_words_.size() < kShortTrial + 2 * shortened_to_) return;
  const auto keep_oldest = [](auto& log, const auto& key_of) {
    std::unordered_set<std::size_t> seen;
    std::erase_if(log, [&](const auto& entry) { return !seen.insert(key_of(entry.first)).second; });
  };
  keep_oldest(old_words_, [](Site site) { return site.index(); });
  keep_oldest(old_links_, [](std::size_t link) { return link; });
  keep_oldest(old_irreps_, [&](const Plaquette& plaquette) { return index_of(plaquette); });
  shortened_to_ = old_words_.size();
}

void ColourFlux::reorder(const std::vector<Excited>& excited) {
  excited_ = excited;
  for (std::size_t i = 0; i < excited_.size(); ++i)
    places_[index_of(excited_[i].plaquette)] = static_cast<std::uint32_t>(i + 1);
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
