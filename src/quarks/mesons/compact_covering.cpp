#include "quarks/mesons/compact_covering.hpp"

#include <span>

namespace mdp::internal {

bool CompactCovering::pack(const Covering& covering) {
  if (covering.colours() > kMostColours) return false;
  const std::span<const Covering::Word> words = covering.words();
  codes_.resize(words.size());
  Covering::Word flags = 0;
  for (std::size_t index = 0; index < words.size(); ++index) {
    const Covering::Word word = words[index];
    flags |= word;
    // Neighbouring fields are joined three times over.
    Covering::Word code = (word | word >> 6) & 0x000f000f000f000f;
    code = (code | code >> 12) & 0x000000ff000000ff;
    const Covering::Word on_loop = -(word >> 63);
    codes_[index] = static_cast<Code>(((code | code >> 24) & ~on_loop) | (kOnLoop & on_loop));
  }
  return (flags & Covering::kFrozenFlags) == 0;
}

void CompactCovering::unpack(Covering::Word* words) const {
  for (std::size_t index = 0; index < codes_.size(); ++index) {
    if (codes_[index] != kOnLoop) words[index] = word_of(codes_[index]);
  }
}

}  // namespace mdp::internal
