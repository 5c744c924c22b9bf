#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "gauge/complex_field.hpp"
#include "models/qed/zero_link/electron_loops.hpp"
#include "quarks/covering.hpp"

namespace mdp::internal::qed {

/// The sign of a configuration, averaged over the loops around single plaquettes, which are most of all loops
/// where the sign can be measured.
///
/// Colour the plaquettes of the plane 01 like a chessboard. A white one owns its two links along axis 0, and
/// a black one those along axis 1, so that no link has two owners; likewise in the plane 23. Dimers on both
/// links of an owner have the weight 1, and the loop that can replace them 2 Re Ũ(p). Exchanging them at one
/// owner leaves the choice at all others as it is. The mean sign over all those choices is therefore the
/// product of (1 + 2 Re Ũ(p)) / (1 + 2 |Re Ũ(p)|), times the signs of the other loops.
class ZeroLinkSign {
 public:
  static std::size_t bytes_per_site(int dimensions) { return sizeof(Owner) * (dimensions / 2); }

  ZeroLinkSign(const Covering& covering, const ComplexField& effective_links);

  /// Needed before average() whenever the links have changed.
  void refresh();
  /// It has the same mean as loops.measured_sign().
  [[nodiscard]] double average(const ElectronLoops& loops) const;

 private:
  struct Owner {
    std::array<std::uint32_t, 3> corners;  // indices: where its two links start, and opposite the first
    std::uint8_t owned;                    // the direction of its links
    std::uint8_t other;
    double factor;
  };

  const Covering& covering_;
  const ComplexField& links_;
  std::vector<Owner> owners_;
  std::span<const Owner> negative_;  // those whose loop is negative; the factor of any other is 1
};

}  // namespace mdp::internal::qed
