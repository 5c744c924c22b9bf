#include "models/continuous_time/world_lines.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "core/invariant.hpp"

namespace mdp::internal::continuous_time {
namespace {

/// At most, in the ordered phase. Fewer make more slabs to cross, and more overflow a cache line.
constexpr double kEventsPerCell = 4;

}  // namespace

std::size_t WorldLines::slabs_for(const Parameters& point) {
  const double rate = point.group.colours * (static_cast<double>(point.lattice.size()) / 2 + point.mass);
  return static_cast<std::size_t>(std::ceil(rate / point.temperature / kEventsPerCell));
}

std::size_t WorldLines::bytes_per_site(const Parameters& point) {
  constexpr std::size_t kEntries = 24 + 32;  // both are held while the cells widen
  return slabs_for(point) * kEntries * sizeof(Event) + 1;
}

WorldLines::WorldLines(const Torus& space, const Parameters& point)
    : space_(space),
      colours_(point.group.colours),
      slabs_(slabs_for(point)),
      slab_time_(1 / (point.temperature * static_cast<double>(slabs_))),
      events_(space.volume() * slabs_ * stride_, Event::end()),
      baryons_(space.volume()) {
  space.for_each_site([&](Site site) { set_line(site, 0, (colours_ + space.sublattice(site)) / 2, {}); });
}

template <class Visit>
void WorldLines::for_each_event(const Visit& visit) const {
  space_.for_each_site([&](Site site) {
    for (std::size_t slab = 0; slab < slabs_; ++slab) {
      for (const Event* event = cell(site, slab) + 1; !event->is_end(); ++event)
        visit(site, slab, event[-1], *event);
    }
  });
}

std::int64_t WorldLines::twice_charge() const {
  std::int64_t sum = 0;
  space_.for_each_site(
      [&](Site site) { sum += baryon(site) == 0 ? 2 * cell(site, 0)->level() - colours_ : 0; });
  return sum;
}

void WorldLines::make_room() {
  const std::size_t cells = events_.size() / stride_;
  std::vector<Event> wider(cells * (stride_ + kBlock), Event::end());
  for (std::size_t i = 0; i < cells; ++i)
    std::copy_n(&events_[i * stride_], stride_, &wider[i * (stride_ + kBlock)]);
  events_ = std::move(wider);
  stride_ += kBlock;
}

bool WorldLines::has_hops(Site site) const {
  for (std::size_t slab = 0; slab < slabs_; ++slab) {
    for (const Event* event = cell(site, slab) + 1; !event->is_end(); ++event) {
      if (event->kind() != Event::kMonomer) return true;
    }
  }
  return false;
}

void WorldLines::clear_line(Site site, int baryon, int level) {
  const int before = std::exchange(baryons_[site.index()], static_cast<std::int8_t>(baryon));
  baryon_number_ += baryon - before;
  baryon_sites_ += std::abs(baryon) - std::abs(before);
  for (std::size_t slab = 0; slab < slabs_; ++slab) {
    Event* event = cell(site, slab);
    for (*event++ = Event::at(0, level, 0); !event->is_end(); *event++ = Event::end())
      monomers_ -= event->kind() == Event::kMonomer ? 1 : 0;
  }
}

void WorldLines::append(Site site, std::size_t slab, Event event) {
  if (is_full(cell(site, slab))) make_room();
  Event* const last = cell(site, slab) + last_of(cell(site, slab));
  last[1] = Event::at(std::max(event.time(), last->time() + 1), event.level(), event.kind());
  monomers_ += event.kind() == Event::kMonomer ? 1 : 0;
}

void WorldLines::close_line(Site site) {
  int level = cell(site, 0)->level();
  for (std::size_t slab = 0; slab < slabs_; ++slab) {
    Event* event = cell(site, slab);
    for (*event++ = Event::at(0, level, 0); !event->is_end(); ++event) {
      level += event->level() - 1;
      require_invariant(level >= 0 && level <= colours_, "a level lies between 0 and N");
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
  history.baryons = baryons_;
  history.levels.clear();
  space_.for_each_site(
      [&](Site site) { history.levels.push_back(static_cast<std::uint8_t>(cell(site, 0)->level())); });

  // Times are spread evenly, so a count in as many buckets as kinks leaves little to be sorted.
  const auto kinks = static_cast<std::size_t>(hops_ + monomers_);
  const int shift = std::countr_zero(std::uint64_t{Event::kTicks} / std::bit_ceil(kinks / slabs_ + 1));
  const std::size_t buckets = Event::kTicks >> shift;  // in a slab
  std::vector<std::uint32_t> starts(slabs_ * buckets + 1);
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
  space_.for_each_site(
      [&](Site site) { clear_line(site, history.baryons[site.index()], history.levels[site.index()]); });
  hops_ = 0;
  currents_ = {};
  for (const Kink& kink : history.kinks) {
    append(kink.site, kink.slab, Event::at(kink.time, kink.change + 1, kink.kind));
    if (kink.kind == Event::kMonomer) continue;
    append(space_.neighbour(kink.site, kink.kind), kink.slab,
           Event::at(kink.time, kink.partner_change + 1, opposite(kink.kind)));
    count_hop(1, kink.change, kink.kind);
  }
  space_.for_each_site([&](Site site) { close_line(site); });
}

Configuration::WorldLines WorldLines::listed() const {
  Configuration::WorldLines lines{
      slab_time_ * static_cast<double>(slabs_), {}, {baryons_.begin(), baryons_.end()}, {}, {}};
  space_.for_each_site(
      [&](Site site) { lines.levels.push_back(baryon(site) == 0 ? cell(site, 0)->level() : 0); });
  for_each_event([&](Site site, std::size_t slab, Event before, Event event) {
    const double time =
        slab_time_ * (static_cast<double>(slab) + static_cast<double>(event.time()) / Event::kTicks);
    const int change = event.level() - before.level();
    if (event.kind() == Event::kMonomer) {
      lines.flips.push_back({site.index(), change, time});
    } else if (change < 0) {
      lines.hops.push_back({site.index(), orientation(event.kind()) * (axis_of(event.kind()) + 1), time});
    }
  });
  return lines;
}

void WorldLines::check() const {
  std::int64_t monomers = 0;
  std::int64_t hops = 0;
  std::array<std::int64_t, kMaxDimensions> currents{};
  for_each_event([&](Site site, std::size_t slab, Event before, Event event) {
    const int change = event.level() - before.level();
    require_invariant(std::abs(change) == 1 && event.time() > before.time() && event.level() <= colours_ &&
                          baryon(site) == 0,
                      "events are in order, off the baryons, and change a level by one");
    if (event.kind() == Event::kMonomer) {
      ++monomers;
      return;
    }
    require_invariant(event.kind() < space_.directions(), "a hop has a direction");
    const Event* const other = cell(space_.neighbour(site, event.kind()), slab);
    const Event* const partner = other + find(other, event.time());
    require_invariant(partner->time() == event.time() && partner->kind() == opposite(event.kind()) &&
                          partner->level() - partner[-1].level() == -change,
                      "a hop has its other end on the neighbour");
    if (change > 0) return;
    ++hops;
    currents[axis_of(event.kind())] += orientation(event.kind());
  });
  std::int64_t baryon_number = 0;
  std::int64_t baryon_sites = 0;
  space_.for_each_site([&](Site site) {
    baryon_number += baryon(site);
    baryon_sites += std::abs(baryon(site));
    for (std::size_t slab = 0; slab < slabs_; ++slab) {
      const Event* const own = cell(site, slab);
      require_invariant(
          own[last_of(own)].level() == cell(site, (slab + 1) % slabs_)->level() && own->level() <= colours_,
          "a world line is closed in time");
    }
  });
  require_invariant(monomers == monomers_ && hops == hops_ && currents == currents_ &&
                        baryon_number == baryon_number_ && baryon_sites == baryon_sites_,
                    "the kept counts of the world lines equal a recount");
}

void WorldLines::archive(const Archive& archive) {
  constexpr std::size_t kRow = 4;  // site, slab, time, and the change plus 1 with the kind
  std::size_t slabs = slabs_;
  std::vector<int> levels;
  std::vector<std::int8_t> baryons = baryons_;
  std::vector<std::int64_t> rows;
  space_.for_each_site([&](Site site) { levels.push_back(cell(site, 0)->level()); });
  for_each_event([&](Site site, std::size_t slab, Event before, Event event) {
    rows.insert(rows.end(), {static_cast<std::int64_t>(site.index()), static_cast<std::int64_t>(slab),
                             event.time(), (event.level() - before.level() + 1) << 8 | event.kind()});
  });
  archive.value("slabs", slabs);
  archive.array("levels", std::span(levels));
  archive.array("baryons", std::span(baryons));
  archive.list("events", rows);
  if (!archive.is_loading()) return;

  archive.require(rows.size() % kRow == 0 && slabs > 0, "whole events");
  space_.for_each_site([&](Site site) {
    const int level = levels[site.index()];
    archive.require(std::abs(baryons[site.index()]) <= 1 && level >= 0 && level <= colours_,
                    "possible levels");
    clear_line(site, baryons[site.index()], level);
  });
  hops_ = 0;
  currents_ = {};
  for (auto row = rows.begin(); row != rows.end(); row += kRow) {
    __extension__ using Wide = unsigned __int128;
    const auto [index, slab] = std::pair<std::size_t, std::size_t>(row[0], row[1]);
    const auto [change, kind] = std::pair<int, int>((row[3] >> 8 & 3) - 1, row[3] & 7);
    archive.require(index < space_.volume() && slab < slabs && row[2] > 0 && row[2] < Event::kTicks,
                    "events within the lattice");
    const Wide time = (Wide{slab} * Event::kTicks + row[2]) * slabs_ / slabs;
    append(space_.site(index), static_cast<std::size_t>(time / Event::kTicks),
           Event::at(static_cast<std::int64_t>(time % Event::kTicks), change + 1, kind));
    if (kind != Event::kMonomer && change > 0) count_hop(1, change, kind);
  }
  space_.for_each_site([&](Site site) { close_line(site); });
  check();
}

}  // namespace mdp::internal::continuous_time
