#include "io/checkpoint_set.hpp"

#include <algorithm>
#include <cstdlib>

namespace mdp::internal {

CheckpointSet::CheckpointSet(std::filesystem::path folder, std::uint64_t seed, std::size_t first_start)
    : folder_(std::move(folder)) {
  std::set<std::filesystem::path> files;
  for (const auto& entry : std::filesystem::directory_iterator(folder_)) {
    // Copying from a Mac leaves hidden files with the same ending.
    if (entry.path().extension() == ".h5" && !entry.path().filename().string().starts_with('.'))
      files.insert(entry.path());
  }
  for (const std::filesystem::path& file : files) {
    if (std::strtoull(file.filename().c_str(), nullptr, 10) < first_start) {
      outdated_.push_back(file.filename().string());
      continue;
    }
    const CheckpointReader reader(file);
    if (reader.seed() != seed)
      throw UnusableFile(file, "it belongs to a run with another seed, and has to move out of this folder");
    add(file.filename().string(), reader.chains());
  }
}

std::set<std::string> CheckpointSet::tasks() const {
  std::set<std::string> names;
  for (const auto& entry : latest_) names.insert(entry.first.first);
  return names;
}

void CheckpointSet::add(const std::string& file, const std::vector<SavedChain>& chains) {
  const auto release = [&](const std::string& name) {
    if (--users_[name] > 0) return;
    users_.erase(name);
    outdated_.push_back(name);
  };
  ++users_[file];
  for (const SavedChain& chain : chains) {
    ChainLocation& latest = latest_[{chain.task, chain.chain}];
    const auto age = [](const ChainProgress& progress) {
      return std::pair(progress.all_sweeps(), progress.is_thermalized);
    };
    if (age(chain.progress) < age(latest.saved.progress)) continue;
    ++users_[file];
    if (!latest.file.empty()) release(latest.file);
    latest = {file, chain};
  }
  release(file);
}

void CheckpointSet::remove_outdated() {
  for (const std::string& file : std::exchange(outdated_, {})) std::filesystem::remove(folder_ / file);
}

const ChainLocation* CheckpointSet::find(const std::string& task, int chain) const {
  const auto entry = latest_.find({task, chain});
  return entry == latest_.end() ? nullptr : &entry->second;
}

void CheckpointLoader::load(const ChainLocation& location, const ArchiveUser& load) {
  const std::scoped_lock lock(mutex_);
  const auto found = std::find_if(open_.begin(), open_.end(),
                                  [&](const auto& entry) { return entry.first == location.file; });
  if (found != open_.end()) {
    open_.splice(open_.begin(), open_, found);
  } else {
    if (open_.size() >= most_open_) open_.pop_back();
    open_.emplace_front(location.file, folder_ / location.file);
  }
  open_.front().second.load(location.saved, load);
}

}  // namespace mdp::internal
