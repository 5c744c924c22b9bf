#include "quarks/mesons/meson_worm.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace mdp::internal {
namespace {

using Word = Covering::Word;

// Absorptions for each closing into a monomer. The merit is flat from 1 to 4.
constexpr double kAbsorptionsPerClosing = 2;
// A failed attempt to open costs about a sixth of a step.
constexpr double kMostAttemptsPerStep = 1;
// From here on the sites outgrow a second-level cache of 1 MB.
constexpr std::size_t kFewestSitesOfLargeLattice = 200'000;

/// The random word below which `part` of `part + rest` lies. Both ends keep their precision.
std::uint64_t threshold(double part, double rest) {
  const auto scaled = [&](double x) { return static_cast<std::uint64_t>(0x1p64 * (x / (part + rest))); };
  return part < rest ? scaled(part) : ~scaled(rest);
}

/// The random numbers of one step.
struct Draw {
  std::uint64_t kind;
  std::uint32_t slot_bits;
  Direction raised;
};

}  // namespace

MesonWorm::MesonWorm(Covering& covering, double mass, double gamma, bool weighs_separation)
    : covering_(covering),
      temporal_weight_(2 * gamma * gamma),
      spatial_weight_(covering.torus().directions() - 2),
      monomer_weight_(4 * mass * mass),
      is_large_(covering.torus().volume() >= kFewestSitesOfLargeLattice) {
  for (int taken = 0; taken < covering.colours(); ++taken) {
    monomers_beside_[taken] = covering.colours() - taken;
    share_beside_[taken] = 1 / monomers_beside_[taken];
  }
  if (weighs_separation) separation_.emplace(covering.torus());
  set_openings(1, 1);
  choose_walk();
}

void MesonWorm::set_openings(double dimer_acceptance, double share_of_sites) {
  const double hops = temporal_weight_ + spatial_weight_;
  const double monomers = monomer_weight_ / dimer_acceptance;
  const double total = dimer_acceptance * hops + monomer_weight_;  // qΛ
  weight_per_step_ = share_of_sites * covering_.colours() / total;
  attempts_per_worm_ = (hops + monomer_weight_) / total;
  closing_probability_ = monomer_weight_ / total;
  hop_probability_ = dimer_acceptance * hops / total;
  temporal_threshold_ = threshold(temporal_weight_, spatial_weight_ + monomers);
  hop_threshold_ = threshold(hops, monomers);
}

double MesonWorm::best_dimer_acceptance(double density) const {
  if (density >= 0.5) return 1;
  // Where heads are bound to their tails, monomers are scarce, and the search for them must not take over.
  const double affordable =
      monomer_weight_ / ((temporal_weight_ + spatial_weight_) * density * kMostAttemptsPerStep);
  return std::min(std::max(kAbsorptionsPerClosing * density / (1 - density), affordable), 1.0);
}

void MesonWorm::tally_by_power(std::int64_t power, PowerTally& tally) {
  power_ = power;
  tally_ = &tally;
  choose_walk();
}

const CompactCovering* MesonWorm::pack() {
  is_packed_ = compact_.pack(covering_);
  choose_walk();
  return is_packed_ ? &compact_ : nullptr;
}

void MesonWorm::unpack() {
  if (!std::exchange(is_packed_, false)) return;
  compact_.unpack(covering_.words_.data());
  choose_walk();
}

template <class Code>
WormSites<Code> MesonWorm::sites_in() {
  if constexpr (WormSites<Code>::kIsCompact) {
    return {compact_.codes()};
  } else {
    return {covering_.words_.data()};
  }
}

template <class Code>
[[gnu::always_inline]] inline double MesonWorm::absorption_around(Site head, WormSites<Code> sites) const {
  const Torus& torus = covering_.torus();
  const auto towards = [&](Direction direction) {
    const Word word = sites.word(torus.neighbour(head, direction));
    return monomers_beside_[Covering::taken_slots(word)] *
           share_beside_[Covering::dimers_in(word & ~Covering::kCurrentFlag, opposite(direction))];
  };
  const int time = torus.time_axis();
  double sum = temporal_weight_ / 2 * (towards(forward(time)) + towards(backward(time)));
  for (int axis = 0; axis < kMaxDimensions - 1; ++axis) {  // a constant bound, so that it is unrolled
    if (axis < time) sum += towards(forward(axis)) + towards(backward(axis));
  }
  return sum;
}

void MesonWorm::open(Site start, int slot) {
  steps_ = refused_ = 0;
  absorption_ = 0;
  head_ = start;
  const auto open_in = [&](auto sites) {
    const Torus& torus = covering_.torus();
    const Word word = sites.word(start);
    if ((word & Covering::kLoopFlag) != 0) return false;
    const Word slots = Covering::slots_beyond(word & Covering::kCounts, slot);
    // Masks again: at large mass worms are short, and a wrong guess here would cost as much as a step.
    const Word is_dimer = -static_cast<Word>(slots != 0);
    const Direction direction = Covering::first_direction(slots | Word{1} << 63);
    if ((word & Covering::frozen(direction) & is_dimer) != 0) return false;
    head_.bits ^= (start.bits ^ torus.neighbour(start, direction).bits) & is_dimer;
    sites.remove(start, direction, is_dimer);
    sites.remove(head_, opposite(direction), is_dimer);
    covering_.monomer_count_ += static_cast<std::int64_t>(2 & is_dimer);
    displacement_ = torus.neighbour(Site{}, direction);
    if (tally_ != nullptr) power_ -= power_of(direction);
    return true;
  };
  open_ = is_packed_ ? open_in(sites_in<CompactCovering::Code>()) : open_in(sites_in<Word>());
}

