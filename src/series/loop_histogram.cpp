#include "series/loop_histogram.hpp"

#include <bit>
#include <cstdint>

namespace mdp::internal {
namespace {

constexpr std::size_t kConfigurations = 0;
constexpr std::size_t kSigns = 1;

constexpr std::size_t offset(LoopHistogram::Figure figure) { return static_cast<std::size_t>(figure); }

}  // namespace

int LoopHistogram::length_class(int length) {
  if (length < kLongestExact) return length;
  const auto width = static_cast<int>(std::bit_floor(static_cast<unsigned>(length)) / 8);
  return length / width * width;
}

void LoopHistogram::add(int length, const Winding& winding, int flavour, int loop_sign,
                        int configuration_sign, int times) {
  count({length_class(length), {}, flavour}, loop_sign, configuration_sign, times);
  count({0, winding, flavour}, loop_sign, configuration_sign, times);
}

void LoopHistogram::count(const Kind& kind, int own_sign, int configuration_sign, int times) {
  const auto [entry, is_new] = columns_.try_emplace(kind);
  if (is_new) entry->second = bins_.add_columns(3);
  bins_.add(entry->second + offset(Figure::kCount), times);
  bins_.add(entry->second + offset(Figure::kWeighted), times * configuration_sign);
  bins_.add(entry->second + offset(Figure::kNegative), own_sign < 0 ? times : 0);
}

void LoopHistogram::end_configuration(int configuration_sign) {
  bins_.add(kConfigurations, 1);
  bins_.add(kSigns, configuration_sign);
  bins_.end_sample();
}

std::vector<LoopHistogram::Kind> LoopHistogram::kinds() const {
  std::vector<Kind> kinds;
  for (const auto& entry : columns_) kinds.push_back(entry.first);
  return kinds;
}

RatioBins LoopHistogram::bins(const Kind& kind, Figure figure) const {
  const auto entry = columns_.find(kind);
  return {entry == columns_.end() ? std::span<const double>() : bins_.column(entry->second + offset(figure)),
          bins_.column(figure == Figure::kWeighted ? kSigns : kConfigurations), bins_.bin_size(),
          bins_.samples()};
}

void LoopHistogram::archive(const Archive& archive) {
  bins_.archive(archive);
  constexpr std::size_t kRow = 7;  // column, length, winding, flavour
  std::vector<int> rows;
  for (const auto& [kind, column] : columns_) {
    rows.insert(rows.end(), {static_cast<int>(column), kind.length});
    rows.insert(rows.end(), kind.winding.begin(), kind.winding.end());
    rows.push_back(kind.flavour);
  }
  archive.list("kinds", rows);
  columns_.clear();
  archive.require(bins_.columns() == 2 + 3 * (rows.size() / kRow), "three columns for each kind of loop");
  for (std::size_t i = 0; i + kRow <= rows.size(); i += kRow) {
    archive.require(rows[i] >= 2 && static_cast<std::size_t>(rows[i]) + 3 <= bins_.columns(),
                    "loops within their columns");
    columns_[{rows[i + 1], {rows[i + 2], rows[i + 3], rows[i + 4], rows[i + 5]}, rows[i + 6]}] = rows[i];
  }
}

}  // namespace mdp::internal
