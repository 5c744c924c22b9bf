#pragma once

#include <cstdint>
#include <vector>

#include "core/stream.hpp"

namespace mdp::internal {

/// Draws one of some codes in proportion to its weight, by Walker's alias method.
class BundleChoices {
 public:
  static constexpr std::size_t kBytesEach = 8;

  BundleChoices() = default;
  /// The weights are above 0.
  BundleChoices(const std::vector<std::uint16_t>& codes, std::vector<double> weights);

  [[nodiscard]] bool empty() const { return columns_.empty(); }

  std::uint16_t draw(Stream& stream) const {
    const std::uint64_t bits = stream();
    const Column& column =
        columns_[Stream::scale(static_cast<std::uint32_t>(bits >> 32), static_cast<int>(columns_.size()))];
    return static_cast<std::uint32_t>(bits) < column.threshold ? column.first : column.second;
  }

 private:
  struct Column {
    std::uint32_t threshold;
    std::uint16_t first;
    std::uint16_t second;
  };

  std::vector<Column> columns_;
};

}  // namespace mdp::internal
