#pragma once

#include <array>
#include <bit>
#include <optional>
#include <vector>

#include "models/qcd/strip_solver/basis.hpp"

namespace mdp::internal::qcd::transfer {

/// The modes that one colour fills, one to a bit.
using Modes = unsigned;

/// The part of a sector's Fock space that has zero weight: each colour has the same number of quarks.
/// A component is a number with one digit to a colour, and its quarks are ordered by colour, then by mode.
class FockSpace {
 public:
  struct Component {
    int index;
    int sign;
  };

  FockSpace(int colours, int sector) : colours_(colours), sector_(sector) {
    for (Modes modes = 0; modes < (1U << kModes); ++modes) {
      if (std::popcount(modes) == sector) digits_.push_back(modes);
    }
  }

  [[nodiscard]] const std::vector<Modes>& digits() const { return digits_; }
  [[nodiscard]] int base() const { return static_cast<int>(digits_.size()); }
  [[nodiscard]] int digit_of(Modes modes) const {
    return static_cast<int>(std::find(digits_.begin(), digits_.end(), modes) - digits_.begin());
  }

  /// For quarks that are ordered by mode, then by colour. Nothing if their weight is not zero.
  [[nodiscard]] std::optional<Component> find(const std::array<Colours, kModes>& filling) const {
    int index = 0;
    int exchanges = 0;
    for (int c = 0; c < colours_; ++c) {
      Modes modes = 0;
      int passed = 0;  // later colours in earlier modes
      for (int mode = 0; mode < kModes; ++mode) {
        if (((filling[mode] >> c) & 1U) != 0) {
          modes |= 1U << mode;
          exchanges += passed;
        }
        passed += std::popcount(filling[mode] >> (c + 1));
      }
      if (std::popcount(modes) != sector_) return std::nullopt;
      index = index * base() + digit_of(modes);
    }
    return Component{index, 1 - 2 * (exchanges % 2)};
  }

 private:
  int colours_;
  int sector_;
  std::vector<Modes> digits_;
};

}  // namespace mdp::internal::qcd::transfer
