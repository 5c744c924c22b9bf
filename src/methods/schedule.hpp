#pragma once

#include <vector>

#include "mdp/result.hpp"
#include "methods/study.hpp"
#include "methods/task.hpp"

// The one place that chooses among the methods.
namespace mdp::internal {

/// The keys of the methods that a model has opted into.
std::vector<RunKey> method_keys(const Model& model);

/// Throws InputError if a study asks a method for what it cannot give.
void check_methods(const Study& study);

/// Gives the points of a scan over an imaginary μ the same observables, also those at which it is 0.
void complete_scan(std::vector<PointResult>& points);

/// What has to be sampled for a study, and how the points are made from it.
class Schedule {
 public:
  explicit Schedule(const Study& study);

  [[nodiscard]] const std::vector<Task>& tasks() const { return tasks_.all(); }

  /// Whether the results of its tasks may call for more.
  [[nodiscard]] bool may_grow() const { return rounds_left_ > 0; }
  /// Plans the next round, from the results of all tasks so far. Returns whether there is one.
  bool grow(const TaskResults& results);
  /// For a rank that only samples what another has planned.
  void adopt(Task task) { tasks_.add(std::move(task)); }

  void restrict_to(std::set<std::string> names) { tasks_.restrict_to(std::move(names)); }

  /// Tasks whose length a precision sets together have the same group. All runs of all integrals are one.
  [[nodiscard]] const std::string& group_of(std::size_t task) const;
  /// Whether its tasks are planned in several rounds.
  [[nodiscard]] bool has_rounds(const std::string& group) const;

  /// The study's points, from the results of each task.
  [[nodiscard]] std::vector<PointResult> assemble(TaskResults results) const;
  /// Those of a point that no one task gives.
  [[nodiscard]] std::vector<BinTable> tabulate(std::size_t point, const TaskResults& results) const {
    return plans_[point].tabulate ? plans_[point].tabulate(results, tasks()) : std::vector<BinTable>{};
  }

 private:
  TaskList tasks_;
  std::vector<Plan> plans_;
  std::vector<bool> is_integrated_;  // by point
  int rounds_left_ = 0;
};

}  // namespace mdp::internal
