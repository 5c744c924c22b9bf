#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/archive.hpp"
#include "core/torus.hpp"
#include "models/qcd/tensors/star.hpp"
#include "quarks/covering.hpp"

namespace mdp::internal::qcd {

/// The plaquette from `origin` along the axes μ < ν.
struct Plaquette {
  Site origin;
  int mu = 0;
  int nu = 1;

  friend bool operator==(const Plaquette&, const Plaquette&) = default;
};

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
  };

  /// A site's star, and its plain dimers.
  struct Surroundings {
    /// Gives a state to a link that was left out.
    void decide(Direction direction, LinkState state) {
      if (state.is_frozen(star.has_flux(direction))) {
        star.links[direction] = state;
      } else {
        dimers += state.along;
      }
    }

    Star star;
    int dimers = 0;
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
  [[nodiscard]] Plaquette plaquette_at(Site site, Direction first, Direction second) const;

  [[nodiscard]] Irrep irrep(const Plaquette& plaquette) const {
    const std::uint32_t place = places_[index_of(plaquette)];
    return place == 0 ? Irrep() : excited_[place - 1].irrep;
  }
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
  /// A bit for each direction.
  [[nodiscard]] unsigned frozen_links(Site site) const;
  [[nodiscard]] LinkState link(Site site, Direction direction) const;
  /// Without the links in the directions whose bits are in `left_out`.
  [[nodiscard]] Surroundings surroundings(Site site, unsigned left_out = 0) const;

  // After either of these, the links that they touch have no state until set_links() or the change back.
  void set_irrep(const Plaquette& plaquette, Irrep irrep);
  /// Inserts a Polyakov loop in that irrep through `site`, or with the trivial one removes it.
  void set_polyakov_loop(Site site, Irrep irrep);

  void set_links(const std::vector<LinkUpdate>& links);

  /// From here on, remembers what roll_back() needs to come back to this state.
  void begin_trial() { is_trial_ = true; }
  [[nodiscard]] bool is_trial() const { return is_trial_; }
  void roll_back();
  /// Ends a trial, and keeps its changes.
  void keep();

  /// Throws unless the covering and the tables by site agree with the plaquettes and the links.
  void check() const;
  /// After the covering.
  void archive(const Archive& archive);

 private:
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
  std::vector<std::array<int, 2>> planes_;
  std::array<std::array<std::size_t, kMaxDimensions>, kMaxDimensions> plane_of_{};
  std::vector<std::uint32_t> places_;  // by plaquette: 1 + its place in excited_, or 0
  std::vector<Excited> excited_;
  std::vector<std::uint64_t> corners_;  // by site: bit 8δ + δ′ for flux between the directions δ and δ′
  std::vector<LinkState> links_;        // valid where there is flux
  Irrep polyakov_loop_;

  bool is_trial_ = false;
  std::vector<std::pair<Site, Covering::Word>> old_words_;
  std::vector<std::pair<std::size_t, LinkState>> old_links_;
  std::vector<Excited> old_irreps_;
};

}  // namespace mdp::internal::qcd
