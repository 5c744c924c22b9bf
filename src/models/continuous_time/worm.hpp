#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>

#include "core/stream.hpp"
#include "models/continuous_time/world_lines.hpp"
#include "models/continuous_time/worm_rates.hpp"
#include "quarks/carriers/fugacity.hpp"
#include "quarks/mesons/separation_weight.hpp"

namespace mdp::internal::continuous_time {

/// The directed worm on world lines.
///
/// Its head is a source S⁺ or S⁻ that moves up or down in time, and changes the level behind it by one. Think
/// of a spin N/2 as N spins ½, of which the head turns one of the c that it can.
///  - At the rate ¼ for each neighbour it leaves a hop, and goes on in a random spin ½ of that neighbour,
///    in the direction in which it can turn that spin.
///  - If it meets an event that turns a spin the same way, that is its own with probability 1/c. It removes
///    the event. After a hop it goes on from the hop's other end, up or down at random; after a monomer it
///    has closed.
///  - With a mass it also closes by becoming a monomer, at a rate that falls as one over the cell's monomers.
/// With a(n) = √((n + 1)(N − n)) between the levels n and n + 1, the head weighs a, a hop a a′/2N
/// and a monomer m a. Then the flow of each move equals that of its reverse with the
/// directions turned round. The reverses of the two ways to close are the two ways to open: with a new
/// monomer at a random place, or by taking a random one of a random cell's. docs/continuous-time.md has the
/// rates.
///
/// At m = 0 a SeparationWeight f multiplies both a new hop's rate and a removal's probability by min(1,
/// f′/f). A removal that it refuses turns the head round.
class Worm {
 public:
  using Lines = WorldLines;

  struct Head : HeadPlace {
    int change = 0;  ///< of the level

    [[nodiscard]] int pion_sign() const { return change; }
  };

  /// One flavour has no sign, and so no fugacity.
  Worm(WorldLines& lines, const Parameters& point, const Fugacity* /*fugacity*/);

  /// Returns whether it has opened.
  bool open(Stream& stream);
  /// Runs until it closes. It calls watch(head, ticks, weight) before each stretch that the head moves.
  /// Returns the sum of the weights, whose mean over all attempts to open is the condensate over 2m.
  template <class Watch>
  WormWeight close(Stream& stream, Watch&& watch);

  [[nodiscard]] const Head& head() const { return head_; }
  /// Since it was opened.
  [[nodiscard]] std::int64_t steps() const { return steps_; }
  [[nodiscard]] std::int64_t jumps() const { return jumps_; }

  /// For thermalization only.
  void tune() {
    if (separation_) separation_->tune();
  }
  void archive(const Archive& archive) {
    if (separation_ && archive.has_tuning()) separation_->archive(archive.group("separation"));
  }

 private:
  bool open_with_pair(Stream& stream);
  bool open_at_monomer(Stream& stream);
  /// Returns whether the head has become a monomer.
  bool try_to_settle(Head head, double random);

  /// The Metropolis test on f, for a head that would move in that direction. If it passes, the move counts.
  bool may_move(Direction direction, std::uint64_t random) {
    if (!separation_) return true;
    const Site moved = lines_.space().neighbour(displacement_, direction);
    const int shell = separation_->shell_of(moved);
    if (shell > shell_ && static_cast<double>(random & 0xffffffff) >= separation_->shell(shell_).outward)
      return false;
    displacement_ = moved;
    shell_ = shell;
    weight_ = rates_.weight_per_tick * separation_->shell(shell).weight;
    return true;
  }
  void try_to_jump(Head& head, Stream& stream);
  /// Passes the event ahead, or removes it. Returns whether the worm has closed.
  bool meet_event(Head& head, Event* cell, Stream& stream);
  void cross_to_next_slab(Head& head, Event* cell);

  WorldLines& lines_;
  WormRates rates_;
  std::optional<SeparationWeight> separation_;

