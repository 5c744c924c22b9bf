#pragma once

#include <cstddef>
#include <cstdint>
#include <map>

#include "core/archive.hpp"
#include "series/bins.hpp"

namespace mdp::internal {

/// Histories that are kept apart by the power of one coupling in a configuration's weight. They give averages
/// at other values of that coupling.
class PowerHistogram {
 public:
  static constexpr std::size_t kFields = 7;
  /// Few, because there are many powers.
  static constexpr std::size_t kBins = 32;

  void add(std::int64_t power, std::size_t field, double value) {
    const auto [entry, is_new] = columns_.try_emplace(power);
    if (is_new) entry->second = bins_.add_columns(kFields);
    bins_.add(entry->second + field, value);
  }
  void end_sample() {
    if (!columns_.empty()) bins_.end_sample();
  }
  void drop_first(double share) { bins_.drop_first(share); }

  /// The first column of each power that has occurred.
  [[nodiscard]] const std::map<std::int64_t, std::size_t>& columns() const { return columns_; }
  [[nodiscard]] const Bins& bins() const { return bins_; }

  /// An empty one saves nothing.
  void archive(const Archive& archive) {
    if (archive.is_loading() ? archive.lacks("powers") : columns_.empty()) return;
    std::vector<std::int64_t> powers(columns_.size());
    for (const auto& [power, column] : columns_) powers[column / kFields] = power;
    archive.list("powers", powers);
    bins_.archive(archive);
    archive.require(bins_.columns() == powers.size() * kFields, "the columns of each power");
    columns_.clear();
    for (std::size_t i = 0; i < powers.size(); ++i) columns_[powers[i]] = i * kFields;
    archive.require(columns_.size() == powers.size(), "each power once");
  }

 private:
  Bins bins_{kBins, 0};
  std::map<std::int64_t, std::size_t> columns_;
};

}  // namespace mdp::internal
