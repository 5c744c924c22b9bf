#pragma once

#include "core/json.hpp"
#include "mdp/result.hpp"

// One entry of result.json's "points". It holds no timings, so equal runs give equal entries.
namespace mdp::internal {

Json estimate_json(const Estimate& estimate);
Json diagnostics_json(const std::vector<Diagnostic>& diagnostics);
Json point_json(const PointResult& point);

/// Everything but the parameters and the timings. Throws Json::exception if a field is missing.
PointResult point_from_json(const Json& json);

}  // namespace mdp::internal
