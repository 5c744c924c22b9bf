#include "quarks/huge_pages.hpp"

#include <sys/mman.h>

#include <new>

namespace mdp::internal {
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;  // on x86-64, and on ARM with pages of 4 kB
constexpr std::size_t kCacheLine = 64;

std::align_val_t alignment_of(std::size_t bytes) {
  return std::align_val_t{bytes < kHugePage ? kCacheLine : kHugePage};
}

}  // namespace

void* allocate_on_huge_pages(std::size_t bytes) {
  void* const block = ::operator new(bytes, alignment_of(bytes));
#ifdef MADV_HUGEPAGE
  // Whole pages only, so that no memory is wasted. If the system declines, the block is merely slower.
  if (bytes >= kHugePage) madvise(block, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
#endif
  return block;
}

void free_from_huge_pages(void* block, std::size_t bytes) noexcept {
  ::operator delete(block, alignment_of(bytes));
}

}  // namespace mdp::internal
