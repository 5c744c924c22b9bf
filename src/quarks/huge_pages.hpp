#pragma once

#include <cstddef>

namespace mdp::internal {

/// Large blocks lie on huge pages where the system offers them, and others are ordinary memory.
void* allocate_on_huge_pages(std::size_t bytes);
void free_from_huge_pages(void* block, std::size_t bytes) noexcept;

/// For an array that is read at random. On ordinary pages each read of a large one would also miss the cache
/// of addresses.
template <class T>
struct HugePageAllocator {
  using value_type = T;

  HugePageAllocator() = default;
  template <class Other>
  explicit HugePageAllocator(const HugePageAllocator<Other>& /*other*/) noexcept {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_on_huge_pages(count * sizeof(T))); }
  void deallocate(T* block, std::size_t count) noexcept { free_from_huge_pages(block, count * sizeof(T)); }
  friend bool operator==(HugePageAllocator, HugePageAllocator) = default;
};

}  // namespace mdp::internal
