#include "models/continuous_time/worm.hpp"

namespace mdp::internal::continuous_time {

Worm::Worm(WorldLines& lines, const Parameters& point, const Fugacity* /*fugacity*/)
    : lines_(lines), rates_(lines, 1, point.mass, WormRates::kJumpRate * lines.space().directions()) {
  if (point.mass == 0) separation_.emplace(lines.space(), SeparationWeight::Sites::kAll);
}

bool Worm::open(Stream& stream) {
  steps_ = jumps_ = 0;
  displacement_ = {};
  shell_ = 0;
  weight_ = rates_.weight_per_tick;
  head_.site = lines_.space().random_site(stream());
  if (lines_.baryon(head_.site) != 0) return false;
  const std::uint64_t random = stream();
  head_.slab = Stream::scale(static_cast<std::uint32_t>(random >> 32), static_cast<int>(lines_.slabs()));
  head_.is_rising = (random & 1) != 0;
  return stream.uniform() < rates_.pair_share ? open_with_pair(stream) : open_at_monomer(stream);
}

bool Worm::open_with_pair(Stream& stream) {
  Event* const cell = lines_.cell_with_room(head_.site, head_.slab);
  head_.time = static_cast<std::int64_t>(stream() % Event::kTicks);
  const int place = WorldLines::find(cell, head_.time);
  if (cell[place].time() == head_.time) return false;
  const int level = cell[place].level();
  const int turn = stream.below(lines_.colours()) < level ? -1 : 1;
  WorldLines::insert(cell + place + 1,
                     Event::at(head_.time, level + (head_.is_rising ? turn : 0), Event::kMonomer));
  lines_.count_monomers(1);
  head_.place = place + (head_.is_rising ? 1 : 0);
  head_.change = head_.is_rising ? -turn : turn;
  return true;
}

bool Worm::open_at_monomer(Stream& stream) {
  Event* const cell = lines_.cell(head_.site, head_.slab);
  const int place = draw_monomer(cell, stream);
  if (place == 0) return false;
  head_.place = place - 1;
  head_.time = cell[place].time();
  head_.change = cell[place].level() - cell[place - 1].level();
  WorldLines::erase(cell + place);
  lines_.count_monomers(-1);
  return true;
}

bool Worm::try_to_settle(Head head, double random) {
  if (!may_settle(lines_.cell(head.site, head.slab), random)) return false;
  Event* const here = lines_.cell_with_room(head.site, head.slab) + head.place;
  WorldLines::insert(here + 1, Event::at(head.time, here->level() + head.change, Event::kMonomer));
  lines_.count_monomers(1);
  return true;
}

}  // namespace mdp::internal::continuous_time
