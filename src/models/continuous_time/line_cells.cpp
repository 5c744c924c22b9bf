#include "models/continuous_time/line_cells.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/invariant.hpp"

namespace mdp::internal::continuous_time {
namespace {

/// At most, in the ordered phase. Fewer make more slabs to cross, and more overflow a cache line.
constexpr double kEventsPerCell = 4;

}  // namespace

std::size_t LineCells::slabs_for(const Parameters& point) {
  const double rate =
      point.flavours * point.group.colours * (static_cast<double>(point.lattice.size()) / 2 + point.mass);
  return static_cast<std::size_t>(std::ceil(rate / point.temperature / kEventsPerCell));
}

std::size_t LineCells::bytes_per_site(const Parameters& point) {
  constexpr std::size_t kEntries = 24 + 32;  // both are held while the cells widen
  return slabs_for(point) * kEntries * sizeof(Event) + 1;
}

LineCells::LineCells(const Torus& space, const Parameters& point)
    : space_(space),
      colours_(point.group.colours),
      slabs_(slabs_for(point)),
      slab_time_(1 / (point.temperature * static_cast<double>(slabs_))),
      events_(space.volume() * slabs_ * stride_, Event::end()),
      baryons_(space.volume()) {
  sites_with_[kMostBaryons] = static_cast<std::int64_t>(space.volume());
}

void LineCells::make_room() {
  const std::size_t cells = events_.size() / stride_;
  std::vector<Event> wider(cells * (stride_ + kBlock), Event::end());
  for (std::size_t i = 0; i < cells; ++i)
    std::copy_n(&events_[i * stride_], stride_, &wider[i * (stride_ + kBlock)]);
  events_ = std::move(wider);
  stride_ += kBlock;
}

void LineCells::clear_line(Site site, int baryon, int level) {
  const int before = std::exchange(baryons_[site.index()], static_cast<std::int8_t>(baryon));
  baryon_number_ += baryon - before;
  --sites_with_[before + kMostBaryons];
  ++sites_with_[baryon + kMostBaryons];
  for (std::size_t slab = 0; slab < slabs_; ++slab) {
    Event* event = cell(site, slab);
    for (*event++ = Event::at(0, level, 0); !event->is_end(); *event++ = Event::end())
      monomers_ -= event->kind() == Event::kMonomer ? 1 : 0;
  }
}

void LineCells::append(Site site, std::size_t slab, Event event) {
  Event* last = cell_with_room(site, slab);
  last += last_of(last);
  last[1] = Event::at(std::max(event.time(), last->time() + 1), event.level(), event.kind(), event.step());
  monomers_ += event.kind() == Event::kMonomer ? 1 : 0;
}

Configuration::WorldLines LineCells::listed_events() const {
  Configuration::WorldLines lines{
      slab_time_ * static_cast<double>(slabs_), {}, {baryons_.begin(), baryons_.end()}, {}, {}};
  for_each_event([&](Site site, std::size_t slab, Event before, Event event) {
    const double time =
        slab_time_ * (static_cast<double>(slab) + static_cast<double>(event.time()) / Event::kTicks);
    const int change = change_at(before, event);
    const int meson = event.step() / 2;
    if (event.kind() == Event::kMonomer) {
      lines.flips.push_back({site.index(), change, time, meson});
    } else if (change < 0) {
      lines.hops.push_back(
          {site.index(), orientation(event.kind()) * (axis_of(event.kind()) + 1), time, meson});
    }
  });
  return lines;
}

void LineCells::check_cells() const {
  std::int64_t monomers = 0;
  std::int64_t hops = 0;
  std::array<std::int64_t, kMaxDimensions> currents{};
  for_each_event([&](Site site, std::size_t slab, Event before, Event event) {
    require_invariant(event.time() > before.time(), "events are in order");
    if (event.kind() == Event::kMonomer) {
      ++monomers;
      return;
    }
    require_invariant(event.kind() < space_.directions(), "a hop has a direction");
    const int change = change_at(before, event);
    const Event* const other = cell(space_.neighbour(site, event.kind()), slab);
    const Event* const partner = other + find(other, event.time());
    require_invariant(partner->time() == event.time() && partner->kind() == opposite(event.kind()) &&
                          change_at(partner[-1], *partner) == -change &&
                          partner->step() / 2 == event.step() / 2,
                      "a hop has its other end on the neighbour");
    if (change > 0) return;
    ++hops;
    currents[axis_of(event.kind())] += orientation(event.kind());
  });
  std::int64_t baryon_number = 0;
  decltype(sites_with_) sites_with{};
  space_.for_each_site([&](Site site) {
    baryon_number += baryon(site);
    ++sites_with[baryon(site) + kMostBaryons];
    for (std::size_t slab = 0; slab < slabs_; ++slab) {
      const Event* const own = cell(site, slab);
      require_invariant(own[last_of(own)].level() == cell(site, (slab + 1) % slabs_)->level(),
                        "a world line is closed in time");
    }
  });
  require_invariant(monomers == monomers_ && hops == hops_ && currents == currents_ &&
                        baryon_number == baryon_number_ && sites_with == sites_with_,
                    "the kept counts of the world lines equal a recount");
}

void LineCells::archive_cells(const Archive& archive, const std::function<int(Event, Event)>& mark,
                              const std::function<void(Site, int, int)>& start,
                              const std::function<void(Site, std::size_t, std::int64_t, int)>& load) {
  constexpr std::size_t kRow = 4;  // site, slab, time and mark
  std::size_t slabs = slabs_;
  std::vector<int> levels;
  std::vector<std::int8_t> baryons = baryons_;
  std::vector<std::int64_t> rows;
  space_.for_each_site([&](Site site) { levels.push_back(cell(site, 0)->level()); });
  for_each_event([&](Site site, std::size_t slab, Event before, Event event) {
    rows.insert(rows.end(), {static_cast<std::int64_t>(site.index()), static_cast<std::int64_t>(slab),
                             event.time(), mark(before, event)});
  });
  archive.value("slabs", slabs);
  archive.array("levels", std::span(levels));
  archive.array("baryons", std::span(baryons));
  archive.list("events", rows);
  if (!archive.is_loading()) return;

  archive.require(rows.size() % kRow == 0 && slabs > 0, "whole events");
  space_.for_each_site([&](Site site) { start(site, baryons[site.index()], levels[site.index()]); });
  forget_hops();
  for (auto row = rows.begin(); row != rows.end(); row += kRow) {
    __extension__ using Wide = unsigned __int128;
    const auto [index, slab] = std::pair<std::size_t, std::size_t>(row[0], row[1]);
    archive.require(index < space_.volume() && slab < slabs && row[2] > 0 && row[2] < Event::kTicks,
                    "events within the lattice");
    const Wide time = (Wide{slab} * Event::kTicks + row[2]) * slabs_ / slabs;
    load(space_.site(index), static_cast<std::size_t>(time / Event::kTicks),
         static_cast<std::int64_t>(time % Event::kTicks), static_cast<int>(row[3] & 0xffff));
  }
}

}  // namespace mdp::internal::continuous_time