template <class Code, bool LooksAhead, MesonWorm::Tracks Tracked>
double MesonWorm::walk(Stream& shared_stream, std::int64_t limit) {
  constexpr bool kWeighted = Tracked == Tracks::kSeparation || Tracked == Tracks::kPowers;
  // Local copies stay in registers: the compiler must assume that a store to a site changes any member.
  Stream stream = shared_stream;
  const Torus& torus = covering_.torus();
  const WormSites<Code> sites = sites_in<Code>();
  const int colours = covering_.colours();
  const int spatial_directions = torus.directions() - 2;
  Site head = head_;
  Site displacement = displacement_;
  int shell = kWeighted ? separation_->shell_of(displacement) : 0;
  double weight = 0;
  double weighted_shells = 0;
  double absorption = 0;

  const auto draw = [&] {
    const std::uint64_t kind = stream();
    const std::uint64_t choice = stream();
    const auto bits = static_cast<std::uint32_t>(choice >> 32);
    const int temporal = -static_cast<int>(kind < temporal_threshold_);  // a mask, for it is unpredictable
    return Draw{kind, static_cast<std::uint32_t>(choice),
                (temporal & (spatial_directions + Stream::scale(bits, 2))) |
                    (~temporal & Stream::scale(bits, spatial_directions))};
  };
  const auto shell_of = [&](Site moved) {
    return LooksAhead ? SeparationWeight::compute_shell(torus, moved) : separation_->shell_of(moved);
  };
  const auto visit_shell = [&] {
    const double inverse = separation_->shell(shell).weight;
    weight += inverse;
    weighted_shells += inverse * shell;
    if constexpr (Tracked == Tracks::kPowers) tally_->add(power_, weight_per_step_ * inverse);
  };
  const auto change_power = [&](int change) {
    if constexpr (Tracked == Tracks::kPowers) power_ += change;
  };

  Draw ahead = LooksAhead ? draw() : Draw{};
  std::int64_t steps = 0;
  while (steps < limit) {
    ++steps;
    if constexpr (kWeighted) visit_shell();
    Draw drawn = draw();
    if constexpr (LooksAhead) {
      std::swap(drawn, ahead);
      // The next pivot is a neighbour of this site, and is fetched while the present one says which.
      sites.prefetch_around(torus.neighbour(torus.neighbour(head, drawn.raised), ahead.raised), torus);
    }
    const auto [kind, slot_bits, raised] = drawn;
    const Site pivot = torus.neighbour(head, raised);
    const Word word = sites.word(pivot);
    // This fills the time that the step spends waiting for its own chain of results.
    if constexpr (Tracked == Tracks::kAbsorption) absorption += absorption_around(head, sites);
    if (kind > hop_threshold_) {
      open_ = false;
      break;
    }

    const Direction in = opposite(raised);
    if ((word & (Covering::kLoopFlag | Covering::frozen(in))) != 0) {
      ++refused_;
      continue;
    }
    const Word counts = word & Covering::kCounts;
    const int slot = Stream::scale(slot_bits, colours - Covering::dimers_in(counts, in));
    const Word slots = Covering::slots_beyond(counts & ~(0xff * Covering::dimer(in)), slot);
    if (slots == 0) {
      sites.add(head, raised);
      sites.add(pivot, in);
      covering_.monomer_count_ -= 2;
      absorbed_ = pivot;
      change_power(power_of(raised));
      open_ = false;
      break;
    }

    const Direction lowered = Covering::first_direction(slots);
    if ((word & Covering::frozen(lowered)) != 0) {
      ++refused_;
      continue;
    }
    if constexpr (kWeighted) {
      // A Metropolis test on f. Opening and closing need none: both happen in the innermost shell.
      const Site moved = torus.neighbour(torus.neighbour(displacement, raised), lowered);
      const int moved_shell = shell_of(moved);
      const bool held = static_cast<std::uint32_t>(kind) >= separation_->shell(shell).outward;
      if (moved_shell > shell - static_cast<int>(held) + 1) {
        ++refused_;
        continue;
      }
      displacement = moved;
      shell = moved_shell;
    }
    sites.add(head, raised);
    sites.turn(pivot, lowered, in);
    change_power(power_of(raised) - power_of(lowered));
    head = torus.neighbour(pivot, lowered);
    sites.remove(head, opposite(lowered));
  }

  shared_stream = stream;
  head_ = head;
  displacement_ = displacement;
  steps_ += steps;
  absorption_ += absorption;
  if constexpr (!kWeighted) return static_cast<double>(steps);
  separation_->observe(weight, weighted_shells);
  return weight;
}

template <MesonWorm::Tracks Tracked>
MesonWorm::Walk MesonWorm::walk_that_tracks() const {
  if (is_packed_) return &MesonWorm::walk<CompactCovering::Code, true, Tracked>;
  return is_large_ ? &MesonWorm::walk<Word, true, Tracked> : &MesonWorm::walk<Word, false, Tracked>;
}

void MesonWorm::choose_walk() {
  if (separation_) {
    walk_ = tally_ != nullptr ? walk_that_tracks<Tracks::kPowers>() : walk_that_tracks<Tracks::kSeparation>();
  } else {
    walk_ = tracks_absorption_ ? walk_that_tracks<Tracks::kAbsorption>() : walk_that_tracks<Tracks::kSteps>();
  }
}

void MesonWorm::track_absorption(bool tracks) {
  tracks_absorption_ = tracks;
  choose_walk();
}

void MesonWorm::tune() {
  if (separation_) separation_->tune();
}

void MesonWorm::archive(const Archive& archive) {
  if (separation_ && archive.has_tuning()) separation_->archive(archive.group("tether"));
}

}  // namespace mdp::internal
