#pragma once

#include <cstdint>
#include <vector>

#include "core/torus.hpp"

namespace mdp::internal {

/// What an observable inserts at one site.
struct Defect {
  static constexpr std::int8_t kNone = -1;

  [[nodiscard]] bool has_colour() const { return in != kNone; }
  friend bool operator==(const Defect&, const Defect&) = default;

  // The links by which a static quark arrives and leaves.
  std::int8_t in = kNone;
  std::int8_t out = kNone;
  std::uint8_t blocked = 0;  ///< slots that nothing else may take
  // The ends of an open baryon line. No quark may arrive at its tail, and none may leave its head.
  bool is_tail = false;
  bool is_head = false;
};

/// The few sites that have one. It takes no memory until the first is set.
class Defects {
 public:
  static constexpr std::size_t kBytesPerSite = sizeof(std::uint32_t);

  struct Entry {
    Site site;
    Defect defect;
  };

  explicit Defects(const Torus& torus) : volume_(torus.volume()) {}

  /// In no particular order.
  [[nodiscard]] const std::vector<Entry>& all() const { return entries_; }

  [[nodiscard]] Defect at(Site site) const {
    return entries_.empty() || places_[site.index()] == 0 ? Defect()
                                                          : entries_[places_[site.index()] - 1].defect;
  }

  void set(Site site, const Defect& defect) {
    places_.resize(volume_);
    std::uint32_t& place = places_[site.index()];
    if (place == 0) {
      entries_.push_back({site, {}});
      place = static_cast<std::uint32_t>(entries_.size());
    }
    entries_[place - 1].defect = defect;
    if (defect != Defect()) return;
    entries_[place - 1] = entries_.back();
    places_[entries_.back().site.index()] = place;
    entries_.pop_back();
    place = 0;
  }

 private:
  std::size_t volume_;
  std::vector<std::uint32_t> places_;  // by site: 1 + its place among the entries, or 0
  std::vector<Entry> entries_;
};

}  // namespace mdp::internal
