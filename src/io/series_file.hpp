#pragma once

#include <filesystem>
#include <mutex>
#include <vector>

#include "io/hdf5_file.hpp"
#include "methods/study.hpp"
#include "series/measurements.hpp"

namespace mdp::internal {

inline constexpr int kSeriesFormat = 1;

/// series.h5: the binned history of every observable of every chain, as docs/output.md describes it.
class SeriesFile {
 public:
  /// No chain has measured more than `most_sweeps`.
  SeriesFile(const std::filesystem::path& file, const Study& study, std::uint64_t most_sweeps);

  /// From any thread, in any order. There is an entry for each chain, null where it has measured nothing.
  void add(std::size_t point, const std::vector<const Measurements*>& chains);
  void commit() { file_.commit(); }

 private:
  void add(std::size_t point, const std::string& name, const std::vector<const Measurements*>& chains);

  std::mutex mutex_;
  hdf5::Writer file_;
  std::size_t points_;
  std::size_t bins_;
};

}  // namespace mdp::internal
