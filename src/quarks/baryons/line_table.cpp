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

std::size_t LineTable::bytes(int colours, int length) {
  const double profiles = std::pow(colours + 1, length) * sizeof(Profile);
  const double choices = std::pow((colours + 1) * (colours + 2) / 2, length) * sizeof(Choice);
  // Frozen links take slots, which leaves a line few choices.
  return static_cast<std::size_t>(std::ldexp(profiles, length) + length * choices);
}

LineTable::LineTable(int colours, int length, double mass, double gamma, bool has_flux)
    : sum_(colours, length, mass, gamma), probe_((127 - colours) * (kHighBits >> 7)) {
  for (int t = 0; t < length; ++t, bundles_ *= colours + 1) units_.push_back(bundles_);
  profiles_.resize(has_flux ? frozen(length) : bundles_);
  std::vector<int> slots(length, colours);
  const double log_factor = std::log(kCrowding) + std::log(sum_.weight(slots)) / (colours * length);
  for (Code code = 0; code < profiles_.size(); ++code) {
    Profile& profile = profiles_[code];
    double log_links = 0;
    for (int t = 0; t < length; ++t) {
      slots[t] = static_cast<int>(code / units_[t]) % (colours + 1);
      profile.digits |= static_cast<std::uint64_t>(slots[t]) << (8 * t);
      log_links += log_link_weight(colours, slots[t], 1);
    }
    const double log_factors = log_factor * std::accumulate(slots.begin(), slots.end(), 0);
    profile.weight = sum_.trace(slots, frozen_links(code));
    profile.correction = profile.weight * std::exp(-log_factors);
    profile.as_bundle = std::exp(log_links + log_factors);
  }
}

void LineTable::list_choices(Code taken) {
  Profile& profile = profiles_[taken];
  std::vector<double> shares;
  for (Code bundle = 0; taken % bundles_ + bundle < bundles_; ++bundle) {
    if (overflows(profile.digits + digits(bundle))) continue;
    const double weight = profiles_[bundle].as_bundle * profiles_[taken + bundle].weight;
    if (weight == 0) continue;
    shares.push_back(weight);
    profile.choices.push_back({0, static_cast<std::uint16_t>(bundle), static_cast<std::uint16_t>(bundle)});
  }
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  profile.gain = total / profile.weight;

  // Each column that is too short is topped up from one that is too tall.
  std::vector<std::size_t> too_short;
  std::vector<std::size_t> too_tall;
  for (std::size_t i = 0; i < shares.size(); ++i) {
    shares[i] *= static_cast<double>(shares.size()) / total;
    (shares[i] < 1 ? too_short : too_tall).push_back(i);
  }
  while (!too_short.empty() && !too_tall.empty()) {
    const std::size_t low = too_short.back();
    const std::size_t high = too_tall.back();
    too_short.pop_back();
    profile.choices[low].threshold = static_cast<std::uint32_t>(0x1p32 * shares[low]);
    profile.choices[low].second = profile.choices[high].first;
    shares[high] = (shares[high] - 1) + shares[low];
    if (shares[high] >= 1) continue;
    too_tall.pop_back();
    too_short.push_back(high);
  }
}

}  // namespace mdp::internal
