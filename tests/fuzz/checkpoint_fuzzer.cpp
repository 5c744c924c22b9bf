// The input is a list of edits to a stored checkpoint. Edits of its bytes would only ever meet the checksum,
// so most are made to its datasets, which are then written with a right one. The loader must refuse or
// survive them all.
#include <fuzzer/FuzzedDataProvider.h>
#include <unistd.h>

#include <array>
#include <fstream>

#include "io/checkpoint_file.hpp"
#include "io/manifest.hpp"
#include "run/chain_run.hpp"
#include "run/jobs.hpp"
#include "run/saved_run.hpp"

namespace mdp::internal {
namespace {

namespace fs = std::filesystem;

struct Dataset {
  const char* name;
  hdf5::Type type;
  std::vector<std::uint8_t> bytes = {};

  [[nodiscard]] std::size_t width() const { return type == hdf5::Type::kByte ? 1 : 8; }
};

struct StoredRun {
  Manifest manifest;
  std::vector<Dataset> datasets = {{"index", hdf5::Type::kByte},
                                   {"fields", hdf5::Type::kInteger},
                                   {"integers", hdf5::Type::kInteger},
                                   {"reals", hdf5::Type::kReal},
                                   {"bulk", hdf5::Type::kReal}};
};

std::vector<StoredRun> stored_runs() {
  std::vector<StoredRun> runs;
  for (const auto& entry : fs::recursive_directory_iterator(MDP_SOURCE_DIR "/tests/data")) {
    if (entry.path().extension() != ".h5" || entry.path().parent_path().filename() != "checkpoints") continue;
    StoredRun& run = runs.emplace_back(StoredRun{Manifest::read(entry.path().parent_path()).value()});
    hdf5::Reader file(entry.path(), kCheckpointFormat);
    for (Dataset& dataset : run.datasets) {
      dataset.bytes.resize(file.size(dataset.name) * dataset.width());
      file.read(dataset.name, dataset.type, 0, file.size(dataset.name), dataset.bytes.data());
    }
  }
  return runs;
}

void write_edited(std::vector<Dataset> datasets, FuzzedDataProvider& edits, const fs::path& path) {
  const bool edits_a_byte = edits.ConsumeIntegral<std::uint8_t>() == 1;
  const auto place = edits.ConsumeIntegral<std::uint16_t>();
  while (edits.remaining_bytes() > 0) {
    std::vector<std::uint8_t>& bytes = datasets[edits.ConsumeIntegralInRange(0, 3)].bytes;
    bytes[edits.ConsumeIntegralInRange<std::size_t>(0, bytes.size() - 1)] =
        edits.ConsumeIntegral<std::uint8_t>();
  }
  hdf5::Writer file(path, kCheckpointFormat);
  for (const Dataset& dataset : datasets) {
    file.create(dataset.name, dataset.type, {}, false);
    file.write(dataset.name, 0, dataset.bytes.size() / dataset.width(), dataset.bytes.data());
  }
  file.commit();
  if (edits_a_byte) std::fstream(path, std::ios::in | std::ios::out | std::ios::binary).seekp(place).put('x');
}

void load_all(const Manifest& manifest, const fs::path& directory) {
  SavedRun run(directory, manifest, 1);
  CheckpointLoader loader(run.checkpoints().folder(), 1);
  run.result();
  for (std::size_t job = 0; job < run.jobs().size() && !run.jobs().is_merged(); ++job) {
    const ChainPlan plan = run.jobs().plan(job);
    const ChainLocation* location = run.find(plan);
    if (location == nullptr) continue;
    ChainRun chain(plan, location->saved.progress, {});
    loader.load(*location, [&](const Archive& archive) { chain.load(archive); });
  }
}

}  // namespace
}  // namespace mdp::internal

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace mdp::internal;
  static const std::vector<StoredRun> runs = stored_runs();
  const fs::path directory = fs::temp_directory_path() / ("mdpworm-fuzz-" + std::to_string(getpid()));
  const fs::path folder = checkpoint_folder(directory);
  fs::create_directories(folder);
  FuzzedDataProvider edits(data, size);
  const StoredRun& run = runs.at(edits.ConsumeIntegralInRange<std::size_t>(0, runs.size() - 1));
  write_edited(run.datasets, edits, folder / "edited.h5");
  try {
    load_all(run.manifest, directory);
  } catch (const UnusableFile&) {
    // The one way in which it may fail.
  }
  fs::remove_all(directory);
  return 0;
}
