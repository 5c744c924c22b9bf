#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "core/archive.hpp"
#include "core/torus.hpp"
#include "models/qcd/tensors/star.hpp"
#include "quarks/covering.hpp"
#include "quarks/defects/defects.hpp"

namespace mdp::internal::qcd {

/// The plaquette from `origin` along the axes μ < ν.
struct Plaquette {
  Site origin;
  int mu = 0;
  int nu = 1;

  friend bool operator==(const Plaquette&, const Plaquette&) = default;
};

/// In the order of a walk around it.
inline std::array<Site, 4> corners_of(const Torus& torus, const Plaquette& plaquette) {
  const auto [origin, mu, nu] = plaquette;
  const Site second = torus.neighbour(origin, forward(mu));
  return {origin, second, torus.neighbour(second, forward(nu)), torus.neighbour(origin, forward(nu))};
}
/// From each of those to the next.
inline std::array<Direction, 4> steps_around(const Plaquette& plaquette) {
  return {forward(plaquette.mu), forward(plaquette.nu), backward(plaquette.mu), backward(plaquette.nu)};
}

/// The link from `origin` along `axis`, with a state for it.
struct LinkUpdate {
  Site origin;
  int axis;
  LinkState state;
};

/// An irrep on every plaquette and a state on every link. Links that no flux touches are kept by the covering
/// alone, as plain dimers and baryon loops, so that the moves of strong coupling act on them.
class ColourFlux {
 public:
  struct Excited {
    Plaquette plaquette;
    Irrep irrep;
    double dimension;
  };

  ColourFlux(Covering& covering, Group group);

  static constexpr int planes_in(int dimensions) { return dimensions * (dimensions - 1) / 2; }
  static std::size_t bytes_per_site(int dimensions);

  [[nodiscard]] const Torus& torus() const { return torus_; }
  [[nodiscard]] const Covering& covering() const { return covering_; }
  [[nodiscard]] Group group() const { return group_; }

  [[nodiscard]] std::size_t plaquettes() const { return places_.size(); }
  /// As in configurations.jsonl.
  [[nodiscard]] std::size_t index_of(const Plaquette& plaquette) const {
    return plaquette.origin.index() * planes_.size() + plane_of_[plaquette.mu][plaquette.nu];
  }
  [[nodiscard]] Plaquette plaquette_in(Site origin, std::size_t plane) const {
    return {origin, planes_[plane][0], planes_[plane][1]};
  }
  /// The one that has a corner at `site` between two directions of different axes.
  [[nodiscard]] Plaquette plaquette_at(Site site, Direction first, Direction second) const {
    for (const Direction direction : {first, second}) {
      const Site beside = torus_.neighbour(site, direction);
      site = orientation(direction) < 0 ? beside : site;
    }
    return {site, axis_of(std::min(first, second)), axis_of(std::max(first, second))};
  }

  [[nodiscard]] Irrep irrep(const Plaquette& plaquette) const {
    const std::uint32_t place = places_[index_of(plaquette)];
    return place == 0 ? Irrep() : excited_[place - 1].irrep;
  }
  /// Only an estimator has any, and it takes them out again.
  [[nodiscard]] const Defects& defects() const { return defects_; }
  /// The plaquettes that are not trivial, in no particular order.
  [[nodiscard]] const std::vector<Excited>& excited() const { return excited_; }

  [[nodiscard]] bool has_flux(Site site) const { return corners_[site.index()] != 0; }
  [[nodiscard]] bool has_flux(Site site, Direction direction) const {
    return joined_to(site, direction) != 0;
  }
  /// A bit for each direction that the corner of an excited plaquette joins to this one.
  [[nodiscard]] unsigned joined_to(Site site, Direction direction) const {
    return corners_[site.index()] >> (kMaxDirections * direction) & 0xff;
  }
  /// Whether an excited plaquette is the only flux on its four links.
  [[nodiscard]] bool is_isolated(const Plaquette& plaquette) const {
    const std::array sites = corners_of(torus_, plaquette);
    const std::array steps = steps_around(plaquette);
    for (std::size_t i = 0; i < 4; ++i) {
      if (!std::has_single_bit(joined_to(sites[i], steps[i]))) return false;
    }
    return true;
  }
  // Sets of a site's links have a bit for each direction.
  [[nodiscard]] unsigned frozen_links(Site site) const {
    // The product gathers one bit from each byte in the top one.
    constexpr Covering::Word kGather = 0x0102040810204080;
    return static_cast<unsigned>(((with_frozen_links(site) & Covering::kFrozenFlags) >> 6) * kGather >> 56);
  }
  /// Those links, and all that corners join to them.
  [[nodiscard]] unsigned joined_by_flux(Site site, unsigned links) const {
    for (unsigned unseen = has_flux(site) ? links : 0; unseen != 0;) {
      const unsigned more = joined_to(site, std::countr_zero(unseen)) & ~links;
      unseen = (unseen & (unseen - 1)) | more;
      links |= more;
    }
    return links;
  }
  /// Those that a change of these links has to know: the others are a singlet by themselves, which commutes.
  [[nodiscard]] unsigned links_needed(Site site, unsigned changed) const {
    const unsigned links = joined_by_flux(site, changed);
    const unsigned rest = frozen_links(site) & ~links;
    return rest != 0 && outflow(site, rest) != 0 ? links | rest : links;
  }
  /// The net number of quarks that leave through some links.
  [[nodiscard]] int outflow(Site site, unsigned links) const;

