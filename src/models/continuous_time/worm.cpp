#include "models/continuous_time/worm.hpp"

namespace mdp::internal::continuous_time {
namespace {

constexpr double kJumpRate = 0.25;
/// Attempts to open at a monomer, for each with a pair. Most find no monomer where those are rare.
constexpr double kMostAttemptsAtMonomers = 8;

int monomers_in(const Event* cell) {
  int count = 0;
  for (++cell; !cell->is_end(); ++cell) count += cell->kind() == Event::kMonomer ? 1 : 0;
  return count;
}

}  // namespace

Worm::Worm(WorldLines& lines, double mass) : lines_(lines) {
  // About as many worms then open in one way as in the other.
  const double monomers_per_cell = mass * lines.colours() * lines.slab_time();
  const double at_monomers = mass > 0 ? std::clamp(1 / monomers_per_cell, 1.0, kMostAttemptsAtMonomers) : 0;
  const double settling_rate = mass * monomers_per_cell * at_monomers;
  const double rate = kJumpRate * lines.space().directions() + settling_rate;
  const double tick = lines.slab_time() / Event::kTicks;
  pair_share_ = 1 / (1 + at_monomers);
  settling_share_ = settling_rate / rate;
  mean_path_ = 1 / (rate * tick);
  weight_per_tick_ = tick * lines.colours() / (4 * pair_share_);
  if (mass == 0) separation_.emplace(lines.space(), SeparationWeight::Sites::kAll);
}

bool Worm::open(Stream& stream) {
  steps_ = jumps_ = 0;
  displacement_ = {};
  shell_ = 0;
  weight_ = weight_per_tick_;
  head_.site = lines_.space().random_site(stream());
  if (lines_.baryon(head_.site) != 0) return false;
  const std::uint64_t random = stream();
  head_.slab = Stream::scale(static_cast<std::uint32_t>(random >> 32), static_cast<int>(lines_.slabs()));
  head_.is_rising = (random & 1) != 0;
  return stream.uniform() < pair_share_ ? open_with_pair(stream) : open_at_monomer(stream);
}

bool Worm::open_with_pair(Stream& stream) {
  if (lines_.is_full(lines_.cell(head_.site, head_.slab))) lines_.make_room();
  Event* const cell = lines_.cell(head_.site, head_.slab);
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
  const int monomers = monomers_in(cell);
  if (monomers == 0) return false;
  int place = 0;
  for (int passed = stream.below(monomers); passed >= 0;)
    passed -= cell[++place].kind() == Event::kMonomer ? 1 : 0;
  head_.place = place - 1;
  head_.time = cell[place].time();
  head_.change = cell[place].level() - cell[place - 1].level();
  WorldLines::erase(cell + place);
  lines_.count_monomers(-1);
  return true;
}

bool Worm::try_to_settle(Head head, double random) {
  if (random * (monomers_in(lines_.cell(head.site, head.slab)) + 1) >= 1) return false;
  if (lines_.is_full(lines_.cell(head.site, head.slab))) lines_.make_room();
  Event* const here = lines_.cell(head.site, head.slab) + head.place;
  WorldLines::insert(here + 1, Event::at(head.time, here->level() + head.change, Event::kMonomer));
  lines_.count_monomers(1);
  return true;
}

}  // namespace mdp::internal::continuous_time
