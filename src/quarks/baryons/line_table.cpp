#include "quarks/baryons/line_table.hpp"

#include <cmath>
#include <numeric>

#include "quarks/dimer_weights.hpp"

namespace mdp::internal {
namespace {

constexpr int kLongest = 8;          // the bytes of a word
constexpr double kMostCodes = 4096;  // SU(3) on six slices, whose choices take up to 8 MB
// Lowers the factor of a dimer, since the line at its far end has other bundles too. From a scan on 4⁴.
constexpr double kCrowding = 0.75;

}  // namespace

bool LineTable::fits(int colours, int length) {
  return length <= kLongest && std::pow(colours + 1, length) <= kMostCodes;
}

double LineTable::log_factor(LineSum& sum, int colours, int length) {
  return std::log(kCrowding) + std::log(sum.weight(std::vector<int>(length, colours))) / (colours * length);
}

std::size_t LineTable::bytes(int colours, int length) {
  const double profiles = std::pow(colours + 1, length) * sizeof(Profile);
  const double choices = std::pow((colours + 1) * (colours + 2) / 2, length) * BundleChoices::kBytesEach;
  // Frozen links take slots, which leaves a line few choices.
  return static_cast<std::size_t>(std::ldexp(profiles, length) + length * choices);
}

LineTable::LineTable(int colours, int length, double mass, double gamma, bool has_flux)
    : sum_(colours, length, mass, gamma), probe_((127 - colours) * (kHighBits >> 7)) {
  for (int t = 0; t < length; ++t, bundles_ *= colours + 1) units_.push_back(bundles_);
  profiles_.resize(has_flux ? frozen(length) : bundles_);
  std::vector<int> slots(length);
  const double log_each = log_factor(sum_, colours, length);
  for (Code code = 0; code < profiles_.size(); ++code) {
    Profile& profile = profiles_[code];
    double log_links = 0;
    for (int t = 0; t < length; ++t) {
      slots[t] = static_cast<int>(code / units_[t]) % (colours + 1);
      profile.digits |= static_cast<std::uint64_t>(slots[t]) << (8 * t);
      log_links += log_link_weight(colours, slots[t], 1);
    }
    const double log_factors = log_each * std::accumulate(slots.begin(), slots.end(), 0);
    profile.weight = sum_.trace(slots, frozen_links(code));
    profile.correction = profile.weight * std::exp(-log_factors);
    profile.as_bundle = std::exp(log_links + log_factors);
  }
}

void LineTable::list_choices(Code taken) {
  Profile& profile = profiles_[taken];
  std::vector<std::uint16_t> bundles;
  std::vector<double> shares;
  for (Code bundle = 0; taken % bundles_ + bundle < bundles_; ++bundle) {
    if (overflows(profile.digits + digits(bundle))) continue;
    const double weight = profiles_[bundle].as_bundle * profiles_[taken + bundle].weight;
    if (weight == 0) continue;
    shares.push_back(weight);
    bundles.push_back(static_cast<std::uint16_t>(bundle));
  }
  profile.gain = std::accumulate(shares.begin(), shares.end(), 0.0) / profile.weight;
  profile.choices = BundleChoices(bundles, shares);
}

}  // namespace mdp::internal
