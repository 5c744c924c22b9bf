#pragma once

#include "methods/study.hpp"
#include "methods/task.hpp"

// The plain method: a point's own chains sample it.
namespace mdp::internal {

PointResult direct_result(const Parameters& point, const ChainRecords& chains);
/// The same, with advice on other methods if the sign is lost.
std::vector<PointResult> analyse_directly(const std::vector<Parameters>& points, const ChainRecords& chains);

Task direct_task(const Study& study, std::size_t point);
Assembly plan_direct(const Study& study, std::size_t point, TaskList& tasks);

}  // namespace mdp::internal
