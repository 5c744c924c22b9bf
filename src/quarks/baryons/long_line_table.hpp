#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "quarks/baryons/bundle_choices.hpp"
#include "quarks/baryons/line_sum.hpp"

namespace mdp::internal {

/// What a LineTable offers, for lines whose profiles are too many to list.
///
/// It lists blocks of four slices instead, each as a transfer matrix between the temporal dimers at its two
/// ends. A line's weight is the trace of their product. A bundle is drawn by first drawing those dimers.
class LongLineTable {
 public:
  /// Four bits for each time: three for the digit, and one for a frozen link.
  __extension__ using Code = unsigned __int128;

  static bool fits(int colours, int length) {
    return colours < kStates && length > kBlock && length <= kBlock * kMostBlocks;
  }
  /// About the most that it takes.
  static constexpr std::size_t kBytes = std::size_t{8} << 20;

  LongLineTable(int colours, int length, double mass, double gamma, bool has_flux = false);

  [[nodiscard]] LineSum& sum() { return sum_; }
  [[nodiscard]] static Code unit(int time) { return Code{1} << (4 * time); }
  [[nodiscard]] static Code frozen(int time) { return 8 * unit(time); }
  [[nodiscard]] std::uint64_t frozen_links(Code code) const;
  [[nodiscard]] Code digits(Code code) const { return code & 7 * ones_; }
  [[nodiscard]] static int digit(Code code, int time) { return static_cast<int>(code >> (4 * time)) & 7; }
  [[nodiscard]] static Code digit_mask(int time) { return 7 * unit(time); }
  /// For a sum of two profiles.
  [[nodiscard]] bool overflows(Code digits) const { return ((digits + probe_) & 8 * ones_) != 0; }

  Code draw_bundle(Code taken, Stream& stream);
  double gain(Code taken);
  double correction(Code taken) { return trace(taken, &Block::plain); }

 private:
  static constexpr int kStates = 4;
  static constexpr int kBlock = 4;
  static constexpr int kMostBlocks = 8;
  /// By the dimers before and after.
  using Matrix = std::array<std::array<double, kStates>, kStates>;

  /// Both matrices are divided by the factors that stand in for the block's own digits.
  struct Block {
    Matrix plain{};
    Matrix with_bundles{};
    std::array<std::array<BundleChoices, kStates>, kStates> choices;
  };

  static Matrix product(const Matrix& first, const Matrix& second);
  [[nodiscard]] Matrix transfer(unsigned code) const;
  [[nodiscard]] std::unique_ptr<Block> make_block(unsigned code) const;
  const Block& block(Code code, int place);
  double trace(Code code, Matrix Block::*which);

  LineSum sum_;
  int colours_;
  int length_;
  int blocks_;
  double factor_;
  Code ones_ = 0;
  Code probe_;
  Code beyond_ = 0;                            // marks the times that the last block lacks
  std::vector<std::unique_ptr<Block>> known_;  // by a block's part of the code
};

}  // namespace mdp::internal
