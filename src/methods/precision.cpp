#include "methods/precision.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <nlohmann/json.hpp>
#include <set>

#include "core/measured_sizes.hpp"
#include "estimates/diagnostics.hpp"
#include "methods/integrated_sign.hpp"
#include "methods/reweighting.hpp"

namespace mdp::internal {
namespace {

constexpr std::uint64_t kFirstLook = 128;
/// Where the config names no most to spend.
constexpr std::uint64_t kDefaultCap = 10'000'000;
/// On the predicted length. An error's square is known to about a tenth, so its own test then seldom decides.
constexpr double kMargin = 1.2;

std::uint64_t cap_of(const Study& study) {
  return study.sweeps.value_or(study.seconds ? std::uint64_t{1} << 50 : kDefaultCap);
}

/// The lengths are 4, 5, 6 and 7 times the powers of two.
std::uint64_t length_after(std::uint64_t sweeps) {
  const std::uint64_t step = std::max<std::uint64_t>(std::bit_floor(sweeps) / 4, 1);
  return (sweeps / step + 1) * step;
}

double relative_error(const Estimate& estimate) {
  if (!estimate.mean || !estimate.error) return INFINITY;
  return *estimate.error == 0 ? 0 : *estimate.error / std::abs(*estimate.mean);
}

/// Whether a warning says that its error may be too small, and that a longer run would tell.
bool needs_longer_run(const PointResult& point, const std::string& name) {
  static const std::set<std::string> codes = {"run_too_short", "rare_events", "few_round_trips"};
  return std::any_of(point.diagnostics.begin(), point.diagnostics.end(), [&](const Diagnostic& diagnostic) {
    return codes.contains(diagnostic.code) && is_in_doubt(diagnostic, name);
  });
}

/// The largest among the points, for each observable whose errors can all be trusted.
std::map<std::string, double> trusted_errors(const Study& study,
                                             const std::vector<const PointResult*>& points) {
  std::map<std::string, double> errors;
  for (const auto& [name, target] : study.precision) {
    double largest = 0;
    for (const PointResult* point : points) {
      if (needs_longer_run(*point, name)) largest = INFINITY;
      if (point->observables.contains(name))
        largest = std::max(largest, relative_error(point->observables.at(name)));
    }
    if (std::isfinite(largest)) errors[name] = largest;
  }
  return errors;
}

/// The factor on the length that those errors ask for.
double shortfall(const Study& study, const std::map<std::string, double>& errors) {
  double factor = 0;
  for (const auto& [name, target] : study.precision)
    factor = std::max(factor, errors.contains(name) ? std::pow(errors.at(name) / target, 2) : INFINITY);
  return factor;
}

double predicted_length(const Study& study, const Goal& goal) {
  return goal.look == 0 ? INFINITY : kMargin * static_cast<double>(goal.look) * shortfall(study, goal.errors);
}

/// Equal for points with the same observables. A coupling decides on those only by whether it is 0.
std::string kind_of_point(const Parameters& point) {
  Json kind = parameters_json(point);
  for (const PointKey& key : model_of(point).keys) {
    if (key.is_coupling() && key.applies_to(point)) kind[std::string(key.name)] = key.write(point) == 0;
  }
  return kind.dump();
}

std::set<std::string> observables_at(const Study& study, const Parameters& point) {
  const ChainKind kind = chain_kind_of(point);
  const std::unique_ptr<Chain> chain = kind.make(point, 0, Stream(0));
  std::set<std::string> names;
  for (const auto& entry : chain->measurements().observables()) names.insert(entry.first);
  for (const Formula& formula : kind.rules.formulas) names.insert(formula.name);
  if (names.contains("sign")) names.insert("delta_f");
  if (names.contains("sign") && study.expands_sign) names.insert("log_sign");
  if (is_integrated(study, point)) names.merge(observables_of_integration(point));
  if (asks_for(point, kFreeEnergy)) names.insert(kFreeEnergy);
  if (is_reweighted(point)) names.merge(observables_of_reweighting());
  names.erase(MulticanonicalOption::kWalk);
  return names;
}

}  // namespace

Goal Goal::first(const Study& study) {
  const std::uint64_t sweeps = std::min(kFirstLook, cap_of(study));
  return {sweeps, std::min(2 * sweeps, cap_of(study)), sweeps == cap_of(study)};
}

Goal next_goal(Goal goal, const Study& study, const std::vector<const PointResult*>& points, bool has_time) {
  // Chains are ahead of their goal if the precision was added to a run that had begun.
  const std::uint64_t sweeps = std::max(goal.sweeps, points.front()->sweeps / study.chains);
  const std::map<std::string, double> errors = trusted_errors(study, points);
  const bool is_reached =
      shortfall(study, errors) <= 1 && predicted_length(study, goal) <= static_cast<double>(sweeps);
  if (is_reached || !has_time || sweeps >= cap_of(study)) {
    goal.expected = goal.sweeps;
    goal.may_be_last = true;
    return goal;
  }
  if (sweeps >= 2 * std::bit_floor(goal.look)) {
    goal.look = sweeps;
    goal.errors = errors;
  }
  const double predicted = predicted_length(study, goal);
  goal.sweeps = length_after(sweeps);
  while (static_cast<double>(goal.sweeps) < predicted && !std::has_single_bit(goal.sweeps))
    goal.sweeps = length_after(goal.sweeps);
  goal.sweeps = std::min(goal.sweeps, cap_of(study));
  goal.may_be_last = static_cast<double>(goal.sweeps) >= predicted || goal.sweeps == cap_of(study);
  const double likely = std::isfinite(predicted) ? predicted : 2 * static_cast<double>(goal.sweeps);
  goal.expected =
      std::max(static_cast<std::uint64_t>(std::min(likely, static_cast<double>(cap_of(study)))), goal.sweeps);
  return goal;
}

void note_missed_precision(const Study& study, PointResult& point) {
  Diagnostic missed{"precision_not_reached", {}, {}};
  std::vector<std::string> details;
  for (const auto& [name, target] : study.precision) {
    const auto found = point.observables.find(name);
    if (found == point.observables.end() || relative_error(found->second) <= target) continue;
    const double error = relative_error(found->second);
    missed.observables.push_back(name);
    details.push_back(error < 0.5
                          ? fmt::format("{} has {:.2g} for {:g}, and needs about {:.2g} times the run", name,
                                        error, target, kMargin * std::pow(error / target, 2))
                          : name + " cannot be told from zero, or is not known");
  }
  if (details.empty()) return;
  const char* const cap = study.seconds ? "seconds" : "sweeps";
  missed.message =
      fmt::format(R"(The precision was not reached within the run's "{}": {}. Raise "{}", or ask for less.)",
                  cap, fmt::join(details, "; "), cap);
  point.diagnostics.push_back(std::move(missed));
}

void require_named_observables(const Study& study) {
  std::set<std::string> known;
  const auto first_unknown = [&] {
    return std::find_if(study.precision.begin(), study.precision.end(),
                        [&](const auto& entry) { return !known.contains(entry.first); });
  };
  std::set<std::string> tried;
  for (const Parameters& point : study.points) {
    if (first_unknown() == study.precision.end()) return;
    if (tried.insert(kind_of_point(point)).second) known.merge(observables_at(study, point));
  }
  if (first_unknown() == study.precision.end()) return;
  throw InputError(fmt::format(R"("precision": there is no observable {} here; choose from {})",
                               excerpt(first_unknown()->first), fmt::join(known, ", ")));
}

}  // namespace mdp::internal
