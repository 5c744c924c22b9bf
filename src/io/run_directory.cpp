#include "io/run_directory.hpp"

#include <dirent.h>
#include <fmt/format.h>
#include <unistd.h>

#include <chrono>
#include <system_error>
#include <thread>

#include "config/difference.hpp"
#include "io/atomic_file.hpp"
#include "io/checksum.hpp"

namespace mdp::internal {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void refuse(const fs::path& path, const std::string& contents) {
  throw InputError(fmt::format("{} holds {}. Choose another directory with -o", path.string(), contents));
}

void refuse_foreign_files(const fs::path& directory) {
  std::error_code absent;
  for (const char* name : {kSeriesName, kTablesName, kConfigurationsName}) {
    if (fs::exists(directory / name, absent)) refuse(directory, fmt::format("a {} of no known run", name));
  }
  for (const auto& entry : fs::directory_iterator(checkpoint_folder(directory), absent)) {
    if (entry.path().extension() == ".h5")
      throw DamagedFile(checkpoint_folder(directory) / "run.json", "it is missing");
  }
}

void refuse_other_method(const fs::path& directory, const std::optional<StoredResult>& stored,
                         Method method) {
  if (stored && stored->method != method)
    refuse(directory, fmt::format("the result of the command {}", command_of(stored->method)));
}

}  // namespace

std::vector<std::string> missing_files(const fs::path& directory, const Study& study) {
  std::vector<std::string> names = {kSeriesName};
  if (study.configurations > 0) names.emplace_back(kConfigurationsName);
  std::erase_if(names, [&](const std::string& name) {
    std::error_code absent;
    return fs::file_size(directory / name, absent) > 0 && !absent;
  });
  return names;
}

Work find_work(const fs::path& directory, Method method, const Study& study) {
  std::optional<StoredResult> stored = read_result(directory);
  refuse_other_method(directory, stored, method);
  const std::optional<std::string> difference =
      stored ? difference_between(stored->study, continuing_from(stored->study, study)) : std::nullopt;
  if (stored && !difference && !stored->result.partial) {
    const bool is_whole = method == Method::kExact || missing_files(directory, study).empty();
    std::optional<Manifest> manifest = is_whole ? std::nullopt : Manifest::read(checkpoint_folder(directory));
    // Checkpoints that have since been extended no longer hold this result's data.
    if (!manifest || difference_between(stored->study, manifest->study))
      return {std::move(stored->result), {}};
    return {std::move(stored->result), std::move(*manifest), true};
  }

  if (const std::optional<Manifest> manifest = Manifest::read(checkpoint_folder(directory))) {
    if (method == Method::kExact) refuse(directory, "a run");
    if (!manifest->merged.empty()) refuse(directory, "merged runs");
    const bool has_finished =
        stored && !stored->result.partial && !difference_between(stored->study, manifest->study);
    Manifest next = manifest->extended_to(study, directory, has_finished);
    const bool is_raised =
        next.study.thermalization_was_raised && next.study.thermalization > manifest->study.thermalization;
    return {std::nullopt, std::move(next), false, is_raised};
  }
  // An exact result is no measurement: its config gives it again.
  if (method == Method::kExact && stored) return {std::nullopt, Manifest::of(study)};
  if (difference) refuse(directory, "the result of another config, and no checkpoints: " + *difference);
  if (stored) refuse(directory, "a partial result whose checkpoints are gone");
  refuse_foreign_files(directory);
  return {std::nullopt, Manifest::of(study)};
}

void require_room_for_merge(const fs::path& directory, const std::set<std::uint64_t>& seeds) {
  const std::optional<StoredResult> stored = read_result(directory);
  refuse_other_method(directory, stored, Method::kMerging);
  const std::optional<Manifest> manifest = Manifest::read(checkpoint_folder(directory));
  if (!manifest && stored) refuse(directory, "a merge whose checkpoints are gone");
  if (!manifest) return refuse_foreign_files(directory);
  if (manifest->merged.empty()) refuse(directory, "a run");
  for (const std::uint64_t seed : manifest->seeds()) {
    if (!seeds.contains(seed))
      refuse(directory, fmt::format("a merge of other runs, such as that of seed {}", seed));
  }
}

void make_directory(const fs::path& directory) {
  std::error_code error;
  fs::create_directories(directory, error);
  if (!error && access(directory.c_str(), W_OK) != 0) error.assign(errno, std::generic_category());
  if (error) throw InputError("cannot write to the directory " + directory.string() + ": " + error.message());
}

void await_directory(const fs::path& directory) {
  constexpr std::chrono::seconds kPatience(65);  // NFS trusts what it knows of a directory for at most 60
  const auto deadline = std::chrono::steady_clock::now() + kPatience;
  for (std::error_code error; !fs::exists(directory, error);) {
    if (std::chrono::steady_clock::now() > deadline || (error && error.value() != ESTALE)) {
      throw std::runtime_error(fmt::format("cannot see {} ({}); all ranks need one file system",
                                           directory.string(),
                                           error ? error.message() : "it has not appeared within a minute"));
    }
    // Opening a directory makes NFS ask the server whether it has changed.
    fs::path above;
    for (const fs::path& name : directory.parent_path()) {
      if (DIR* const opened = opendir((above /= name).c_str())) closedir(opened);
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
  }
}

void remove_leftovers(const fs::path& folder) {
  for (const auto& entry : fs::directory_iterator(folder)) {
    if (entry.path().extension() == TemporaryFile::kSuffix) fs::remove(entry.path());
  }
}

}  // namespace mdp::internal
