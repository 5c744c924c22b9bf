#pragma once

#include <array>
#include <set>
#include <utility>

#include "methods/study.hpp"
#include "methods/task.hpp"

// Multicanonical chains visit every baryon number, and so one set of them serves all points that differ only
// in μ. Every result is a smooth function of their sums.
namespace mdp::internal {

/// A sector in result.json: the name of its number, and then of each of its figures.
inline constexpr const char* kSectorNumber = "baryons";
inline constexpr std::array<std::pair<const char*, Estimate Sector::*>, 3> kSectorFigures = {
    {{"log_z", &Sector::log_z}, {"log_z_abs", &Sector::log_z_abs}, {"sign", &Sector::sign}}};

bool is_reweighted(const Parameters& point);
void check_reweighting(const Study& study);
/// Throws InputError for a point whose chains sample no one ensemble.
void refuse_reweighted(const Parameters& point);
/// Those that it adds to the chains' own.
std::set<std::string> observables_of_reweighting();
Assembly plan_reweighting(const Study& study, std::size_t point, TaskList& tasks);

}  // namespace mdp::internal
