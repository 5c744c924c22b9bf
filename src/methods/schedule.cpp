#include "methods/schedule.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "methods/direct.hpp"
#include "methods/expansion/ladder_plan.hpp"
#include "methods/expansion/signs.hpp"
#include "methods/free_energy.hpp"
#include "methods/integrated_sign.hpp"
#include "methods/reweighting.hpp"

namespace mdp::internal {
namespace {

const std::string kIntegrals = "integrals";

RunKey sign_method_key(const Model& model) {
  std::vector<std::string_view> methods = {"direct"};
  if (model.integration) methods.emplace_back("integration");
  if (model.has_carriers != nullptr) methods.emplace_back("expansion");
  return {
      {"sign_method", Values::one_of(methods), R"("direct")", Scan::kNone,
       model.integration
           ? "Integration finds a sign however small it is. The expansion does without one, at any volume."
           : "The expansion does without a sign, at any volume."},
      [](const ConfigValue& value, Study& study) {
        study.integrates_sign = value.json() == "integration";
        study.expands_sign = value.json() == "expansion";
      }};
}

/// For a point that needs only one round.
Assembly plan_at_once(const Study& study, std::size_t point, TaskList& tasks) {
  Assembly assemble =
      (is_reweighted(study.points[point]) ? plan_reweighting : plan_direct)(study, point, tasks);
  if (!study.expands_sign || is_expanded(study, study.points[point])) return assemble;
  // It has no sign, but gets the same observables as the rest of its scan.
  return [assemble](TaskResults& results) {
    PointResult result = assemble(results);
    add_log_sign(result);
    return result;
  };
}

}  // namespace

std::vector<RunKey> method_keys(const Model& model) {
  std::vector<RunKey> keys;
  if (model.integration || model.has_carriers != nullptr) keys.push_back(sign_method_key(model));
  if (model.integration) keys.push_back(sign_path_key());
  return keys;
}

void check_methods(const Study& study) {
  const auto writes = [](const Parameters& point) { return snapshot_bytes_per_site(point) > 0; };
  if (study.configurations > 0 && std::none_of(study.points.begin(), study.points.end(), writes)) {
    ConfigValue("configurations", study.configurations)
        .refuse(fmt::format(R"(0 in "{}", which has no monomers, dimers or loops to write)",
                            study.points.front().representation));
  }
  check_integration(study);
  check_reweighting(study);
}

Schedule::Schedule(const Study& study) {
  for (std::size_t point = 0; point < study.points.size(); ++point) {
    is_integrated_.push_back(is_integrated(study, study.points[point]));
    if (is_integrated_.back()) {
      plans_.push_back(plan_integration(study, point, tasks_));
      rounds_left_ = Plan::kLaterRounds;
    } else if (is_expanded(study, study.points[point]) && !is_reweighted(study.points[point])) {
      plans_.push_back(plan_expansion(study, point, tasks_));
      rounds_left_ = Plan::kLaterRounds;
    } else {
      plans_.push_back({plan_at_once(study, point, tasks_)});
    }

    if (!needs_free_energy_path(study.points[point])) continue;
    add_free_energy(study, study.points[point], plans_.back(), tasks_);

    is_integrated_.back() = true;
    rounds_left_ = Plan::kLaterRounds;
  }
}

bool Schedule::grow(const TaskResults& results) {
  tasks_.close();
  while (may_grow() && tasks().size() == results.size()) {
    const int round = Plan::kLaterRounds - --rounds_left_;
    for (const Plan& plan : plans_) {
      if (plan.refine) plan.refine(round, results, tasks_);
    }
  }
  return tasks().size() > results.size();
}

const std::string& Schedule::group_of(std::size_t task) const {
  const Task& own = tasks()[task];
  if (!own.group.empty()) return own.group;
  return own.points.empty() || is_integrated_[own.points.front()] ? kIntegrals : own.name;
}

bool Schedule::has_rounds(const std::string& group) const {
  return group == kIntegrals ||
         std::any_of(tasks().begin(), tasks().end(), [&](const Task& task) { return task.group == group; });
}

std::vector<PointResult> Schedule::assemble(TaskResults results) const {
  std::vector<PointResult> points;
  points.reserve(plans_.size());
  for (const Plan& plan : plans_) points.push_back(plan.assemble(results));
  complete_scan(points);
  return points;
}

void complete_scan(std::vector<PointResult>& points) {
  const auto is_turned = [](const PointResult& point) { return mu_imaginary(point.parameters) != 0; };
  if (std::none_of(points.begin(), points.end(), is_turned)) return;
  for (PointResult& point : points) {
    if (baryon_angle(point.parameters) == 0 && !point.observables.empty())
      point.observables.try_emplace(kImaginaryDensity, Estimate{0, 0, std::nullopt});
  }
}

}  // namespace mdp::internal
