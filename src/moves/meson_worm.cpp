#include "moves/meson_worm.hpp"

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
constexpr std::size_t kFewestSitesLookedAhead = 200'000;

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
      temporal_hop_threshold_(threshold(temporal_weight_, spatial_weight_)) {
  for (int slots = 1; slots <= covering.colours(); ++slots) inverses_[slots] = 1.0 / slots;
  set_openings(1, 1);
  const bool is_large = covering.torus().volume() >= kFewestSitesLookedAhead;
  if (weighs_separation) {
    separation_.emplace(covering.torus());
    walk_ = is_large ? &MesonWorm::walk<true, false, true> : &MesonWorm::walk<true, false, false>;
  } else {
    walk_ = is_large ? &MesonWorm::walk<false, false, true> : &MesonWorm::walk<false, false, false>;
  }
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
  // Where heads are bound to their tails, monomers are scarce, and the search for them must not take over.
  const double affordable =
      monomer_weight_ / ((temporal_weight_ + spatial_weight_) * density * kMostAttemptsPerStep);
  return density < 0.5 ? std::min(std::max(kAbsorptionsPerClosing * density / (1 - density), affordable), 1.0)
                       : 1;
}

void MesonWorm::tally_by_power(std::int64_t power, PowerTally& tally) {
  power_ = power;
  tally_ = &tally;
  if (separation_) walk_ = &MesonWorm::walk<true, true, false>;
}

void MesonWorm::open(Site start, int slot) {
  const Torus& torus = covering_.torus();
  steps_ = refused_ = 0;
  absorption_ = 0;
  head_ = start;
  open_ = !covering_.on_loop(start);
  if (!open_) return;
  const Word word = covering_.word(start);
  const Word slots = Covering::slots_beyond(word & Covering::kCounts, slot);
  // Masks again: at large mass worms are short, and a wrong guess here would cost as much as a step.
  const Word is_dimer = -static_cast<Word>(slots != 0);
  const Direction direction = Covering::first_direction(slots | Word{1} << 63);
  if ((word & Covering::frozen(direction) & is_dimer) != 0) {
    open_ = false;
    return;
  }
  head_.bits ^= (start.bits ^ torus.neighbour(start, direction).bits) & is_dimer;
  covering_.words_[start.index()] -= Covering::dimer(direction) & is_dimer;
  covering_.words_[head_.index()] -= Covering::dimer(opposite(direction)) & is_dimer;
  covering_.monomer_count_ += static_cast<std::int64_t>(2 & is_dimer);
  displacement_ = torus.neighbour(Site{}, direction);
  if (tally_ != nullptr) power_ -= power_of(direction);
}

