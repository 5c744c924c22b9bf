#include "methods/schedule.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "methods/direct.hpp"
#include "methods/integrated_sign.hpp"
#include "methods/reweighting.hpp"

namespace mdp::internal {
namespace {

const std::string kIntegrals = "integrals";

}  // namespace

std::vector<RunKey> method_keys(const Model& model) {
  if (!model.integration) return {};
  return integration_keys();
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
    } else {
      plans_.push_back(
          {(is_reweighted(study.points[point]) ? plan_reweighting : plan_direct)(study, point, tasks_)});
    }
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
  return own.points.empty() || is_integrated_[own.points.front()] ? kIntegrals : own.name;
}

bool Schedule::has_rounds(const std::string& group) { return group == kIntegrals; }

std::vector<PointResult> Schedule::assemble(TaskResults results) const {
  std::vector<PointResult> points;
  points.reserve(plans_.size());
  for (const Plan& plan : plans_) points.push_back(plan.assemble(results));
  return points;
}

}  // namespace mdp::internal
