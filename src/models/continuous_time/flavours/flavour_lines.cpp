#include "models/continuous_time/flavours/flavour_lines.hpp"

#include <algorithm>

#include "core/invariant.hpp"
#include "core/point.hpp"

namespace mdp::internal::continuous_time {

FlavourLines::FlavourLines(const Torus& space, const Parameters& point, int baryon)
    : LineCells(space, point),
      states_(SiteStates::of(point.group.colours)),
      twisted_(space.volume()),
      strengths_(space.volume(), 1) {
  // In turn from both ends of the list, so that no charge begins far from 0. But beyond what a hole in the
  // isospin gains from its hops and its monomers, a cold lattice is saturated.
  const bool is_saturated = std::abs(mu_isospin(point)) > space.dimensions() / 2.0 + point.mass;
  const int first = states_.first_with(baryon);
  const int count = states_.first_with(baryon + 1) - first;
  space.for_each_site([&](Site site) {
    const int own = static_cast<int>(site.index() / 2 % count);
    const int of_isospin = mu_isospin(point) > 0 ? count - 1 : 0;
    set_line(site, first + (is_saturated ? of_isospin : site.index() % 2 == 0 ? own : count - 1 - own), {});
  });
}

std::int64_t FlavourLines::twice_isospin() const {
  std::int64_t sum = 0;
  space().for_each_site([&](Site site) { sum += states_[cell(site, 0)->level()].twice_isospin; });
  return sum;
}

std::int64_t FlavourLines::twice_charge() const {
  std::int64_t sum = 0;
  space().for_each_site([&](Site site) { sum += states_[cell(site, 0)->level()].twice_charge(); });
  return sum;
}

void FlavourLines::close_line(Site site) {
  for (std::size_t slab = 1; slab < slabs(); ++slab) {
    const Event* const before = cell(site, slab - 1);
    *cell(site, slab) = Event::at(0, before[last_of(before)].level(), 0);
  }
}

void FlavourLines::set_line(Site site, int first_state, std::span<const Entry> entries) {
  negative_sites_ -= is_negative(site) ? 1 : 0;
  clear_line(site, states_[first_state].baryon, first_state);
  negative_sites_ += is_negative(site) ? 1 : 0;
  if (entries.empty()) return;
  for (const Entry& entry : entries) append(site, entry.slab, entry.event);
  close_line(site);
}

Configuration::WorldLines FlavourLines::listed() const {
  Configuration::WorldLines lines = listed_events();
  space().for_each_site([&](Site site) {
    const SiteStates::State& state = states_[cell(site, 0)->level()];
    lines.levels.push_back(state.level());
    lines.occupations.insert(lines.occupations.end(), state.occupations.begin(), state.occupations.end());
  });
  return lines;
}

std::vector<std::uint8_t> FlavourLines::count_twists() const {
  std::vector<std::uint8_t> twisted(space().volume());
  for_each_event([&](Site site, std::size_t /*slab*/, Event /*before*/, Event event) {
    twisted[site.index()] ^= steps::crosses_seam(event.step()) ? 1 : 0;
  });
  return twisted;
}

void FlavourLines::check() const {
  for_each_event([&](Site /*site*/, std::size_t /*slab*/, Event before, Event event) {
    const steps::Family last =
        event.kind() == Event::kMonomer ? steps::Family::kNeutral : steps::Family::kCharged;
    require_invariant(steps::family(event.step()) <= last && event.level() < states_.size() &&
                          states_.leads_to(before.level(), event.step(), event.level()),
                      "each event is a term of H, with an element between its states");
  });
  std::int64_t negative = 0;
  space().for_each_site([&](Site site) {
    negative += is_negative(site) ? 1 : 0;
    require_invariant(states_[cell(site, 0)->level()].baryon == baryon(site),
                      "a state has its baryon number");
  });
  require_invariant(count_twists() == twisted_ && negative == negative_sites_ &&
                        std::ranges::count_if(strengths_, [](double own) { return own < 1; }) == faded_sites_,
                    "the kept twists and fades equal a recount");
  check_cells();
}

void FlavourLines::archive(const Archive& archive) {
  const auto is_state = [&](int state) { return state >= 0 && state < states_.size(); };
  archive_cells(
      archive,
      [](Event /*before*/, Event event) { return event.level() << 8 | event.step() << 3 | event.kind(); },
      [&](Site site, int /*baryon*/, int level) {
        archive.require(is_state(level), "possible states");
        clear_line(site, states_[level].baryon, level);
      },
      [&](Site site, std::size_t slab, std::int64_t time, int mark) {
        const Event event = Event::at(time, mark >> 8, mark & 0xff);
        archive.require(is_state(event.level()) && event.step() < steps::kCount, "possible steps");
        append(site, slab, event);
        if (event.kind() != Event::kMonomer && steps::change(event.step()) > 0) count_hop(1, 1, event.kind());
      });
  // A chain at other couplings begins with whole sites.
  if (archive.has_tuning()) archive.array("strengths", std::span(strengths_));
  if (!archive.is_loading()) return;
  archive.require(std::ranges::all_of(strengths_, [](double own) { return own > 0 && own <= 1; }),
                  "possible strengths");
  faded_sites_ = std::ranges::count_if(strengths_, [](double own) { return own < 1; });
  twisted_ = count_twists();
  negative_sites_ = 0;
  space().for_each_site([&](Site site) {
    close_line(site);
    negative_sites_ += is_negative(site) ? 1 : 0;
  });
  check();
}

}  // namespace mdp::internal::continuous_time
