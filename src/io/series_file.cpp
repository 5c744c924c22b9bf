#include "io/series_file.hpp"

#include <algorithm>
#include <set>

namespace mdp::internal {

SeriesFile::SeriesFile(const std::filesystem::path& file, const Study& study, std::uint64_t most_sweeps)
    : file_(file, kSeriesFormat),
      points_(study.points.size()),
      bins_(std::min<std::uint64_t>(study.bins, std::max(study.sweeps.value_or(study.bins), most_sweeps))) {}

void SeriesFile::add(std::size_t point, const std::vector<const Measurements*>& chains) {
  std::set<std::string> names;
  for (const Measurements* chain : chains) {
    if (chain == nullptr) continue;
    for (const auto& [name, observable] : chain->observables()) {
      if (observable.series().samples() > 0) names.insert(name);
    }
  }
  const std::scoped_lock lock(mutex_);
  for (const std::string& name : names) add(point, name, chains);
}

void SeriesFile::add(std::size_t point, const std::string& name,
                     const std::vector<const Measurements*>& chains) {
  std::vector<double> numerators(chains.size() * bins_);
  std::vector<double> denominators(numerators.size());
  std::vector<std::int64_t> bin_sizes(chains.size());
  std::vector<std::int64_t> samples(chains.size());
  for (std::size_t i = 0; i < chains.size(); ++i) {
    if (chains[i] == nullptr || !chains[i]->observables().contains(name)) continue;
    const RatioBins series = chains[i]->observables().at(name).series().bins();
    // The last bin of a series is the one that is being filled, and has no room here only if it is empty.
    const std::size_t count = std::min(series.numerator.size(), bins_);
    std::copy_n(series.numerator.begin(), count, &numerators[i * bins_]);
    std::copy_n(series.denominator.begin(), count, &denominators[i * bins_]);
    bin_sizes[i] = static_cast<std::int64_t>(series.bin_size);
    samples[i] = static_cast<std::int64_t>(series.samples);
  }
  const auto write = [&](const char* part, hdf5::Type type, const std::vector<std::size_t>& row,
                         const void* data) {
    const std::string dataset = name + "/" + part;
    if (!file_.has(dataset)) {
      file_.create(dataset, type, row, true);
      file_.grow(dataset, points_);
    }
    file_.write(dataset, point, 1, data);
  };
  write("numerator", hdf5::Type::kReal, {chains.size(), bins_}, numerators.data());
  write("denominator", hdf5::Type::kReal, {chains.size(), bins_}, denominators.data());
  write("bin_size", hdf5::Type::kInteger, {chains.size()}, bin_sizes.data());
  write("samples", hdf5::Type::kInteger, {chains.size()}, samples.data());
}

}  // namespace mdp::internal
