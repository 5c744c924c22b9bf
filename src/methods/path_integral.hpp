#pragma once

#include <map>
#include <optional>
#include <vector>

#include "methods/ladder.hpp"
#include "methods/quadrature.hpp"
#include "methods/task.hpp"

namespace mdp::internal {

/// A weighted sum of tasks' results. It keeps each task's part in the error, because two sums may share
/// tasks.
struct TaskSum {
  double mean = 0;
  std::map<std::size_t, double> noise = {};  ///< by task: its weight times its error
  double quadrature_error = 0;
  /// A directly measured Δf that is part of the sum: its task, and its error.
  std::optional<std::pair<std::size_t, double>> anchor = {};
  double tau_int = 0;

  /// Δf as a task has measured it, if its sign is resolved.
  static std::optional<TaskSum> direct(const TaskResults& results, std::size_t task);

  /// At most one of the two has an anchor.
  [[nodiscard]] TaskSum plus(const TaskSum& other) const;
  [[nodiscard]] double error() const;
  [[nodiscard]] Estimate estimate() const { return {mean, error(), tau_int}; }
};

/// The change of (ln Z_abs − ln Z_abs of a reference)/V along a ladder, with both sampled on every rung.
class PathIntegral {
 public:
  PathIntegral(Ladder ladder, Parameters own, Parameters reference)
      : ladder_(ladder), own_(std::move(own)), reference_(std::move(reference)) {}

  /// Adds the tasks of the ladder's rungs, with those seconds for each representation.
  void plan(TaskList& tasks, double own_seconds, double reference_seconds);
  /// Adds rungs where the integrand is too steep for those that there are, with at most those seconds.
  void refine(const TaskResults& results, TaskList& tasks, double seconds);

  [[nodiscard]] const Parameters& reference() const { return reference_; }
  [[nodiscard]] std::vector<std::size_t> tasks() const;

  /// From infinite mass to the point. Nothing if a rung is too short to have an error.
  [[nodiscard]] std::optional<TaskSum> from_infinite_mass(const TaskResults& results) const;
  /// For a reference without a sign: the point's Δf from each rung whose own is known well, the farthest
  /// first.
  [[nodiscard]] std::vector<TaskSum> from_rungs(const TaskResults& results) const;

 private:
  struct Rung {
    std::size_t own;
    std::size_t reference;
  };

  [[nodiscard]] std::string name_of_rung(const Parameters& end, double position) const;
  void add_rung(double position, TaskList& tasks, double own_seconds, double reference_seconds);
  [[nodiscard]] std::optional<Quadrature::Node> node_at(double position, const TaskResults& results) const;
  [[nodiscard]] std::optional<std::vector<Quadrature::Node>> nodes(const TaskResults& results) const;
  [[nodiscard]] Quadrature quadrature(std::vector<Quadrature::Node> nodes, double start) const;
  [[nodiscard]] TaskSum from(double start, const std::vector<Quadrature::Node>& nodes,
                             const TaskResults& results) const;

  Ladder ladder_;
  Parameters own_;
  Parameters reference_;
  std::map<double, std::optional<Rung>> rungs_;  // by position; a known end has no runs
  double seconds_per_rung_ = 0;
};

}  // namespace mdp::internal
