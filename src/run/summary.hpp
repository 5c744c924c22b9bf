#pragma once

#include <map>
#include <vector>

#include "mdp/result.hpp"
#include "run/jobs.hpp"

namespace mdp::internal {

struct ChainOutcome {
  Measurements measurements;
  ChainProgress progress;

  /// Counts those measured sweeps as thermalization.
  void drop_first(std::uint64_t sweeps);
};

/// Those of a task's chains that have been started, by their index.
using TaskChains = std::map<int, ChainOutcome>;

/// What a task's chains have found.
struct TaskOutcome {
  std::vector<PointResult> results;
  double share_done = 0;
};

/// Those that it has results for.
std::vector<Parameters> points_of(const Study& study, const Task& task);

/// It first takes the dropped sweeps out of the chains' measurements.
TaskOutcome analyse_task(const Jobs& jobs, std::size_t task, TaskChains& chains);

/// The results of a run, however far it has come.
class Summary {
 public:
  explicit Summary(const Jobs& jobs);

  /// Makes room for the tasks of a new round.
  void follow_schedule();
  /// Once for each task that has chains. Different threads may add different tasks.
  void add(std::size_t task, TaskOutcome outcome);
  /// To be called before result(), which uses up the tasks' results.
  [[nodiscard]] std::vector<BinTable> tables_of(std::size_t point) const {
    return jobs_.schedule().tabulate(point, results_);
  }
  Result result();

  /// Lets the schedule plan its next round, if all tasks have finished. Returns whether there is one.
  bool plan_next_round(Schedule& schedule) const;

 private:
  const Jobs& jobs_;
  TaskResults results_;
  std::vector<double> shares_;
};

}  // namespace mdp::internal
