#pragma once

#include <filesystem>
#include <mutex>
#include <optional>
#include <set>

#include "io/hdf5_file.hpp"
#include "methods/tables.hpp"

namespace mdp::internal {

/// tables.h5, as docs/output.md describes it. A run without tables has no such file.
class TableFile {
 public:
  explicit TableFile(std::filesystem::path file) : path_(std::move(file)) {}

  /// From any thread, in any order. `points` share their chains.
  void add(const std::vector<std::size_t>& points, const PointTables& tables);
  /// Without any table, it removes those of an earlier state of the run.
  void commit() { file_ ? file_->commit() : static_cast<void>(std::filesystem::remove(path_)); }

 private:
  void write(const std::string& name, hdf5::Type type, std::size_t rows, const std::vector<std::size_t>& row,
             const void* data);

  std::filesystem::path path_;
  std::set<std::size_t> with_first_;  // a point may get tables from its chains and from its method
  std::mutex mutex_;
  std::optional<hdf5::Writer> file_;
};

}  // namespace mdp::internal
