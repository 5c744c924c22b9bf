#include "models/continuous_time/world_lines.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "core/invariant.hpp"

namespace mdp::internal::continuous_time {

WorldLines::WorldLines(const Torus& space, const Parameters& point, int baryon) : LineCells(space, point) {
  space.for_each_site([&](Site site) {
    set_line(site, baryon, baryon == 0 ? (colours() + space.sublattice(site)) / 2 : 0, {});
  });
}

std::int64_t WorldLines::twice_charge() const {
  std::int64_t sum = 0;
  space().for_each_site(
      [&](Site site) { sum += baryon(site) == 0 ? 2 * cell(site, 0)->level() - colours() : 0; });
  return sum;
}

bool WorldLines::has_hops(Site site) const {
  for (std::size_t slab = 0; slab < slabs(); ++slab) {
    for (const Event* event = cell(site, slab) + 1; !event->is_end(); ++event) {
      if (event->kind() != Event::kMonomer) return true;
    }
  }
  return false;
}

void WorldLines::close_line(Site site) {
  int level = cell(site, 0)->level();
  for (std::size_t slab = 0; slab < slabs(); ++slab) {
    Event* event = cell(site, slab);
    for (*event++ = Event::at(0, level, 0); !event->is_end(); ++event) {
      level += event->level() - 1;
      require_invariant(level >= 0 && level <= colours(), "a level lies between 0 and N");
      *event = Event::at(event->time(), level, event->kind());
    }
  }
}

void WorldLines::set_line(Site site, int baryon, int level, const std::vector<Flip>& flips) {
  clear_line(site, baryon, level);
  if (flips.empty()) return;
  for (const Flip& flip : flips) {
    const auto slab = static_cast<std::size_t>(flip.slabs);
    const auto time = static_cast<std::int64_t>((flip.slabs - static_cast<double>(slab)) * Event::kTicks);
    append(site, slab, Event::at(time, flip.change + 1, Event::kMonomer));
  }
  close_line(site);
}

void WorldLines::write_to(History& history) const {
  history.basis = Basis::kZ;
  history.baryons = baryons();
  history.levels.clear();
  space().for_each_site(
      [&](Site site) { history.levels.push_back(static_cast<std::uint8_t>(cell(site, 0)->level())); });

  // Times are spread evenly, so a count in as many buckets as kinks leaves little to be sorted.
  const auto kinks = static_cast<std::size_t>(hops() + monomers());
  const int shift = std::countr_zero(std::uint64_t{Event::kTicks} / std::bit_ceil(kinks / slabs() + 1));
  const std::size_t buckets = Event::kTicks >> shift;  // in a slab
  std::vector<std::uint32_t> starts(slabs() * buckets + 1);
  std::vector<Kink> found(kinks + 1);
  std::size_t count = 0;
  for_each_event([&](Site site, std::size_t slab, Event before, Event event) {
    const auto change = static_cast<std::int8_t>(event.level() - before.level());
    found[count] = {event.time(),
                    site,
                    static_cast<std::uint32_t>(slab),
                    static_cast<std::int8_t>(event.kind()),
                    change,
                    static_cast<std::int8_t>(-change)};
    count += (event.kind() == Event::kMonomer ? 1 : 0) | (change < 0 ? 1 : 0);
  });
  found.pop_back();
  const auto bucket_of = [&](const Kink& kink) { return kink.slab * buckets + (kink.time >> shift); };
  for (const Kink& kink : found) ++starts[bucket_of(kink) + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  history.kinks.resize(kinks);
  for (const Kink& kink : found) history.kinks[starts[bucket_of(kink)]++] = kink;
  for (auto next = history.kinks.begin(); next != history.kinks.end(); ++next) {
    for (auto own = next;
         own != history.kinks.begin() && own[-1].slab == own->slab && own[-1].time > own->time; --own)
      std::iter_swap(own, own - 1);
  }
}

void WorldLines::assign(const History& history) {
  space().for_each_site(
      [&](Site site) { clear_line(site, history.baryons[site.index()], history.levels[site.index()]); });
  forget_hops();
  for (const Kink& kink : history.kinks) {
    append(kink.site, kink.slab, Event::at(kink.time, kink.change + 1, kink.kind));
    if (kink.kind == Event::kMonomer) continue;
    append(space().neighbour(kink.site, kink.kind), kink.slab,
           Event::at(kink.time, kink.partner_change + 1, opposite(kink.kind)));
    count_hop(1, kink.change, kink.kind);
  }
  space().for_each_site([&](Site site) { close_line(site); });
}

Configuration::WorldLines WorldLines::listed() const {
  Configuration::WorldLines lines = listed_events();
  space().for_each_site(
      [&](Site site) { lines.levels.push_back(baryon(site) == 0 ? cell(site, 0)->level() : 0); });
  return lines;
}

void WorldLines::check() const {
  for_each_event([&](Site site, std::size_t /*slab*/, Event before, Event event) {
    require_invariant(std::abs(change_at(before, event)) == 1 &&
                          std::max(before.level(), event.level()) <= colours() && baryon(site) == 0,
                      "events are off the baryons, and change a level by one");
  });
  check_cells();
}

void WorldLines::archive(const Archive& archive) {
  archive_cells(
      archive, [&](Event before, Event event) { return (change_at(before, event) + 1) << 8 | event.kind(); },
      [&](Site site, int baryon, int level) {
        archive.require(std::abs(baryon) <= 1 && level >= 0 && level <= colours(), "possible levels");
        clear_line(site, baryon, level);
      },
      [&](Site site, std::size_t slab, std::int64_t time, int mark) {
        const auto [change, kind] = std::pair((mark >> 8 & 3) - 1, mark & 7);
        append(site, slab, Event::at(time, change + 1, kind));
        if (kind != Event::kMonomer && change > 0) count_hop(1, change, kind);
      });
  if (!archive.is_loading()) return;
  space().for_each_site([&](Site site) { close_line(site); });
  check();
}

}  // namespace mdp::internal::continuous_time
