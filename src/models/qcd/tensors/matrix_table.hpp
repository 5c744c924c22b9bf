#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "models/qcd/tensors/site_matrix.hpp"

namespace mdp::internal::qcd {

/// Site matrices by the fingerprints of their stars. Moves look up several each, at random, so the table is
/// flat and a matrix lies in one piece: that is two waits for memory, where a standard map has five.
class MatrixTable {
 public:
  /// Null if it is not there.
  [[nodiscard]] const SiteMatrix* find(Fingerprint key) const {
    const Slot& slot = slots_[place_of(key)];
    return slot.key == key ? &slot.matrix : nullptr;
  }

  /// Returns its own copy, which lasts as long as the table.
  SiteMatrix keep(Fingerprint key, SiteMatrix matrix) {
    if (2 * ++size_ > slots_.size()) grow();
    const std::size_t count = matrix.entries().size();
    if (blocks_.empty() || blocks_.back().size() + count > blocks_.back().capacity()) {
      blocks_.emplace_back().reserve(std::max(count, std::min(size_, kLargestBlock)));
      entries_ += blocks_.back().capacity();
    }
    std::vector<SiteMatrix::Entry>& block = blocks_.back();
    block.insert(block.end(), matrix.entries().begin(), matrix.entries().end());
    return (slots_[place_of(key)] = {key, {std::span(block).last(count), matrix.out_states()}}).matrix;
  }

  [[nodiscard]] std::size_t bytes() const {
    return slots_.size() * sizeof(Slot) + entries_ * sizeof(SiteMatrix::Entry);
  }

 private:
  static constexpr std::size_t kLargestBlock = 1 << 14;

  struct Slot {
    Fingerprint key;
    SiteMatrix matrix;
  };

  /// Of that key, or the free one where it would go.
  [[nodiscard]] std::size_t place_of(Fingerprint key) const {
    const std::size_t last = slots_.size() - 1;
    std::size_t place = key.low & last;
    while (slots_[place].key != key && slots_[place].key != Fingerprint()) place = (place + 1) & last;
    return place;
  }

  void grow() {
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
      if (slot.key != Fingerprint()) slots_[place_of(slot.key)] = slot;
    }
  }

  std::vector<Slot> slots_ = std::vector<Slot>(2);  // a power of two, and at most half full
  std::vector<std::vector<SiteMatrix::Entry>> blocks_;
  std::size_t size_ = 0;
  std::size_t entries_ = 0;
};

}  // namespace mdp::internal::qcd
