#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "io/study.hpp"
#include "mdp/result.hpp"
#include "run/task.hpp"

namespace mdp::internal {

/// What has to be sampled for a study, and how the points are made from it.
class Schedule {
 public:
  explicit Schedule(const Study& study);

  [[nodiscard]] const std::vector<Task>& tasks() const { return tasks_; }

  /// The study's points, from the result of each task, or for each point that it is reweighted to.
  [[nodiscard]] std::vector<PointResult> assemble(std::vector<std::vector<PointResult>> results) const;

 private:
  /// Indices into the tasks.
  struct Recipe {
    std::size_t own = 0;
    std::size_t place = 0;  // among that task's results
    // For an integrated point:
    std::size_t flux = 0;
    std::vector<std::size_t> flux_rungs;
    std::vector<std::size_t> zero_link_rungs;
  };

  void add_integration(Recipe& recipe, double seconds);
  std::size_t share(const std::string& role, const Parameters& parameters, double seconds);

  std::vector<Task> tasks_;
  std::vector<Recipe> recipes_;
  std::map<std::string, std::size_t> shared_;
};

}  // namespace mdp::internal
