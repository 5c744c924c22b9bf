#include "quarks/mesons/worm_starts.hpp"

#include <algorithm>
#include <span>

namespace mdp::internal {
namespace {

// Free sites are listed where they are fewer than one in so many. The list then takes a byte per site at
// most.
constexpr std::int64_t kSitesPerListed = 4;
// Sites that are tested together, of which a dense lattice has most on loops. They fill a cache line.
constexpr std::size_t kTestedTogether = 8;

}  // namespace

WormStarts::WormStarts(const Covering& covering)
    : covering_(covering), half_site_((std::uint64_t{1} << 63) / covering.torus().volume()) {
  const Torus& torus = covering.torus();
  for (int axis = 0; axis < torus.dimensions(); ++axis)
    unit_steps_[axis] = torus.neighbour(Site{}, forward(axis)).bits;
}

void WormStarts::survey() {
  const std::span<const Covering::Word> words = covering_.words();
  words_ = words.data();
  candidates_ = std::ssize(words);
  free_sites_ = candidates_ - covering_.loop_sites();
  uses_list_ = kSitesPerListed * free_sites_ < candidates_;
  if (!uses_list_) return;

  listed_.clear();
  const auto list = [&](std::size_t begin, std::size_t end) {
    for (std::size_t index = begin; index < end; ++index) {
      if ((words[index] & Covering::kLoopFlag) == 0) listed_.push_back(static_cast<std::uint32_t>(index));
    }
  };
  std::size_t begin = 0;
  for (; begin + kTestedTogether <= words.size(); begin += kTestedTogether) {
    Covering::Word all_on_loops = Covering::kLoopFlag;
    for (std::size_t i = 0; i < kTestedTogether; ++i) all_on_loops &= words[begin + i];
    if (all_on_loops == 0) list(begin, begin + kTestedTogether);
  }
  list(begin, words.size());
  candidates_ = free_sites_ = std::ssize(listed_);
}

std::int64_t WormStarts::count_movable_slots() const {
  const auto movable = [&](Covering::Word word) {
    const Covering::Word frozen_bytes = ((word & Covering::kFrozenFlags) >> 6) * 0xff;
    return (word & Covering::kLoopFlag) != 0
               ? 0
               : covering_.colours() - Covering::taken_slots(word & frozen_bytes & Covering::kCounts);
  };
  std::int64_t slots = 0;
  if (uses_list_) {
    for (const std::uint32_t index : listed_) slots += movable(words_[index]);
    return slots;
  }
  Covering::Word flags = 0;
  for (const Covering::Word word : covering_.words()) flags |= word;
  if ((flags & Covering::kFrozenFlags) == 0) return covering_.colours() * free_sites_;
  for (const Covering::Word word : covering_.words()) slots += movable(word);
  return slots;
}

void WormStarts::begin(std::int64_t attempts, double dimer_acceptance, const CompactCovering* compact) {
  codes_ = compact != nullptr ? compact->codes() : nullptr;
  next_ = drawn_ = 0;
  undrawn_ = attempts;
  const int colours = covering_.colours();
  const auto scaled = [&](double slots) { return static_cast<std::uint64_t>(0x1p63 * (slots / colours)); };
  for (int taken = 0; taken <= colours; ++taken) {
    monomer_below_[taken] = scaled(colours - taken);
    opens_below_[taken] = scaled(colours - taken + dimer_acceptance * taken);
  }
}

void WormStarts::draw_batch(Stream& shared_stream) {
  Stream stream = shared_stream;  // stays in registers
  const int count = static_cast<int>(std::min<std::int64_t>(undrawn_, kBatch));
  const auto candidates = static_cast<std::uint64_t>(candidates_);
  for (int i = 0; i < count; ++i) {
    const Wide scaled = Wide{stream()} * candidates;
    const auto candidate = static_cast<std::size_t>(scaled >> 64);
    const std::size_t index = uses_list_ ? listed_[candidate] : candidate;
    __builtin_prefetch(codes_ != nullptr ? static_cast<const void*>(codes_ + index) : words_ + index);
    batch_[i] = {index, static_cast<std::uint64_t>(scaled) >> 1};
  }
  shared_stream = stream;
  next_ = 0;
  drawn_ = count;
  undrawn_ -= count;
}

}  // namespace mdp::internal