  [[nodiscard]] LinkState link(Site site, Direction direction) const {
    if (has_flux(site, direction)) return links_[link_index(site, direction)];
    const Covering::Word word = with_frozen_links(site);
    const auto leaving = static_cast<std::uint8_t>(Covering::dimers_in(word & Covering::kCounts, direction));
    // Without flux, a frozen link is a baryon's step.
    const auto arriving = static_cast<std::uint8_t>(
        (word & Covering::frozen(direction)) != 0 ? group_.colours - leaving : leaving);
    return orientation(direction) > 0 ? LinkState{leaving, arriving} : LinkState{arriving, leaving};
  }

  static constexpr unsigned kAllLinks = 0xff;
  /// Of those links, which corners join to no others. The `undecided` ones have no state, and nothing is
  /// `taken`.
  [[nodiscard]] Star star(Site site, unsigned links = kAllLinks, unsigned undecided = 0) const;
  /// The smallest star that a move of the `undecided` links needs, with the slots that the rest takes.
  [[nodiscard]] Star star_around(Site site, unsigned undecided) const;

  // After either of these, the links that they touch have no state until set_links() or the change back.
  void set_irrep(const Plaquette& plaquette, Irrep irrep);
  void set_defect(Site site, const Defect& defect);
  /// `ends` are the sites of those links.
  void set_links(const std::vector<LinkUpdate>& links, std::span<const Site> ends);

  /// From here on, remembers what roll_back() needs to come back to this state.
  void begin_trial() { is_trial_ = true; }
  [[nodiscard]] bool is_trial() const { return is_trial_; }
  void roll_back();
  /// A moment in a trial, to which it can go back and then go on.
  using Mark = std::array<std::size_t, 3>;
  [[nodiscard]] Mark mark() const { return {old_words_.size(), old_links_.size(), old_irreps_.size()}; }
  void roll_back_to(Mark mark);
  /// Ends a trial, and keeps its changes.
  void keep();
  /// For a long trial: it forgets all but the oldest of each thing's values, once there are many.
  void shorten_trial();
  /// Puts the same excited plaquettes back in an earlier order, on which the chain's next draws depend.
  void reorder(const std::vector<Excited>& excited);

  /// Throws unless the covering and the tables by site agree with the plaquettes and the links.
  void check() const;
  /// After the covering.
  void archive(const Archive& archive);

 private:
  /// The site's word, with a loop in the form that frozen links have.
  [[nodiscard]] Covering::Word with_frozen_links(Site site) const {
    if (!covering_.on_loop(site)) return covering_.word(site);
    const auto [in, out] = covering_.arrows(site);
    return Covering::frozen(in) | Covering::frozen(out) | group_.colours * Covering::dimer(out);
  }
  [[nodiscard]] std::size_t link_index(Site site, Direction direction) const {
    const Link own = torus_.link(site, direction);
    return own.origin * torus_.dimensions() + own.axis;
  }
  void mark_corner(Site site, Direction first, Direction second, bool is_excited);
  void write_end(Site site, Direction direction, LinkState state);
  [[nodiscard]] Covering::Word settled_word(Site site) const;

  Covering& covering_;
  const Torus& torus_;
  Group group_;
  Irrep fundamental_;
  std::vector<std::array<int, 2>> planes_;
  std::array<std::array<std::size_t, kMaxDimensions>, kMaxDimensions> plane_of_{};
  std::vector<std::uint32_t> places_;  // by plaquette: 1 + its place in excited_, or 0
  std::vector<Excited> excited_;
  std::vector<std::uint64_t> corners_;  // by site: bit 8δ + δ′ for flux between the directions δ and δ′
  std::vector<LinkState> links_;        // valid where there is flux
  Defects defects_;

  bool is_trial_ = false;
  std::size_t shortened_to_ = 0;
  std::vector<std::pair<Site, Covering::Word>> old_words_;
  std::vector<std::pair<std::size_t, LinkState>> old_links_;
  std::vector<std::pair<Plaquette, Irrep>> old_irreps_;
};

}  // namespace mdp::internal::qcd
