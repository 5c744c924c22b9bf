#include "run/schedule.hpp"

#include "io/config_keys.hpp"
#include "run/integrated_sign.hpp"

namespace mdp::internal {
namespace {

// The shares of an integrated point's time. Zero-link rungs are the slow and noisy part.
constexpr double kOwnShare = 0.05;
constexpr double kFluxShare = 0.10;
constexpr double kFluxRungsShare = 0.25;
constexpr double kZeroLinkRungsShare = 0.60;

Parameters in_flux(Parameters point) {
  point.representation = "flux";
  point.balance.reset();
  return point;
}

}  // namespace

Schedule::Schedule(const Study& study) {
  const double seconds = study.seconds.value_or(0);
  for (const Parameters& point : study.points) {
    if (point.sampling == "multicanonical") {
      Parameters any_mu = point;
      any_mu.mu = 0;
      Recipe& recipe = recipes_.emplace_back();
      recipe.own = share("multicanonical", any_mu, seconds);
      recipe.place = tasks_[recipe.own].reweighted.size();
      tasks_[recipe.own].reweighted.push_back(recipes_.size() - 1);
      continue;
    }
    const bool integrated = study.integrates_sign && point.representation == "zero-link";
    tasks_.push_back({point, "point " + stream_name(point), recipes_.size(),
                      integrated ? kOwnShare * seconds : seconds, integrated});
    recipes_.emplace_back().own = tasks_.size() - 1;
    if (integrated) add_integration(recipes_.back(), seconds);
  }
}

void Schedule::add_integration(Recipe& recipe, double seconds) {
  Parameters rung = tasks_[recipe.own].parameters;
  recipe.flux = share("flux", in_flux(rung), kFluxShare * seconds);
  const std::vector<double> masses = ladder_for(rung).masses(rung.mass);
  const double each = seconds / static_cast<double>(masses.size());
  for (const double mass : masses) {
    rung.mass = mass;
    recipe.flux_rungs.push_back(share("rung", in_flux(rung), kFluxRungsShare * each));
    recipe.zero_link_rungs.push_back(share("rung", rung, kZeroLinkRungsShare * each));
  }
}

/// Points that need the same task pool their time for it.
std::size_t Schedule::share(const std::string& role, const Parameters& parameters, double seconds) {
  const std::string name = role + " " + stream_name(parameters);
  const auto [entry, is_new] = shared_.try_emplace(name, tasks_.size());
  if (is_new) tasks_.push_back({parameters, name, std::nullopt, 0, true, role == "rung"});
  tasks_[entry->second].seconds += seconds;
  return entry->second;
}

std::vector<PointResult> Schedule::assemble(std::vector<std::vector<PointResult>> results) const {
  std::vector<PointResult> points;
  for (const Recipe& recipe : recipes_) {
    PointResult& point = points.emplace_back(std::move(results[recipe.own][recipe.place]));
    if (recipe.flux_rungs.empty()) continue;
    std::vector<Rung> rungs;
    bool all_are_measured = point.sweeps > 0;
    const auto needed = [&](std::size_t task) {
      point.partial = point.partial || results[task][0].partial;
      all_are_measured = all_are_measured && results[task][0].sweeps > 0;
      return results[task].data();
    };
    for (std::size_t i = 0; i < recipe.flux_rungs.size(); ++i)
      rungs.push_back({needed(recipe.flux_rungs[i]), needed(recipe.zero_link_rungs[i])});
    const PointResult* flux = needed(recipe.flux);
    if (all_are_measured) {
      integrate_sign(*flux, rungs, point);
    } else if (point.sweeps > 0) {
      point.warnings.emplace_back(
          "The ladder of masses is not complete, so these are the results of direct sampling.");
    }
  }
  return points;
}

}  // namespace mdp::internal