template <bool Weighted, bool Tallies, bool LooksAhead>
double MesonWorm::walk(Stream& shared_stream, std::int64_t limit) {
  // Local copies stay in registers: the compiler must assume that a store to `words` changes any member.
  Stream stream = shared_stream;
  const Torus& torus = covering_.torus();
  Word* const words = covering_.words_.data();
  const int colours = covering_.colours();
  const int spatial_directions = torus.directions() - 2;
  Site head = head_;
  Site displacement = displacement_;
  int shell = Weighted ? separation_->shell_of(displacement) : 0;
  double weight = 0;
  double weighted_shells = 0;
  double absorption = 0;

  const auto direction_of = [&](bool is_temporal, std::uint64_t choice) -> Direction {
    const auto bits = static_cast<std::uint32_t>(choice >> 32);
    const int temporal = -static_cast<int>(is_temporal);  // a mask, for it is unpredictable
    return (temporal & (spatial_directions + Stream::scale(bits, 2))) |
           (~temporal & Stream::scale(bits, spatial_directions));
  };
  const auto draw = [&] {
    const std::uint64_t kind = stream();
    const std::uint64_t choice = stream();
    return Draw{kind, static_cast<std::uint32_t>(choice), direction_of(kind < temporal_threshold_, choice)};
  };
  const auto is_barred = [](Word word, Direction in) {
    return (word & (Covering::kLoopFlag | Covering::frozen(in))) != 0;
  };
  const auto absorption_at = [&](Word counts, Direction in) {
    const int monomers = colours - static_cast<int>((counts * Covering::kEveryByte) >> 56);
    return monomers * inverses_[colours - Covering::dimers_in(counts, in)];
  };

  Draw ahead{};
  if constexpr (LooksAhead) ahead = draw();
  std::int64_t steps = 0;
  while (steps < limit) {
    ++steps;
    if constexpr (Weighted) {
      weight += separation_->shell(shell).weight;
      weighted_shells += separation_->shell(shell).weight * shell;
    }
    if constexpr (Tallies) tally_->add(power_, weight_per_step_ * separation_->shell(shell).weight);
    const auto [kind, slot_bits, raised] = LooksAhead ? std::exchange(ahead, draw()) : draw();
    if (kind > hop_threshold_) {
      if constexpr (!Weighted) {
        // The hop that is not taken is measured too: among heavy quarks there are few others.
        const bool is_temporal = stream() < temporal_hop_threshold_;
        const Direction untaken = direction_of(is_temporal, std::uint64_t{slot_bits} << 32);
        const Word word = words[torus.neighbour(head, untaken).index()];
        if (!is_barred(word, opposite(untaken)))
          absorption += absorption_at(word & Covering::kCounts, opposite(untaken));
      }
      open_ = false;
      break;
    }

    const Site pivot = torus.neighbour(head, raised);
    if constexpr (LooksAhead) {
      // The next pivot is a neighbour of this site, and is fetched while the present one says which.
      const Site centre = torus.neighbour(pivot, ahead.raised);
      __builtin_prefetch(words + centre.index());
      for (Direction side = 2; side < spatial_directions + 2; ++side)
        __builtin_prefetch(words + torus.neighbour(centre, side).index());
    }
    const Word word = words[pivot.index()];
    const Direction in = opposite(raised);
    if (is_barred(word, in)) {
      ++refused_;
      continue;
    }
    const Word counts = word & Covering::kCounts;
    if constexpr (!Weighted) absorption += absorption_at(counts, in);
    const int slot = Stream::scale(slot_bits, colours - Covering::dimers_in(counts, in));
    const Word slots = Covering::slots_beyond(counts & ~(0xff * Covering::dimer(in)), slot);
    if (slots == 0) {
      words[head.index()] += Covering::dimer(raised);
      words[pivot.index()] = word + Covering::dimer(in);
      covering_.monomer_count_ -= 2;
      absorbed_ = pivot;
      if constexpr (Tallies) power_ += power_of(raised);
      open_ = false;
      break;
    }

    const Direction lowered = Covering::first_direction(slots);
    if ((word & Covering::frozen(lowered)) != 0) {
      ++refused_;
      continue;
    }
    if constexpr (Weighted) {
      // A Metropolis test on f. Opening and closing need none: both happen in the innermost shell.
      const Site moved = torus.neighbour(torus.neighbour(displacement, raised), lowered);
      const int moved_shell = separation_->shell_of(moved);
      const bool held = static_cast<std::uint32_t>(kind) >= separation_->shell(shell).outward;
      if (moved_shell > shell - static_cast<int>(held) + 1) {
        ++refused_;
        continue;
      }
      displacement = moved;
      shell = moved_shell;
    }
    words[head.index()] += Covering::dimer(raised);
    words[pivot.index()] = word + Covering::dimer(in) - Covering::dimer(lowered);
    if constexpr (Tallies) power_ += power_of(raised) - power_of(lowered);
    head = torus.neighbour(pivot, lowered);
    words[head.index()] -= Covering::dimer(opposite(lowered));
  }

  shared_stream = stream;
  head_ = head;
  displacement_ = displacement;
  steps_ += steps;
  absorption_ += absorption;
  if constexpr (Weighted) separation_->observe(weight, weighted_shells);
  return Weighted ? weight : static_cast<double>(steps);
}

void MesonWorm::tune() {
  if (separation_) separation_->tune();
}

void MesonWorm::archive(const Archive& archive) {
  if (separation_ && archive.has_tuning()) separation_->archive(archive.group("tether"));
}

}  // namespace mdp::internal
