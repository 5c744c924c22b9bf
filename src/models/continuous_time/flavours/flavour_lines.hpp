#pragma once

#include <span>
#include <vector>

#include "models/continuous_time/flavours/site_states.hpp"
#include "models/continuous_time/line_cells.hpp"

namespace mdp::internal::continuous_time {

/// The lines of two flavours. A site's level is the number of one of its SiteStates, and each event names its
/// step.
///
/// A site is twisted if it has an odd number of steps across the seam, so that its fermions have gone round
/// their rings. The sign is −1 for each twisted site with an odd baryon number.
class FlavourLines final : public LineCells {
 public:
  /// An event, with the slab that it lies in.
  struct Entry {
    std::size_t slab;
    Event event;
  };

  /// Without any event, and with that baryon number on every site.
  FlavourLines(const Torus& space, const Parameters& point, int baryon);

  [[nodiscard]] const SiteStates& states() const { return states_; }
  /// Q_u − Q_d.
  [[nodiscard]] std::int64_t twice_isospin() const;
  [[nodiscard]] std::int64_t twice_charge() const override;
  [[nodiscard]] int change_at(Event /*before*/, Event event) const override {
    return steps::change(event.step());
  }
  [[nodiscard]] int pion_sign(Event /*before*/, Event event) const override {
    return pion_sign_of(event.step());
  }
  static int pion_sign_of(int step) { return step < 2 ? steps::change(step) : -steps::change(step); }

  [[nodiscard]] int sign() const { return negative_sites_ % 2 == 0 ? 1 : -1; }
  [[nodiscard]] bool is_twisted(Site site) const { return twisted_[site.index()] != 0; }
  [[nodiscard]] bool is_negative(Site site) const { return is_twisted(site) && baryon(site) % 2 != 0; }
  /// For whoever changes the site's steps across the seam by an odd number.
  void twist(Site site) {
    negative_sites_ -= is_negative(site) ? 1 : 0;
    twisted_[site.index()] ^= 1;
    negative_sites_ += is_negative(site) ? 1 : 0;
  }

  /// The factor that a site gives to each of its hops. It is below 1 only while it fades.
  [[nodiscard]] double strength(Site site) const { return strengths_[site.index()]; }
  void set_strength(Site site, double strength) {
    faded_sites_ += (strength < 1 ? 1 : 0) - (strengths_[site.index()] < 1 ? 1 : 0);
    strengths_[site.index()] = strength;
  }
  [[nodiscard]] std::int64_t faded_sites() const { return faded_sites_; }

  /// Replaces all that a site holds, but for the times and the steps of its hops.
  void set_line(Site site, int first_state, std::span<const Entry> entries);

  [[nodiscard]] Configuration::WorldLines listed() const;
  /// Throws unless every step has an element, the twists equal a recount, and the cells are sound.
  void check() const;
  void archive(const Archive& archive);

 private:
  /// Sets each slab's first level.
  void close_line(Site site);
  [[nodiscard]] std::vector<std::uint8_t> count_twists() const;

  const SiteStates& states_;
  std::vector<std::uint8_t> twisted_;
  std::int64_t negative_sites_ = 0;
  std::vector<double> strengths_;
  std::int64_t faded_sites_ = 0;
};

}  // namespace mdp::internal::continuous_time
