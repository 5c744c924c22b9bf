#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "core/archive.hpp"
#include "core/torus.hpp"
#include "quarks/huge_pages.hpp"

namespace mdp::internal {

inline constexpr int kMaxColours = 32;

/// The directions from a site to the one before it and the one after it on its loop. Where both are the same
/// link, that link holds N dimers: going out and back is not a loop.
struct Arrows {
  Direction in;
  Direction out;
};

/// A covering of the torus by monomers, dimers and oriented self-avoiding loops, in one word per site.
///
/// Off the loops, byte δ of the word counts the dimers in direction δ, and the rest of the site's N slots
/// are monomers. On a loop, the top bit is set and the two lowest bytes are the arrows.
///
/// With colour flux a site may also have frozen links, whose state is kept elsewhere and which the moves here
/// leave alone. The byte of such a link is flagged, and counts the quarks that leave along it, each of which
/// takes up a slot. A loop may end on a frozen link.
class Covering {
 public:
  using Word = std::uint64_t;
  static constexpr Word kLoopFlag = Word{1} << 63;
  static constexpr Word kEveryByte = 0x0101010101010101;
  static constexpr Word kFrozenFlags = 0x40 * kEveryByte;
  static constexpr Word kCounts = 0x3f * kEveryByte;
  /// Of a site with frozen links: a net current of quarks passes, so it counts among the sites on loops.
  static constexpr Word kCurrentFlag = 0x80;
  /// Both arrows of a site that holds only monomers.
  static constexpr Direction kNoArrow = kMaxDirections;
  /// An arrow that an open worm has lifted. Its site counts as one on a loop.
  static constexpr Direction kMissing = kNoArrow + 1;

  /// The word of one dimer.
  static constexpr Word dimer(Direction direction) { return Word{1} << (8 * direction); }
  static constexpr Word frozen(Direction direction) { return Word{0x40} << (8 * direction); }
  static constexpr int dimers_in(Word word, Direction direction) {
    return static_cast<int>((word >> (8 * direction)) & 0xff);
  }

  /// The slots that hold no monomer, or at least 128 on a loop.
  static constexpr int taken_slots(Word word) {
    return static_cast<int>(((word & (kCounts | kLoopFlag)) * kEveryByte) >> 56);
  }

  /// Numbers the dimers of `word` from 0, and marks each direction whose dimers reach beyond number `slot`.
  /// If none does, that slot is a monomer.
  static constexpr Word slots_beyond(Word word, int slot) {
    // The product holds the running sums of the bytes, offset so that those beyond `slot` reach 128.
    return ((word + static_cast<Word>(127 - slot)) * kEveryByte) & (kEveryByte << 7);
  }
  /// kNoArrow if there is no mark.
  static constexpr Direction first_direction(Word marks) {
    return static_cast<Direction>(static_cast<unsigned>(std::countr_zero(marks)) / 8);
  }

  /// Starts with dimers alone, a state of positive weight at every mass.
  Covering(const Torus& torus, int colours);

  [[nodiscard]] const Torus& torus() const { return torus_; }
  [[nodiscard]] int colours() const { return colours_; }
  [[nodiscard]] std::int64_t monomer_count() const { return monomer_count_; }
  [[nodiscard]] std::int64_t loop_sites() const { return loop_sites_; }
  /// Whether loops pass through every site.
  [[nodiscard]] bool is_full() const { return loop_sites_ == static_cast<std::int64_t>(torus_.volume()); }

  void prefetch(Site site) const { __builtin_prefetch(&words_[site.index()]); }
  /// By the index of the site.
  [[nodiscard]] std::span<const Word> words() const { return words_; }
  [[nodiscard]] Word word(Site site) const { return words_[site.index()]; }
  [[nodiscard]] bool on_loop(Site site) const { return (word(site) & kLoopFlag) != 0; }
  [[nodiscard]] int dimers(Site site, Direction direction) const {
    return (word(site) & (kLoopFlag | frozen(direction))) != 0 ? 0
                                                               : dimers_in(word(site) & kCounts, direction);
  }
  [[nodiscard]] int dimers(Link link) const {
    const Word packed = words_[link.origin];
    return (packed & (kLoopFlag | frozen(forward(link.axis)))) != 0
               ? 0
               : dimers_in(packed & kCounts, forward(link.axis));
  }
  [[nodiscard]] int monomers(Site site) const {
    return on_loop(site) ? 0 : colours_ - taken_slots(word(site));
  }
  [[nodiscard]] bool has_frozen_links(Site site) const { return (word(site) & kFrozenFlags) != 0; }
  /// Of a site off the loops: its word without the plain dimers.
  [[nodiscard]] Word frozen_part(Site site) const {
    return word(site) & (((word(site) & kFrozenFlags) >> 6) * 0xff | kCurrentFlag);
  }
  /// The quarks that leave the site in that direction, in any form.
  [[nodiscard]] int quarks(Site site, Direction direction) const {
    if (on_loop(site)) return arrows(site).out == direction ? colours_ : 0;
    return dimers_in(word(site) & kCounts, direction);
  }

