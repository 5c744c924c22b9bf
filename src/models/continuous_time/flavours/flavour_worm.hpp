#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "models/continuous_time/flavours/flavour_lines.hpp"
#include "models/continuous_time/worm_rates.hpp"
#include "quarks/carriers/fugacity.hpp"

namespace mdp::internal::continuous_time {

/// The directed worm of two flavours. Its head is a step of one family, and weighs that step's element.
///
/// It opens, jumps and closes as the Worm of one flavour does, with the rings in place of the spins ½. What
/// is new is that two steps need not commute. When the head meets an event, their present order has some
/// weight U between the states on either side, and the other order has D. The head passes with the
/// probability D/U, and the excess U − D is an element of their commutator. That goes to the one other pair
/// that has this commutator:
///  - At a monomer, the head and the monomer both turn into other steps. The meson dū becomes ud̄'s adjoint.
///  - At a hop, a head of isospin joins the hop, which then carries another meson, and comes out at its other
///  end.
/// Where there is no such pair, or it has less to take, the head turns round. Only these two exchanges twist
/// sites. Without them each meson's own current would be conserved, and the chain would never meet the sign.
///
/// A meson's head may be shut in between hops that it cannot pass, in a state that has weight but that it
/// cannot reach by itself. Correlators would then lack up to 1%. So it stops now and then, and a worm of
/// isospin that keeps to the links of its site changes those hops.
///
/// A head that carries isospin also turns round at the rate 2|μ_iso| while it moves against that potential.
/// That potential competes with the mass, whose monomers a charged head can neither make nor remove. So at
/// some of its stops a neutral worm does that, on its site and near its time.
class FlavourWorm {
 public:
  using Lines = FlavourLines;

  struct Head : HeadPlace {
    int step = 0;
    int above = 0;  ///< the state just after it

    [[nodiscard]] int pion_sign() const { return FlavourLines::pion_sign_of(step); }
  };

  /// `fugacity` may be null. A `loosener` runs while another worm's head waits.
  FlavourWorm(FlavourLines& lines, const Parameters& point, Fugacity* fugacity,
              steps::Family family = steps::Family::kNeutral, bool is_loosener = false);

  /// Returns whether it has opened.
  bool open(Stream& stream);
  /// Runs until it closes. It calls watch(head, ticks, weight) before each stretch that the head moves, with
  /// the sign in the weight. For neutral mesons, the mean sum of the weights is both condensates over 2m.
  template <class Watch>
  WormWeight close(Stream& stream, Watch&& watch);

  [[nodiscard]] const Head& head() const { return head_; }
  /// Since it was opened.
  [[nodiscard]] std::int64_t steps() const { return steps_; }
  [[nodiscard]] std::int64_t jumps() const { return jumps_; }
  [[nodiscard]] std::int64_t twists() const { return twists_; }

  // It has nothing to tune.
  void tune() {}
  void archive(const Archive& /*archive*/) {}

 private:
  /// How often the head stops, for each reason but to settle.
  struct StopRates {
    StopRates(const Parameters& point, steps::Family family, bool is_loosener);

    double turning = 0;
    double jumping = 0;
    double loosening = 0;
    double for_monomers = 0;  // a part of that
  };

  /// A step on a random ring of that state, or its adjoint: whichever the ring can make, if any.
  [[nodiscard]] int draw_step(int state, int step, std::uint32_t random) const {
    const int ring = Stream::scale(random, lines_.colours()) - states_.rings(state, step);
    if (ring < 0) return step;
    return ring < states_.rings(state, steps::adjoint(step)) ? steps::adjoint(step) : steps::kNone;
  }
  /// Puts the head and an event of its adjoint after that place of its cell, with the step `first` before the
  /// other.
  void insert_pair(Head& head, int place, int first, int kind, std::uint32_t random);
  /// Puts the head before or after the event at that place, and sends it away from there.
  void leave(Head& head, Event* cell, int place, int step, int after, Stream& stream) const;

