#include "models/qcd/tensors/irrep.hpp"

#include <limits>

namespace mdp::internal::qcd {
namespace {

// λ_N is in the low half of the code, and the steps follow.
constexpr int kChargeBits = 16;
constexpr int kStepBits = 5;

}  // namespace

Irrep::Irrep(Group group, const Weight& highest)
    : code_(group.special ? 0 : static_cast<std::uint16_t>(highest[group.colours - 1])) {
  for (int i = 0; i + 1 < group.colours; ++i)
    code_ |= static_cast<std::uint32_t>(highest[i] - highest[i + 1]) << (kChargeBits + kStepBits * i);
}

Irrep Irrep::antifundamental(Group group) {
  Weight highest{};
  highest[group.colours - 1] = -1;
  return {group, highest};
}

Weight Irrep::highest_weight(int colours) const {
  Weight highest{};
  highest[colours - 1] = static_cast<std::int16_t>(code_);
  for (int i = colours - 2; i >= 0; --i)
    highest[i] =
        highest[i + 1] + static_cast<int>((code_ >> (kChargeBits + kStepBits * i)) % (1U << kStepBits));
  return highest;
}

double Irrep::dimension(int colours) const {
  const Weight highest = highest_weight(colours);
  for (int i = 0; i + 1 < colours; ++i) {
    if (highest[i] - highest[i + 1] > kLargestStep) return std::numeric_limits<float>::max();
  }
  return dimension_of(highest, colours);
}

std::optional<Irrep> Irrep::with_box(Group group, int row, int box) const {
  Weight highest = highest_weight(group.colours);
  highest[row] += box;
  for (int i = 0; i + 1 < group.colours; ++i) {
    const int step = highest[i] - highest[i + 1];
    if (step < 0 || step > kLargestStep + 1) return std::nullopt;
  }
  return Irrep(group, highest);
}

std::vector<Irrep> Irrep::neighbours(Group group, int box) const {
  std::vector<Irrep> found;
  for (int row = 0; row < group.colours; ++row) {
    if (const std::optional<Irrep> other = with_box(group, row, box)) found.push_back(*other);
  }
  return found;
}

double dimension_of(const Weight& highest, int colours) {
  double numerator = 1;
  double denominator = 1;
  for (int i = 0; i < colours; ++i) {
    for (int j = i + 1; j < colours; ++j) {
      numerator *= highest[i] - highest[j] + j - i;
      denominator *= j - i;
    }
  }
  return numerator / denominator;
}

}  // namespace mdp::internal::qcd
