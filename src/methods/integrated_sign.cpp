#include "methods/integrated_sign.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <memory>
#include <nlohmann/json.hpp>

#include "core/point.hpp"
#include "methods/direct.hpp"
#include "methods/integrated_point.hpp"

namespace mdp::internal {
namespace {

/// The parts of a point's time for one Step.
struct Shares {
  double reference;
  double own_rungs;
  double reference_rungs;
};

// With a reference that has a sign, the point's own rungs are the slow and noisy part. What is left of the
// time is for later rounds, and is spent only if they are needed.
constexpr double kOwnShareBesideSign = 0.04;
constexpr Shares kFromSigned = {0.08, 0.40, 0.16};
constexpr Shares kSecondStep = {0.08, 0.03, 0.12};
constexpr double kOwnShare = 0.15;
constexpr Shares kFromSignless = {0.18, 0.26, 0.32};
constexpr double kRefiningShare = 0.03;  // in each round

/// A reference whose ln(sign) has a larger error is integrated in its turn.
constexpr double kPoorSign = 0.1;

std::optional<Parameters> reference_of(const Parameters& point) {
  const std::optional<IntegrationOption>& option = model_of(point).integration;
  return option ? option->reference(point) : std::nullopt;
}

/// Names only the conditions that the point fails, by trying each alone on a point that meets the others.
std::string why_no_reference(const Parameters& point) {
  Parameters eased = point;
  eased.mass = 1;
  eased.mu = 0;
  eased.sampling = Parameters().sampling;
  const std::optional<Parameters> reference = reference_of(eased);
  if (!reference) return fmt::format(R"("{}" has no sign to integrate)", point.representation);
  std::vector<std::string_view> needs;
  const auto note = [&](auto member, std::string_view need) {
    Parameters own = eased;
    own.*member = point.*member;
    if (!reference_of(own)) needs.push_back(need);
  };
  note(&Parameters::mass, R"(a "mass" above 0)");
  note(&Parameters::mu, R"("mu": 0)");
  note(&Parameters::sampling, R"("sampling": "direct")");
  return fmt::format(R"(the sign of "{}" is integrated from "{}", which needs {})", point.representation,
                     reference->representation, fmt::join(needs, " and "));
}

/// Nothing if the path that was asked for does not serve the point.
std::optional<Ladder> ladder_for(const Parameters& point, std::string_view path) {
  const IntegrationOption::Paths paths = model_of(point).integration->paths(point);
  const bool has_couplings = paths.beta_spacing > 0;
  if (path == "beta" || (path.empty() && has_couplings && !paths.heavy_quarks_agree))
    return has_couplings ? std::optional(Ladder::of_couplings(paths.beta_spacing)) : std::nullopt;
  return Ladder::of_masses(paths.mass_scale, paths.mass_intervals);
}

std::string name_of_reference(const Parameters& reference) {
  return reference.representation + " " + stream_name(reference);
}

Step plan_step(const Parameters& point, const Ladder& ladder, const Shares& shares, double seconds,
               TaskList& tasks) {
  const Parameters reference = reference_of(point).value();
  Step step{tasks.add({reference,
                       name_of_reference(reference),
                       analyse_directly,
                       {},
                       false,
                       shares.reference * seconds,
                       true}),
            PathIntegral(ladder, point, reference)};
  step.integral.plan(tasks, shares.own_rungs * seconds, shares.reference_rungs * seconds);
  return step;
}

void refine_point(IntegratedPoint& point, int round, double seconds, const TaskResults& results,
                  TaskList& tasks) {
  for (Step& step : point.steps)
    step.integral.refine(results, tasks, kRefiningShare * seconds / static_cast<double>(point.steps.size()));

  const Parameters reference = point.steps.front().integral.reference();
  if (round > 1 || !reference_of(reference) || !tasks.can_have(name_of_reference(*reference_of(reference))))
    return;
  const std::optional<TaskSum> direct = TaskSum::direct(results, point.steps.front().reference);
  if (!direct || direct->error() * static_cast<double>(volume_of(reference)) > kPoorSign)
    point.steps.push_back(
        plan_step(reference, ladder_for(reference, {}).value(), kSecondStep, seconds, tasks));
}

}  // namespace

RunKey sign_path_key() {
  return {{"sign_path", Values::one_of({"mass", "beta"}), kNoDefault, Scan::kNone,
           "What to integrate over; by default the mass for U(1), and else beta."},
          [](const ConfigValue& value, Study& study) { value.json().get_to(study.sign_path); }};
}

bool is_integrated(const Study& study, const Parameters& point) {
  return study.integrates_sign && reference_of(point);
}

void check_integration(const Study& study) {
  if (!study.integrates_sign) {
    if (study.sign_path.empty()) return;
    throw InputError(R"("sign_path" is used only with "sign_method": "integration"; remove it)");
  }
  const auto is_served = [&](const Parameters& point) { return is_integrated(study, point); };
  if (std::none_of(study.points.begin(), study.points.end(), is_served)) {
    ConfigValue("sign_method", "integration")
        .refuse(R"("direct" here: )" + why_no_reference(study.points.front()));
  }
  for (const Parameters& point : study.points) {
    if (is_served(point) && !ladder_for(point, study.sign_path)) {
      ConfigValue("sign_path", study.sign_path)
          .refuse(
              R"("mass" here: the path in beta serves one flavour in "flux", with a "gauge_anisotropy" of 1 )"
              R"(and a beta of at most 10 N^2)");
    }
  }
}

std::set<std::string> observables_of_integration(const Parameters& point) {
  if (!model_of(point).integration->paths(point).reference_has_sign)
    return {"log_sign", "sign_direct", "delta_f_integrated"};
  const std::string reference = reference_of(point).value().representation;
  return {"log_sign", "sign_direct", "delta_f_excess", "sign_" + reference, "delta_f_" + reference};
}

std::string advice_on_sign(const Parameters& point) {
  const std::optional<Parameters> reference = reference_of(point);
  if (!reference) return {};
  const Parameters last = reference_of(*reference).value_or(*reference);
  return fmt::format(R"( Or set "sign_method": "integration" for the sign and these results, or )"
                     R"("representation": "{}" for the results alone.)",
                     last.representation);
}

Plan plan_integration(const Study& study, std::size_t point, TaskList& tasks) {
  const Parameters& parameters = study.points[point];
  const double seconds = study.seconds.value_or(0);
  const bool has_sign = model_of(parameters).integration->paths(parameters).reference_has_sign;
  Task own = direct_task(study, point);
  own.seconds *= has_sign ? kOwnShareBesideSign : kOwnShare;
  own.is_budget = true;
  const auto planned = std::make_shared<IntegratedPoint>(IntegratedPoint{tasks.add(std::move(own)), {}});
  planned->steps.push_back(plan_step(parameters, ladder_for(parameters, study.sign_path).value(),
                                     has_sign ? kFromSigned : kFromSignless, seconds, tasks));
  return {[planned](TaskResults& results) { return planned->assemble(results); },
          [planned, seconds](int round, const TaskResults& results, TaskList& list) {
            refine_point(*planned, round, seconds, results, list);
          },
          [planned](const TaskResults& results, const std::vector<Task>& all) {
            return planned->tabulate(results, all);
          }};
}

}  // namespace mdp::internal
