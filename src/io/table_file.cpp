#include "io/table_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace mdp::internal {

void TableFile::write(const std::string& name, hdf5::Type type, std::size_t rows,
                      const std::vector<std::size_t>& row, const void* data) {
  constexpr int kFormat = 1;
  if (!file_) file_.emplace(path_, kFormat);
  file_->create(name, type, row, true);
  file_->write(name, 0, rows, data);
  file_->close(name);
}

void TableFile::add(const std::vector<std::size_t>& points, const PointTables& tables) {
  const std::scoped_lock lock(mutex_);
  for (std::size_t i = 0; i < tables.size(); ++i) {
    for (const BinTable& table : tables[i]) {
      const std::size_t chains = table.rows.front().size();
      std::size_t bins = 1;
      for (const std::vector<double>& chain : table.rows.front()) bins = std::max(bins, chain.size());
      std::vector<double> numbers(table.rows.size() * chains * bins, NAN);
      double* next = numbers.data();
      for (const Histories& row : table.rows) {
        for (const std::vector<double>& chain : row)
          std::copy(chain.begin(), chain.end(), std::exchange(next, next + bins));
      }
      const std::string group = fmt::format("{}/{}/", points[i], table.name);
      const std::string labels = fmt::format("{}", fmt::join(table.labels, " "));
      write(group + "values", hdf5::Type::kReal, table.rows.size(), {chains, bins}, numbers.data());
      write(group + "labels", hdf5::Type::kByte, labels.size(), {}, labels.data());
    }
    const auto first = static_cast<std::int64_t>(points.front());
    if (with_first_.insert(points[i]).second)
      write(fmt::format("{}/first", points[i]), hdf5::Type::kInteger, 1, {}, &first);
  }
}

}  // namespace mdp::internal