  /// Whether the site is on a loop, or has all its N dimers on one link and no frozen one.
  [[nodiscard]] bool has_arrows(Site site) const {
    // Bytes below N stay below 128 when 128 − N is added, and a byte of N does not.
    const Word full = (word(site) + full_link_probe_) & (kEveryByte << 7);
    return select(has_frozen_links(site), 0, full) != 0;
  }

  /// For a site that has_arrows, or holds only monomers.
  [[nodiscard]] Arrows arrows(Site site) const {
    const Word packed = word(site);
    const Word link = static_cast<unsigned>(std::countr_zero(packed)) / 8;
    const Word both = select(on_loop(site), packed, link * 0x101);
    return {dimers_in(both, 0), dimers_in(both, 1)};
  }

  /// +1 or −1 where a loop runs along or against the link, else 0.
  [[nodiscard]] int current(Link link) const {
    const Word packed = words_[link.origin];
    return static_cast<int>(packed >> 63) * (static_cast<int>(dimers_in(packed, 1) == forward(link.axis)) -
                                             static_cast<int>(dimers_in(packed, 0) == forward(link.axis)));
  }

  /// For a site without monomers. Like set_word, it leaves the neighbours to the caller.
  void set_arrows(Site site, Arrows arrows) {
    const bool loop = arrows.in != arrows.out;
    loop_sites_ += static_cast<int>(loop) - static_cast<int>(on_loop(site));
    words_[site.index()] = select(loop, loop_word(arrows), colours_ * dimer(arrows.in));
  }

  /// Replaces all that a site holds.
  void set_word(Site site, Word word) {
    count(site, -1);
    words_[site.index()] = word;
    count(site, +1);
  }

  /// Puts a loop straight around time through `origin`, forward (+1) or backward (−1).
  void set_static_loop(Site origin, int current);

  /// Puts a loop forward (+1) or backward (−1) on every line around the time axis, and returns their total
  /// winding. The lines are even in number and of one sign, so the state is positive.
  std::int64_t fill_with_static_loops(int current);
  /// Goes back to a copy of itself.
  void restore(const Covering& copy);

  /// The inverse of arrows().
  [[nodiscard]] Word word_of(Arrows arrows) const {
    const Word dimers = select(arrows.in == kNoArrow, 0, colours_ * dimer(arrows.in % kMaxDirections));
    return select(arrows.in != arrows.out || arrows.in == kMissing, loop_word(arrows), dimers);
  }

  static constexpr Word loop_word(Arrows arrows) {
    return kLoopFlag | static_cast<Word>(arrows.in) | static_cast<Word>(arrows.out) << 8;
  }

  /// Throws unless every site keeps the constraint, neighbours agree, and the counters equal a recount.
  void check() const;
  void archive(const Archive& archive);

 private:
  // Their inner loops write the words, and settle the counter at the ends.
  friend class MesonWorm;
  friend class LineBridge;

  /// Without a branch: whether a worm's next site is on a loop cannot be predicted.
  static constexpr Word select(bool condition, Word yes, Word no) {
    return no ^ ((yes ^ no) & -static_cast<Word>(condition));
  }

  void count(Site site, int weight) {
    monomer_count_ += std::int64_t{weight} * monomers(site);
    loop_sites_ += (word(site) & (kLoopFlag | kCurrentFlag)) != 0 ? weight : 0;
  }

  const Torus& torus_;
  int colours_;
  Word full_link_probe_;
  std::vector<Word, HugePageAllocator<Word>> words_;
  std::int64_t monomer_count_ = 0;
  std::int64_t loop_sites_ = 0;
};

}  // namespace mdp::internal
