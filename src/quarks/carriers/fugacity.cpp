#include "quarks/carriers/fugacity.hpp"

#include <cmath>

#include "core/invariant.hpp"
#include "core/point.hpp"

namespace mdp::internal {

// Stored chains rely on it, so it is part of the checkpoints' format.
int Fugacity::largest_small(const Parameters& point) {
  constexpr double kLinksPerRoot = 4;
  return static_cast<int>(kLinksPerRoot * std::sqrt(static_cast<double>(volume_of(point))));
}

Fugacity::Fugacity(const Parameters& point, std::unique_ptr<Carriers> carriers)
    : value_(fugacity_of(point).value()), largest_(largest_small(point)), carriers_(std::move(carriers)) {}

bool Fugacity::admits(int change, Stream& stream) {
  if (change == 0) return true;
  const double ratio = std::pow(value_, change);
  if (ratio < 1 && stream.uniform() >= ratio) return false;
  count_ += change;
  return true;
}

std::int64_t Fugacity::count_all() const {
  std::int64_t count = 0;
  carriers_->for_each([&](const Carrier& carrier) { count += counts(carrier.sign, carrier.links); });
  return count;
}

void Fugacity::check() const {
  require_invariant(count_ == count_all(), "the kept number of negative carriers equals a recount");
}

void Fugacity::remember(const Covering& covering, std::span<const Site> sites) {
  words_.clear();
  for (const Site site : sites) words_.push_back(covering.word(site));
}

void Fugacity::restore(Covering& covering, std::span<const Site> sites) const {
  for (std::size_t i = 0; i < sites.size(); ++i) covering.set_word(sites[i], words_[i]);
}

}  // namespace mdp::internal