  bool open_at(Site site, Stream& stream);
  bool open_with_pair(Stream& stream);
  bool open_at_monomer(Stream& stream);
  /// At the end of a free path. Returns whether the head has become a monomer.
  bool stop(Head& head, std::int64_t steps, Stream& stream);
  bool try_to_settle(Head head, double random);
  void insert_as_monomer(const Head& head);
  void try_to_jump(Head& head, Stream& stream);
  /// Returns the head, which has waited as an event.
  Head loosen(Head head, Stream& stream);
  /// Returns whether the worm has closed.
  bool meet_event(Head& head, Event* cell, Stream& stream);
  bool remove_event(Head& head, Event* event, std::uint64_t random);
  // `pick` is uniform below the `excess`. Both return whether the exchange was made.
  bool exchange_at_monomer(Head& head, Event* cell, int pick, Stream& stream);
  bool exchange_at_hop(Head& head, Event* cell, int excess, Stream& stream);
  bool try_to_twist(std::span<const Site> sites, Stream& stream);
  void cross_to_next_slab(Head& head, Event* cell);
  void update_sign();

  FlavourLines& lines_;
  const SiteStates& states_;
  steps::Family family_;
  Fugacity* fugacity_;
  bool is_walk_;
  double mu_isospin_;  // 0 for a head without isospin
  StopRates stops_;
  WormRates rates_;
  // Of the points at which the free path ends:
  double jump_share_ = 0;
  double loosening_share_ = 0;
  double monomers_share_ = 0;  // of the loosenings
  std::int64_t patience_;      // in steps

  std::unique_ptr<FlavourWorm> hop_loosener_;
  std::unique_ptr<FlavourWorm> monomer_loosener_;
  std::optional<Site> anchor_;  // of a loosener
  // The slabs that the head keeps to:
  std::size_t first_slab_ = 0;
  std::size_t slabs_;

