#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <span>
#include <vector>

#include "core/archive.hpp"
#include "core/torus.hpp"
#include "mdp/configuration.hpp"
#include "mdp/parameters.hpp"

namespace mdp::internal::continuous_time {

/// A time within a slab, a level, and a kind, in one word that sorts by the time.
struct Event {
  static constexpr std::int64_t kTicks = std::int64_t{1} << 47;  ///< in a slab
  /// The other kinds are the directions of a hop's partner.
  static constexpr int kMonomer = 7;

  static constexpr Event at(std::int64_t time, int level, int kind) {
    return {static_cast<std::uint64_t>(time) << 16 | static_cast<std::uint64_t>(level << 8 | kind)};
  }
  /// With two flavours, where the level does not tell which operator has acted.
  static constexpr Event at(std::int64_t time, int level, int kind, int step) {
    return at(time, level, step << 3 | kind);
  }
  static constexpr Event end() { return at(kTicks, 0, 0); }

  [[nodiscard]] std::int64_t time() const { return static_cast<std::int64_t>(bits >> 16); }
  /// From this event until the next.
  [[nodiscard]] int level() const { return static_cast<int>(bits >> 8 & 0xff); }
  [[nodiscard]] int kind() const { return static_cast<int>(bits & 7); }
  [[nodiscard]] int step() const { return static_cast<int>(bits >> 3 & 0x1f); }
  [[nodiscard]] bool is_end() const { return bits >> 63 != 0; }
  void raise(int levels) { bits += static_cast<std::uint64_t>(levels) << 8; }

  unsigned long long
      bits;  // unlike std::uint64_t it cannot alias a size or a count, which then stay in registers
};

/// The history of each site's level, which is the number of its state, and each site's baryon number.
///
/// Time is cut into slabs that hold a few events each, so that finding one costs the same at any temperature.
/// That is no time step: an event may lie anywhere in its slab. One site's slab is a cell. It is a list that
/// begins with the level at its start, goes on with the events in order, and is filled up with ends.
class LineCells {
 public:
  static constexpr int kMostBaryons = 2;  ///< on a site

  /// The slabs for that point.
  static std::size_t slabs_for(const Parameters& point);
  static std::size_t bytes_per_site(const Parameters& point);

  LineCells(const LineCells&) = delete;
  LineCells& operator=(const LineCells&) = delete;
  virtual ~LineCells() = default;

  [[nodiscard]] const Torus& space() const { return space_; }
  [[nodiscard]] int colours() const { return colours_; }
  [[nodiscard]] std::size_t slabs() const { return slabs_; }
  [[nodiscard]] double slab_time() const { return slab_time_; }
  [[nodiscard]] std::int64_t hops() const { return hops_; }
  [[nodiscard]] std::int64_t monomers() const { return monomers_; }
  /// The hops along an axis, less those against it.
  [[nodiscard]] std::int64_t current(int axis) const { return currents_[axis]; }
  [[nodiscard]] int baryon(Site site) const { return baryons_[site.index()]; }
  [[nodiscard]] std::int64_t baryon_number() const { return baryon_number_; }
  [[nodiscard]] std::int64_t sites_with(int baryon) const { return sites_with_[baryon + kMostBaryons]; }

  /// Twice the sum of S^z at time 0.
  [[nodiscard]] virtual std::int64_t twice_charge() const = 0;
  /// By how much an event changes S^z.
  [[nodiscard]] virtual int change_at(Event before, Event event) const = 0;
  /// The sign with which a monomer's operator enters the neutral pion.
  [[nodiscard]] virtual int pion_sign(Event before, Event event) const { return change_at(before, event); }

  /// Calls visit(site, slab, the entry before, event) in order.
  template <class Visit>
  void for_each_event(const Visit& visit) const {
    space_.for_each_site([&](Site site) {
      for (std::size_t slab = 0; slab < slabs_; ++slab) {
        for (const Event* event = cell(site, slab) + 1; !event->is_end(); ++event)
          visit(site, slab, event[-1], *event);
      }
    });
  }

  /// It stays valid until make_room().
  Event* cell(Site site, std::size_t slab) { return &events_[(site.index() * slabs_ + slab) * stride_]; }
  [[nodiscard]] const Event* cell(Site site, std::size_t slab) const {
    return &events_[(site.index() * slabs_ + slab) * stride_];
  }

