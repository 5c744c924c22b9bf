#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "core/archive.hpp"
#include "series/bins.hpp"

namespace mdp::internal {

/// Histories that are kept apart for each sector of a conserved charge. A sector has a numerator and a
/// denominator for each observable, in the order of their names, and then some extra columns.
class SectorSeries {
 public:
  /// Few, because there are many sectors.
  static constexpr std::size_t kBins = 32;

  /// The observables, and whether each has missed sweeps. A third column then counts its samples.
  using Layout = std::map<std::string, bool>;

  SectorSeries() = default;
  SectorSeries(Layout layout, std::size_t sectors, std::size_t extras);

  [[nodiscard]] std::size_t sectors() const { return sectors_; }
  [[nodiscard]] std::size_t extras() const { return extras_; }

  /// `column` counts from the sector's first.
  void add(std::size_t sector, std::size_t column, double value) {
    bins_.add(sector * width_ + column, value);
  }
  void add_extras(std::size_t sector, std::span<const double> values);
  void end_sample() { bins_.end_sample(); }
  void drop_first(double share) { bins_.drop_first(share); }

  /// A table that does not depend on the layout. For each sector it has the numerator, the denominator and
  /// the samples of each of `names`, and then the extras. The denominator of `counter` counts the sweeps.
  [[nodiscard]] Bins table(const std::vector<std::string>& names, const std::string& counter) const;

  /// The stored columns have the layout `stored`. After loading they have the layout `wanted`.
  void archive(const Archive& archive, const Layout& stored, const Layout& wanted);

 private:
  using Sources = std::vector<std::optional<std::size_t>>;

  static std::size_t width_of(const Layout& layout);
  [[nodiscard]] Sources columns_of(const std::string& name) const;
  [[nodiscard]] Bins in_every_sector(Sources sources) const;

  Layout layout_;
  std::size_t sectors_ = 0;
  std::size_t extras_ = 0;
  std::size_t width_ = 0;
  Bins bins_{kBins, 0};
};

}  // namespace mdp::internal
