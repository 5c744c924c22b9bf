#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "mdp/parameters.hpp"
#include "mdp/result.hpp"
#include "methods/tables.hpp"
#include "series/measurements.hpp"

// A method says which chains a point needs, and how its result is made from theirs.
namespace mdp::internal {

/// One set of chains. A directly sampled point is one task; other methods need many, or share them.
struct Task {
  /// One result for each of `points`.
  using Analysis = std::vector<PointResult> (*)(const std::vector<Parameters>& points,
                                                const ChainRecords& chains);

  Parameters parameters;
  std::string name;  ///< by which checkpoints know it
  Analysis analyse = nullptr;
  /// The study's points that it gives results and series for. With none, it has one result of its own.
  std::vector<std::size_t> points = {};
  bool writes_configurations = false;  ///< for its first point
  double seconds = 0;                  ///< of wall-clock time, in a study that is measured in seconds
  bool is_budget = false;              ///< those seconds include thermalization
  /// By default a chain thermalizes for one part in this many of its measuring.
  int measuring_per_thermalizing = 10;
  /// It may give none.
  PointTables (*tabulate)(const std::vector<Parameters>& points, const ChainRecords& chains) = nullptr;
  /// Tasks of several rounds whose length a precision sets together have the same group. Others have none.
  std::string group = {};
};

class TaskList {
 public:
  /// Returns its number. Points that ask for tasks of one name get the first. Within one round they pool
  /// their time for it.
  std::size_t add(Task task) {
    const auto [entry, is_new] = numbers_.try_emplace(task.name, tasks_.size());
    if (is_new) {
      tasks_.push_back(std::move(task));
    } else if (entry->second >= closed_) {
      Task& shared = tasks_[entry->second];
      shared.seconds += task.seconds;
      shared.points.insert(shared.points.end(), task.points.begin(), task.points.end());
    }
    return entry->second;
  }

  /// For runs that are merged, which cannot sample what none of them has.
  void restrict_to(std::set<std::string> names) { available_ = std::move(names); }
  [[nodiscard]] bool is_restricted() const { return available_.has_value(); }
  /// Later rounds ask this before they add a task.
  [[nodiscard]] bool can_have(const std::string& name) const {
    return !available_ || available_->contains(name);
  }

  /// Ends a round. Its tasks stay as they are, for later ones are planned from their results.
  void close() { closed_ = tasks_.size(); }

  [[nodiscard]] const std::vector<Task>& all() const { return tasks_; }

 private:
  std::vector<Task> tasks_;
  std::map<std::string, std::size_t> numbers_;
  std::size_t closed_ = 0;
  std::optional<std::set<std::string>> available_;
};

using TaskResults = std::vector<std::vector<PointResult>>;

/// Makes a point's result, and may move from those that are the point's own.
using Assembly = std::function<PointResult(TaskResults& results)>;

/// How a method serves one point.
struct Plan {
  /// After the first. Each may add tasks, once all those of the rounds before it have finished.
  static constexpr int kLaterRounds = 3;

  Assembly assemble;
  /// It may look only at tasks that this point has asked for, or the point would depend on the others.
  std::function<void(int round, const TaskResults& results, TaskList& tasks)> refine = {};
  /// Tables that rest on several tasks.
  std::function<std::vector<BinTable>(const TaskResults& results, const std::vector<Task>& tasks)> tabulate =
      {};
};

}  // namespace mdp::internal