  Head head_;
  int carriers_sign_ = 1;  // in a walk that of its opening, as WormFiling needs it
  double sign_ = 1;
  std::int64_t steps_ = 0;
  std::int64_t jumps_ = 0;
  std::int64_t twists_ = 0;
};

[[gnu::always_inline]] inline void FlavourWorm::insert_pair(Head& head, int place, int first, int kind,
                                                            std::uint32_t random) {
  Event* const before = lines_.cell(head.site, head.slab) + place;
  const int outer = before->level();
  const SiteStates::Weights& middles = states_.between(outer, first, steps::adjoint(first), outer);
  const int middle = middles.state_at(Stream::scale(random, middles.total()));
  head.is_rising = first != head.step;
  head.place = place + (head.is_rising ? 1 : 0);
  head.above = head.is_rising ? outer : middle;
  LineCells::insert(before + 1,
                    Event::at(head.time, head.is_rising ? middle : outer, kind, steps::adjoint(head.step)));
}

[[gnu::always_inline]] inline void FlavourWorm::try_to_jump(Head& head, Stream& stream) {
  const std::uint64_t random = stream();
  const Direction direction =
      Stream::scale(static_cast<std::uint32_t>(random >> 32), lines_.space().directions());
  const Site next = lines_.space().neighbour(head.site, direction);
  if (lines_.faded_sites() > 0 && stream.uniform() >= lines_.strength(head.site) * lines_.strength(next))
    return;
  const Event* const there = lines_.cell(next, head.slab);
  const int place = LineCells::find(there, head.time);
  const int first = draw_step(there[place].level(), head.step, static_cast<std::uint32_t>(random));
  if (first == steps::kNone || there[place].time() == head.time) return;
  if (lines_.is_full(there) || lines_.is_full(lines_.cell(head.site, head.slab))) lines_.make_room();

  LineCells::insert(lines_.cell(head.site, head.slab) + head.place + 1,
                    Event::at(head.time, head.above, direction, head.step));
  lines_.count_hop(1, steps::change(head.step), direction);
  head.site = next;
  insert_pair(head, place, first, opposite(direction), static_cast<std::uint32_t>(stream()));
  ++jumps_;
}

[[gnu::always_inline]] inline bool FlavourWorm::stop(Head& head, std::int64_t steps, Stream& stream) {
  const double pick = stream.uniform();
  if (pick < jump_share_) {
    try_to_jump(head, stream);
  } else if (pick < jump_share_ + loosening_share_) {
    Stream own = stream;
    head = loosen(head, own);
    stream = own;
  } else if (family_ == steps::Family::kNeutral) {
    return try_to_settle(head, stream.uniform());
  } else if (steps < patience_) {
    // A rising head takes its step's isospin from the time that it passes.
    head.is_rising = mu_isospin_ * steps::isospin(head.step) < 0;
  }
  return false;
}

[[gnu::always_inline]] inline bool FlavourWorm::remove_event(Head& head, Event* event, std::uint64_t random) {
  const int kind = event->kind();
  if (anchor_ && kind != Event::kMonomer) {
    head.is_rising = !head.is_rising;
    return false;
  }
  LineCells::erase(event);
  if (kind == Event::kMonomer) {
    lines_.count_monomers(-1);
    return true;
  }
  lines_.count_hop(-1, -steps::change(head.step), kind);
  head.site = lines_.space().neighbour(head.site, kind);
  Event* const there = lines_.cell(head.site, head.slab);
  head.place = LineCells::find(there, head.time) - 1;
  head.above = there[head.place + 1].level();
  LineCells::erase(there + head.place + 1);
  head.is_rising = (random & 1) != 0;
  ++jumps_;
  return false;
}

[[gnu::always_inline]] inline bool FlavourWorm::meet_event(Head& head, Event* cell, Stream& stream) {
  const int rising = head.is_rising ? 1 : 0;
  Event* const event = cell + head.place + rising;
  const int before = event[-1].level();
  const int after = head.is_rising ? event->level() : head.above;
  const int first = head.is_rising ? head.step : event->step();
  const int second = first ^ head.step ^ event->step();
  const int present = states_.between(before, first, second, after).total();
  const SiteStates::Weights& swapped = states_.between(before, second, first, after);

  // A step and its way back on one ring can be removed, and so take no part in passing.
  const int is_pair = static_cast<int>(first == steps::adjoint(second)) & static_cast<int>(before == after);
  const int removable = is_pair * states_.rings(before, first);
  const int passing = swapped.total() - is_pair * states_.rings(before, second);
  const std::uint64_t random = stream();
  const int pick = Stream::scale(static_cast<std::uint32_t>(random >> 32), present) - removable;
  if (pick < 0) return remove_event(head, event, random);
  if (pick < passing) {
    const int middle = swapped.state_at(Stream::scale(static_cast<std::uint32_t>(random), swapped.total()));
    event->raise((head.is_rising ? middle : after) - event->level());
    head.above = head.is_rising ? after : middle;
    head.place += 2 * rising - 1;
    return false;
  }
  if (family_ != steps::Family::kNeutral) {
    // Copies, so that the head and the stream of the caller can stay in registers.
    Head exchanged = head;
    Stream own = stream;
    const bool is_exchanged = event->kind() == Event::kMonomer
                                  ? exchange_at_monomer(exchanged, cell, pick - passing, own)
                                  : exchange_at_hop(exchanged, cell, present - passing, own);
    stream = own;
    if (is_exchanged) {
      head = exchanged;
      return false;
    }
  }
  head.is_rising = !head.is_rising;
  return false;
}

[[gnu::always_inline]] inline void FlavourWorm::cross_to_next_slab(Head& head, Event* cell) {
  const std::size_t slabs = lines_.slabs();
  if (slabs_ < slabs && head.slab == (first_slab_ + (head.is_rising ? slabs_ - 1 : 0)) % slabs) {
    head.is_rising = !head.is_rising;
    return;
  }
  const int below = cell[head.place].level();
  head.enter_next_slab(lines_);
  if (head.is_rising) {
    *lines_.cell(head.site, head.slab) = Event::at(0, below, 0);
  } else {
    *cell = Event::at(0, head.above, 0);
  }
}

template <class Watch>
WormWeight FlavourWorm::close(Stream& shared_stream, Watch&& watch) {
  // Local copies stay in registers.
  Stream stream = shared_stream;
  Head head = head_;
  WormWeight sum;
  std::int64_t steps = 0;
  std::int64_t path = rates_.free_path(stream);
  for (bool has_closed = false; !has_closed; ++steps) {
    Event* const cell = lines_.cell(head.site, head.slab);
    const int rising = head.is_rising ? 1 : 0;
    const std::int64_t sense = 2 * rising - 1;
    const Event next = cell[head.place + rising];
    const std::int64_t gap = sense * (next.time() - head.time);
    const std::int64_t ticks = std::min(gap, path);
    const double weight = rates_.weight_per_tick * static_cast<double>(ticks);
    watch(head, ticks, sign_ * weight);
    sum.plain += weight;
    sum.with_sign += sign_ * weight;
    head.time += sense * ticks;
    if (path < gap) {
      path = rates_.free_path(stream);
      has_closed = stop(head, steps, stream);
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
  shared_stream = stream;
  head_ = head;
  steps_ = steps;
  return sum;
}

}  // namespace mdp::internal::continuous_time
