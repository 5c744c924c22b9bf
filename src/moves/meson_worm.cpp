#include "moves/meson_worm.hpp"

#include <cmath>

namespace mdp::internal {
namespace {

using Word = Covering::Word;

/// The random word below which `part` of `part + rest` lies. Both ends keep their precision.
std::uint64_t threshold(double part, double rest) {
  const auto scaled = [&](double x) { return static_cast<std::uint64_t>(std::ldexp(x / (part + rest), 64)); };
  return part < rest ? scaled(part) : ~scaled(rest);
}

}  // namespace

MesonWorm::MesonWorm(Covering& covering, double mass, double gamma, bool weighs_separation)
    : covering_(covering) {
  const double temporal = 2 * gamma * gamma;
  const double spatial = covering.torus().directions() - 2;
  const double monomers = 4 * mass * mass;
  weight_per_step_ = covering.colours() / (temporal + spatial + monomers);
  temporal_threshold_ = threshold(temporal, spatial + monomers);
  hop_threshold_ = threshold(temporal + spatial, monomers);
  if (weighs_separation) separation_.emplace(covering.torus());
}

void MesonWorm::open(Site start, Stream& stream) {
  const Torus& torus = covering_.torus();
  steps_ = refused_ = 0;
  head_ = start;
  open_ = !covering_.on_loop(start);
  if (!open_) return;
  const Word word = covering_.word(start);
  const Word slots = Covering::slots_beyond(word & Covering::kCounts, stream.below(covering_.colours()));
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

template <bool Weighted, bool Tallies>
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

  std::int64_t steps = 0;
  while (steps < limit) {
    ++steps;
    if constexpr (Weighted) {
      weight += separation_->shell(shell).weight;
      weighted_shells += separation_->shell(shell).weight * shell;
    }
    if constexpr (Tallies) tally_->add(power_, weight_per_step_ * separation_->shell(shell).weight);
    const std::uint64_t kind = stream();
    if (kind > hop_threshold_) {
      open_ = false;
      break;
    }
    const std::uint64_t choice = stream();
    const auto direction_bits = static_cast<std::uint32_t>(choice >> 32);
    const int temporal = -static_cast<int>(kind < temporal_threshold_);  // a mask, for it is unpredictable
    const Direction raised = (temporal & (spatial_directions + Stream::scale(direction_bits, 2))) |
                             (~temporal & Stream::scale(direction_bits, spatial_directions));

    const Site pivot = torus.neighbour(head, raised);
    const Word word = words[pivot.index()];
    const Direction in = opposite(raised);
    if ((word & (Covering::kLoopFlag | Covering::frozen(in))) != 0) {
      ++refused_;
      continue;
    }
    const Word counts = word & Covering::kCounts;
    const int slot =
        Stream::scale(static_cast<std::uint32_t>(choice), colours - Covering::dimers_in(counts, in));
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
  if constexpr (Weighted) separation_->observe(weight, weighted_shells);
  return Weighted ? weight : static_cast<double>(steps);
}

template double MesonWorm::walk<true, true>(Stream&, std::int64_t);
template double MesonWorm::walk<true, false>(Stream&, std::int64_t);
template double MesonWorm::walk<false, false>(Stream&, std::int64_t);

void MesonWorm::tune() {
  if (separation_) separation_->tune();
}

void MesonWorm::archive(const Archive& archive) {
  if (separation_ && archive.has_tuning()) separation_->archive(archive.group("tether"));
}

}  // namespace mdp::internal
