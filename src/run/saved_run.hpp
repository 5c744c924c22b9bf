#pragma once

#include <filesystem>
#include <map>
#include <mutex>
#include <string>
#include <vector>

#include "io/checkpoint_set.hpp"
#include "io/manifest.hpp"
#include "io/series_file.hpp"
#include "io/table_file.hpp"
#include "run/jobs.hpp"
#include "run/summary.hpp"

namespace mdp::internal {

/// A run as its checkpoints have it: what is left to do, and the results so far.
class SavedRun {
 public:
  /// Checks the checkpoints, and changes nothing. It analyses on `threads`.
  SavedRun(const std::filesystem::path& directory, Manifest manifest, int threads);

  Manifest& manifest() { return manifest_; }
  CheckpointSet& checkpoints() { return checkpoints_; }
  [[nodiscard]] const CheckpointSet& checkpoints() const { return checkpoints_; }
  [[nodiscard]] const Jobs& jobs() const { return jobs_; }
  void set_all_threads(int threads) { jobs_.set_threads(threads); }
  /// Null if it was never saved.
  [[nodiscard]] const ChainLocation* find(const ChainPlan& plan) const {
    return checkpoints_.find(plan.task.name, plan.index);
  }
  /// Calls visit(plan, location) for the saved chains, in the order of configurations.jsonl.
  template <class Visit>
  void for_each_chain(const Visit& visit) const {
    for (std::size_t job = 0; job < jobs_.size(); ++job) {
      const ChainPlan plan = jobs_.plan(job);
      if (const ChainLocation* location = find(plan)) visit(plan, *location);
    }
  }

  [[nodiscard]] bool has_every_chain() const;
  /// Plans all that the results so far call for: a method's later rounds, and the lengths for a precision.
  /// Only the lengths have to be stored, with the manifest. Returns whether they have changed.
  bool catch_up();
  Result result() { return summarise(nullptr).result(); }

  /// Writes all but result.json, which comes last because it says that the run is finished.
  Result write_data();
  /// Throws DamagedFile.
  void verify_configurations() const;
  /// The last sweep whose configuration is dropped, or 0.
  static std::uint64_t dropped_configurations(const ChainPlan& plan, const ChainProgress& progress);

 private:
  /// A task's outcome, and what it was made from.
  struct Analysis {
    std::vector<double> state;
    TaskOutcome outcome;
  };

  struct DataFiles {
    SeriesFile series;
    TableFile tables;
  };

  /// Also hands the measurements to `files`, unless that is null.
  Summary summarise(DataFiles* files);
  TaskOutcome analyse(std::size_t task, CheckpointLoader& loader, DataFiles* files);
  bool raise_goals();

  std::filesystem::path directory_;
  Manifest manifest_;
  CheckpointSet checkpoints_;
  Jobs jobs_;
  int threads_;
  std::mutex mutex_;
  std::map<std::string, Analysis> analyses_;  // by task, for a run of several rounds
};

}  // namespace mdp::internal