  /// The place in a cell of the last entry that is not after that time.
  static int find(const Event* cell, std::int64_t time) {
    const std::uint64_t bound = Event::at(time + 1, 0, 0).bits;
    int place = 0;
    // Counting has no branch to mispredict.
    for (int i = 1; i < kBlock; ++i) place += cell[i].bits < bound ? 1 : 0;
    while (cell[place + 1].bits < bound) ++place;
    return place;
  }
  static int last_of(const Event* cell) { return find(cell, Event::kTicks - 1); }

  [[nodiscard]] bool is_full(const Event* cell) const { return !cell[stride_ - kSlack].is_end(); }
  /// Widens all cells.
  void make_room();
  /// The cell, after it has been given room for an event.
  Event* cell_with_room(Site site, std::size_t slab) {
    if (is_full(cell(site, slab))) make_room();
    return cell(site, slab);
  }

  // These two leave the levels and the counters to the caller. To insert, the cell must not be full.
  static void insert(Event* place, Event event) {
    std::size_t moved = kShort;
    while (!place[moved - 1].is_end()) ++moved;
    moved == kShort ? std::memmove(place + 1, place, kShort * sizeof(Event))
                    : std::memmove(place + 1, place, moved * sizeof(Event));
    *place = event;
  }
  static void erase(Event* place) {
    std::size_t moved = kShort;
    while (!place[moved].is_end()) ++moved;
    moved == kShort ? std::memmove(place, place + 1, kShort * sizeof(Event))
                    : std::memmove(place, place + 1, moved * sizeof(Event));
  }
  /// Notes a hop that comes (+1) or goes (−1). It raises a site by `change`, from its neighbour in that
  /// direction.
  void count_hop(int times, int change, Direction partner) {
    hops_ += times;
    currents_[axis_of(partner)] -= std::int64_t{times} * change * orientation(partner);
  }
  void count_monomers(int more) { monomers_ += more; }

  static int monomers_in(const Event* cell) {
    int count = 0;
    for (++cell; !cell->is_end(); ++cell) count += cell->kind() == Event::kMonomer ? 1 : 0;
    return count;
  }

 protected:
  /// Without any baryon. Every line has yet to be cleared.
  LineCells(const Torus& space, const Parameters& point);

  [[nodiscard]] const std::vector<std::int8_t>& baryons() const { return baryons_; }
  /// Leaves the site with that level in all slabs, and leaves the count of the hops to the caller.
  void clear_line(Site site, int baryon, int level);
  /// After all events of that site and slab so far.
  void append(Site site, std::size_t slab, Event event);
  void forget_hops() {
    hops_ = 0;
    currents_ = {};
  }

  /// All but the levels.
  [[nodiscard]] Configuration::WorldLines listed_events() const;
  /// Throws unless the events are in order, each hop has its partner, the lines are closed, and the counters
  /// equal a recount.
  void check_cells() const;
  /// Of all events. `mark` gives the rest of what is saved of one, and load(site, slab, time, mark) takes it
  /// back. start(site, baryon, level) has come before for every site. It also loads the lines of another
  /// temperature, which it stretches.
  void archive_cells(const Archive& archive, const std::function<int(Event before, Event event)>& mark,
                     const std::function<void(Site, int, int)>& start,
                     const std::function<void(Site, std::size_t, std::int64_t, int)>& load);

 private:
  static constexpr int kBlock = 8;          // the entries of one cache line
  static constexpr std::size_t kShort = 4;  // most lists end within this many entries from any place
  static constexpr std::size_t kSlack = kShort + 2;

  const Torus& space_;
  int colours_;
  std::size_t slabs_;
  double slab_time_;
  std::size_t stride_ = std::size_t{2} * kBlock;
  std::vector<Event> events_;
  std::vector<std::int8_t> baryons_;
  std::int64_t hops_ = 0;
  std::int64_t monomers_ = 0;
  std::array<std::int64_t, kMaxDimensions> currents_{};
  std::int64_t baryon_number_ = 0;
  std::array<std::int64_t, 2 * kMostBaryons + 1> sites_with_{};
};

}  // namespace mdp::internal::continuous_time