  Head head_;
  Site displacement_;
  int shell_ = 0;
  double weight_ = 0;
  std::int64_t steps_ = 0;
  std::int64_t jumps_ = 0;
};

[[gnu::always_inline]] inline void Worm::try_to_jump(Head& head, Stream& stream) {
  const std::uint64_t random = stream();
  const Direction direction =
      Stream::scale(static_cast<std::uint32_t>(random >> 32), lines_.space().directions());
  const Site next = lines_.space().neighbour(head.site, direction);
  if (lines_.baryon(next) != 0) return;
  if (lines_.is_full(lines_.cell(next, head.slab)) || lines_.is_full(lines_.cell(head.site, head.slab)))
    lines_.make_room();
  Event* const there = lines_.cell(next, head.slab);
  const int place = WorldLines::find(there, head.time);
  if (there[place].time() == head.time || !may_move(direction, random)) return;

  Event* const here = lines_.cell(head.site, head.slab) + head.place;
  WorldLines::insert(here + 1, Event::at(head.time, here->level() + head.change, direction));
  const int level = there[place].level();
  head.is_rising = (stream.below(lines_.colours()) < level) == (head.change > 0);
  WorldLines::insert(there + place + 1,
                     Event::at(head.time, level - (head.is_rising ? head.change : 0), opposite(direction)));
  lines_.count_hop(1, head.change, direction);
  head.site = next;
  head.place = place + (head.is_rising ? 1 : 0);
  ++jumps_;
}

[[gnu::always_inline]] inline bool Worm::meet_event(Head& head, Event* cell, Stream& stream) {
  const int rising = head.is_rising ? 1 : 0;
  Event* const event = cell + head.place + rising;
  const int below = cell[head.place].level();
  const int ahead = below + rising * head.change;
  const int behind = below + (1 - rising) * head.change;
  const int beyond = event[rising - 1].level();
  const int candidates = behind > ahead ? lines_.colours() - ahead : ahead;
  const std::uint64_t random = stream();
  if ((beyond ^ behind) + Stream::scale(static_cast<std::uint32_t>(random >> 32), candidates) != 0) {
    event->raise(behind - ahead);
    head.place += 2 * rising - 1;
    return false;
  }

  const int kind = event->kind();
  if (kind == Event::kMonomer) {
    WorldLines::erase(event);
    lines_.count_monomers(-1);
    return true;
  }
  if (!may_move(kind, random >> 1)) {
    head.is_rising = !head.is_rising;
    return false;
  }
  WorldLines::erase(event);
  lines_.count_hop(-1, -head.change, kind);
  head.site = lines_.space().neighbour(head.site, kind);
  Event* const there = lines_.cell(head.site, head.slab);
  head.place = WorldLines::find(there, head.time) - 1;
  WorldLines::erase(there + head.place + 1);
  head.is_rising = (random & 1) != 0;
  ++jumps_;
  return false;
}

[[gnu::always_inline]] inline void Worm::cross_to_next_slab(Head& head, Event* cell) {
  head.enter_next_slab(lines_);
  if (head.is_rising) {
    lines_.cell(head.site, head.slab)->raise(-head.change);
  } else {
    cell->raise(head.change);
  }
}

template <class Watch>
WormWeight Worm::close(Stream& shared_stream, Watch&& watch) {
  // Local copies stay in registers.
  Stream stream = shared_stream;
  Head head = head_;
  double sum = 0;
  double shells = 0;
  std::int64_t steps = 0;
  std::int64_t path = rates_.free_path(stream);
  for (bool has_closed = false; !has_closed; ++steps) {
    Event* const cell = lines_.cell(head.site, head.slab);
    const int rising = head.is_rising ? 1 : 0;
    const std::int64_t sense = 2 * rising - 1;
    const Event next = cell[head.place + rising];
    const std::int64_t gap = sense * (next.time() - head.time);
    const std::int64_t ticks = std::min(gap, path);
    const double weight = weight_ * static_cast<double>(ticks);
    watch(head, ticks, weight);
    sum += weight;
    shells += weight * shell_;
    head.time += sense * ticks;
    if (path < gap) {
      path = rates_.free_path(stream);
      if (rates_.settling_share > 0 && stream.uniform() < rates_.settling_share) {
        has_closed = try_to_settle(head, stream.uniform());
      } else {
        try_to_jump(head, stream);
      }
      continue;
    }
    // What is left of an exponential path is exponential. It is never 0, so no two events have one time.
    path = (path - gap) | 1;
    if (next.time() % Event::kTicks == 0) {
      cross_to_next_slab(head, cell);
    } else {
      has_closed = meet_event(head, cell, stream);
    }
  }
  if (separation_) separation_->observe(sum, shells);
  shared_stream = stream;
  head_ = head;
  steps_ = steps;
  return {sum, sum};
}

}  // namespace mdp::internal::continuous_time
