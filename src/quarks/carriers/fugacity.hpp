#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/stream.hpp"
#include "mdp/parameters.hpp"
#include "quarks/carriers/carriers.hpp"
#include "quarks/covering.hpp"

namespace mdp::internal {

/// The weight λ that a chain gives to each small negative carrier, in place of its −1.
///
/// A move with detailed balance keeps it when a Metropolis test on λ^Δn follows, where n counts those
/// carriers. Estimators see what is left of the sign, which is that of the large carriers. So λ = −1 is the
/// physical theory whatever "small" means. A giant loop can still spoil the series, which the census tells.
class Fugacity {
 public:
  /// In links. A loop of about √V of them reaches around a four-dimensional lattice.
  static int largest_small(const Parameters& point);

  /// For a point that has a fugacity. The count is 0 until the first recount().
  Fugacity(const Parameters& point, std::unique_ptr<Carriers> carriers);

  [[nodiscard]] double value() const { return value_; }
  [[nodiscard]] Carriers& carriers() { return *carriers_; }
  /// The number n.
  [[nodiscard]] std::int64_t count() const { return count_; }
  /// The part of the configuration's sign that λ stands in for.
  [[nodiscard]] int sign() const { return count_ % 2 == 0 ? 1 : -1; }

  /// What one such carrier adds to n.
  [[nodiscard]] int counts(int sign, int links) const { return sign < 0 && links <= largest_ ? 1 : 0; }
  [[nodiscard]] bool is_large_and_negative(const Carrier& carrier) const {
    return carrier.sign < 0 && 2 * carrier.links > largest_;
  }
  [[nodiscard]] int count_through(std::span<const Site> sites) {
    return carriers_->negative_through(sites, largest_);
  }

  /// The test of a move that changes n by that much. If it passes, the move has to be made.
  bool admits(int change, Stream& stream);
  /// For a move that has allowed for λ by itself.
  void account_for(std::int64_t change) { count_ += change; }

  /// Calls change(), which rewrites those sites alone, and takes it back if it fails the test.
  template <class Change>
  bool try_change(Covering& covering, std::span<const Site> sites, Stream& stream, const Change& change) {
    const int before = count_through(sites);
    remember(covering, sites);
    change();
    if (admits(count_through(sites) - before, stream)) return true;
    restore(covering, sites);
    return false;
  }
  /// The same for a change that has been made already, and that undo() takes back.
  template <class Undo>
  bool keeps_change(Covering& covering, std::span<const Site> sites, Stream& stream, const Undo& undo) {
    const int after = count_through(sites);
    remember(covering, sites);
    undo();
    if (!admits(after - count_through(sites), stream)) return false;
    restore(covering, sites);
    return true;
  }

  /// After the configuration has been replaced.
  void recount() { count_ = count_all(); }
  /// Throws unless n equals a recount.
  void check() const;

 private:
  [[nodiscard]] std::int64_t count_all() const;
  void remember(const Covering& covering, std::span<const Site> sites);
  void restore(Covering& covering, std::span<const Site> sites) const;

  double value_;
  int largest_;
  std::unique_ptr<Carriers> carriers_;
  std::int64_t count_ = 0;
  std::vector<Covering::Word> words_;
};

// Moves hold a pointer to their chain's fugacity, which is null unless it serves an expansion.

/// As Fugacity::try_change.
template <class Change>
bool try_change(Fugacity* fugacity, Covering& covering, std::span<const Site> sites, Stream& stream,
                const Change& change) {
  if (fugacity != nullptr) return fugacity->try_change(covering, sites, stream, change);
  change();
  return true;
}

/// What estimators see of a configuration's sign.
inline int sign_beside(const Fugacity* fugacity, int sign) {
  return fugacity == nullptr ? sign : sign * fugacity->sign();
}

}  // namespace mdp::internal
