#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/stream.hpp"
#include "quarks/baryons/bundle_choices.hpp"
#include "quarks/baryons/line_sum.hpp"

namespace mdp::internal {

/// The weights of a short line around time, tabulated with its monomers and temporal dimers summed.
///
/// A profile is a number from 0 to N at each time: the slots of a line that spatial dimers or loops take, or
/// the dimers of a bundle, which is the links between two neighbouring lines. Its code has those numbers as
/// digits to the base N + 1, so codes add as profiles do. Among flux, frozen links take slots too, and a
/// line's code also says which of its own links are frozen, and so hold no dimers.
class LineTable {
 public:
  using Code = std::uint32_t;

  /// Whether the tables are small enough.
  static bool fits(int colours, int length);

  /// ln of the factor that stands in for a dimer of the line at a bundle's other end.
  static double log_factor(LineSum& sum, int colours, int length);
  /// About the most that tables which fit take, with flux.
  static std::size_t bytes(int colours, int length);

  LineTable(int colours, int length, double mass, double gamma, bool has_flux = false);

  [[nodiscard]] LineSum& sum() { return sum_; }
  /// The code of a 1 at that time.
  [[nodiscard]] Code unit(int time) const { return units_[time]; }
  /// What a frozen link after that time adds to the code of a line.
  [[nodiscard]] Code frozen(int time) const { return bundles_ << time; }
  /// As LineSum takes them.
  [[nodiscard]] std::uint64_t frozen_links(Code code) const { return code / bundles_; }
  /// The digits, a byte each. Sums of these do not carry.
  [[nodiscard]] std::uint64_t digits(Code code) const { return profiles_[code].digits; }
  [[nodiscard]] int digit(Code code, int time) const {
    return static_cast<int>(digits(code) >> (8 * time) & 0xff);
  }
  [[nodiscard]] static std::uint64_t digit_mask(int time) { return std::uint64_t{0xff} << (8 * time); }
  [[nodiscard]] bool overflows(std::uint64_t digits) const { return ((digits + probe_) & kHighBits) != 0; }

  /// A bundle is drawn for a line that has `taken` without it. Its probability is its own weight, times that
  /// of the line with it, times a factor for each dimer that stands in for the line at its other end.
  Code draw_bundle(Code taken, Stream& stream) { return profile_with_choices(taken).choices.draw(stream); }
  /// The sum of those products, over the weight of the line without the bundle. Infinite if that is 0.
  double gain(Code taken) { return profile_with_choices(taken).gain; }
  /// The weight of the line at the other end, over the factors that have stood in for it.
  [[nodiscard]] double correction(Code taken) const { return profiles_[taken].correction; }

 private:
  static constexpr std::uint64_t kHighBits = 0x8080808080808080;

  struct Profile {
    std::uint64_t digits = 0;
    double weight = 0;  // of a line
    double correction = 0;
    double as_bundle = 0;  // with the factors
    double gain = 0;
    BundleChoices choices;  // made when first needed
  };

  const Profile& profile_with_choices(Code taken) {
    if (profiles_[taken].choices.empty()) list_choices(taken);
    return profiles_[taken];
  }
  void list_choices(Code taken);

  LineSum sum_;
  std::uint64_t probe_;
  Code bundles_ = 1;  // their number
  std::vector<Code> units_;
  std::vector<Profile> profiles_;
};

}  // namespace mdp::internal
