#include "methods/integrated_point.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/point.hpp"
#include "estimates/assessment.hpp"
#include "estimates/diagnostics.hpp"
#include "models/registry.hpp"

namespace mdp::internal {
namespace {

/// With a larger error of ln(sign), the sign's own is visibly lopsided.
constexpr double kLargestSymmetricError = 0.5;
/// The relative error of a sign up to which a run's own averages may be better than its reference's.
constexpr double kGoodSign = 0.1;

/// Rungs with so small a share of the variance could have twice their errors, and add a seventh to the sum's.
constexpr double kHarmlessShare = 0.1;

const std::vector<std::string> kIntegratedSigns = {"sign", "log_sign", "delta_f"};

IntegrationOption::Paths paths_of(const Parameters& point) {
  return model_of(point).integration->paths(point);
}

bool is_unmeasured(const PointResult& run) { return run.sweeps == 0; }

bool has_good_sign(const PointResult& run) {
  const Estimate& sign = run.observables.at("sign");
  return sign.error && *sign.error < kGoodSign * *sign.mean;
}

/// Whether it warns, but of nothing that would bias its mean.
bool has_only_a_rough_error(const PointResult& rung) {
  return !rung.diagnostics.empty() &&
         std::all_of(rung.diagnostics.begin(), rung.diagnostics.end(), [](const Diagnostic& found) {
           return found.code == "run_too_short" || found.code == "rare_events";
         });
}

/// Every way to the Δf of a representation whose reference has no sign. The first has the longest integral.
std::vector<TaskSum> ways_to_delta_f(std::size_t own, const Step& step, const TaskResults& results) {
  std::vector<TaskSum> ways = step.integral.from_rungs(results);
  const std::optional<TaskSum> whole = step.integral.from_infinite_mass(results);
  if (whole && paths_of(results[own][0].parameters).heavy_quarks_agree) ways.insert(ways.begin(), *whole);
  if (has_good_sign(results[own][0])) ways.push_back(TaskSum::direct(results, own).value());
  return ways;
}

std::optional<TaskSum> best_of(const std::vector<TaskSum>& ways) {
  if (ways.empty()) return std::nullopt;
  return *std::min_element(ways.begin(), ways.end(),
                           [](const TaskSum& a, const TaskSum& b) { return a.error() < b.error(); });
}

/// Nothing if it is beyond the range of a double. Noise may make Δf negative, but no sign exceeds 1.
Estimate sign_from(const TaskSum& delta_f, double volume) {
  const double value = std::exp(-volume * std::max(delta_f.mean, 0.0));
  if (!std::isnormal(value * (1 + volume * delta_f.error()))) return {};
  return {value, std::min(value * volume * delta_f.error(), 1.0), delta_f.tau_int};
}

void add_signs(const TaskSum& delta_f, PointResult& point) {
  const auto volume = static_cast<double>(volume_of(point.parameters));
  const double log_error = volume * delta_f.error();
  point.observables["delta_f"] = delta_f.estimate();
  point.observables["delta_f_quadrature_error"] = {delta_f.quadrature_error, 0, delta_f.tau_int};
  point.observables["log_sign"] = {0.0 - volume * delta_f.mean, log_error, delta_f.tau_int};
  if (!(point.observables["sign"] = sign_from(delta_f, volume)).mean) {
    point.diagnostics.push_back({"sign_out_of_range",
                                 {"sign"},
                                 "The sign is beyond the range of a floating-point number; use log_sign."});
  } else if (log_error > kLargestSymmetricError) {
    point.diagnostics.push_back(
        {"sign_error_asymmetric",
         {"sign"},
         fmt::format("The sign is known only to a factor of {:.2g}, so its error is not symmetric; use "
                     "log_sign or delta_f.",
                     std::exp(log_error))});
  }
}

/// What one figure of one task adds to the error of an observable, up to a positive factor that is the same
/// for all its parts.
struct ErrorPart {
  std::size_t task;
  std::string figure;
  double size;
};

/// Puts a point's results together, and keeps track of the runs that each one rests on.
class Assembler {
 public:
  Assembler(const IntegratedPoint& plan, const TaskResults& results)
      : plan_(plan), results_(results), point_(results[plan.own][0]) {}

  PointResult assemble() {
    for (const auto& [name, estimate] : point_.observables) {
      if (name != "delta_f") sources_[plan_.own].emplace_back(name, name == "sign" ? "sign_direct" : name);
    }
    point_.diagnostics.clear();
    point_.observables["sign_direct"] = point_.observables.at("sign");
    for (const std::string& name : kIntegratedSigns) point_.observables[name] = {};
    take_physics();
    const std::optional<TaskSum> delta_f =
        paths_of(point_.parameters).reference_has_sign ? through_signed_reference() : through_signless_one();
    if (delta_f) {
      add_signs(*delta_f, point_);
      for (const std::string& name : kIntegratedSigns) note(*delta_f, name);
    }
    if (!delta_f) explain_lost_sign();
    inherit_diagnostics();
    add_rung_diagnostics();
    return std::move(point_);
  }

  /// By observable, after assemble().
  [[nodiscard]] const std::map<std::string, std::vector<ErrorPart>>& error_parts() const { return parts_; }

 private:
  [[nodiscard]] const PointResult& run(std::size_t task) const { return results_[task][0]; }

  [[nodiscard]] std::vector<std::size_t> runs_at_the_point() const {
    std::vector<std::size_t> tasks = {plan_.own};
    for (const Step& step : plan_.steps) tasks.push_back(step.reference);
    return tasks;
  }

  /// Notes that the observable `name` is that sum.
  void note(const TaskSum& sum, const std::string& name) {
    double uncertain = 0;
    for (const auto& [task, part] : sum.noise)
      uncertain += has_only_a_rough_error(run(task)) ? part * part : 0;
    const bool is_harmless = uncertain < kHarmlessShare * sum.error() * sum.error();
    const double slope = name.starts_with("delta_f") ? 1 : -1;  // a sign falls as its Δf rises
    for (const auto& [task, part] : sum.noise) {
      parts_[name].push_back({task, "integrand", slope * part});
      std::vector<std::string>& names = rungs_[task];
      if (!is_harmless || !has_only_a_rough_error(run(task))) names.push_back(name);
    }
    if (!sum.anchor) return;
    parts_[name].push_back({sum.anchor->first, "delta_f", slope * sum.anchor->second});
    const std::vector<std::size_t> here = runs_at_the_point();
    if (std::count(here.begin(), here.end(), sum.anchor->first) > 0) {
      sources_[sum.anchor->first].emplace_back("sign", name);
    } else {
      rungs_[sum.anchor->first].push_back(name);
    }
  }

  /// One run serves for all that it measures, so that no observable is chosen for a lucky error.
  void take_physics() {
    const std::vector<std::size_t> tasks = runs_at_the_point();
    const auto error_of = [&](std::size_t task) {
      return run(task).observables.at("condensate").error.value_or(INFINITY) *
             run(task).observables.at("plaquette").error.value_or(INFINITY);
    };
    std::size_t best = tasks.back();
    const std::size_t next = tasks[tasks.size() - 2];
    const bool is_last_signless = !paths_of(run(next).parameters).reference_has_sign;
    if (is_last_signless && has_good_sign(run(next)) && error_of(next) < error_of(best)) best = next;
    for (const std::string& name : model_of(point_.parameters).integration->physical) {
      const std::size_t task = run(best).observables.contains(name) ? best : next;
      if (!point_.observables.contains(name) || !run(task).observables.contains(name)) continue;
      std::erase(sources_[plan_.own], std::pair(name, name));
      sources_[task].emplace_back(name, name);
      if (task != plan_.own) parts_[name].push_back({task, name, 1});
      point_.observables[name] = run(task).observables.at(name);
    }
  }

  std::optional<TaskSum> through_signless_one() {
    const std::vector<TaskSum> ways = ways_to_delta_f(plan_.own, plan_.steps.front(), results_);
    Estimate& whole = point_.observables["delta_f_integrated"];
    if (!ways.empty() && !ways.front().noise.empty()) {
      whole = ways.front().estimate();
      note(ways.front(), "delta_f_integrated");
    }
    return best_of(ways);
  }

  std::optional<TaskSum> through_signed_reference() {
    const Step& first = plan_.steps.front();
    const std::optional<TaskSum> of_reference =
        plan_.steps.size() > 1 ? best_of(ways_to_delta_f(first.reference, plan_.steps[1], results_))
                               : TaskSum::direct(results_, first.reference);
    const std::string representation = first.integral.reference().representation;
    Estimate& sign = point_.observables["sign_" + representation] =
        run(first.reference).observables.at("sign");
    Estimate& delta_f = point_.observables["delta_f_" + representation];
    if (of_reference) {
      if (plan_.steps.size() > 1)
        sign = sign_from(*of_reference, static_cast<double>(volume_of(point_.parameters)));
      delta_f = of_reference->estimate();
      for (const char* kind : {"sign_", "delta_f_"}) note(*of_reference, kind + representation);
    }

    const std::optional<TaskSum> excess = first.integral.from_infinite_mass(results_);
    point_.observables["delta_f_excess"] = excess ? excess->estimate() : Estimate{};
    if (!excess) return std::nullopt;
    point_.observables["delta_f_quadrature_error"] = {excess->quadrature_error, 0, excess->tau_int};
    note(*excess, "delta_f_excess");
    return of_reference ? std::optional(excess->plus(*of_reference)) : std::nullopt;
  }

  void explain_lost_sign() {
    const Parameters& reference = plan_.steps.front().integral.reference();
    point_.diagnostics.push_back(
        {"reference_sign_unresolved", kIntegratedSigns,
         paths_of(point_.parameters).reference_has_sign
             ? fmt::format(
                   "The sign of the {} representation is not resolved, so neither is the {} sign. What "
                   "is known is their ratio: delta_f_excess, which is a lower bound on delta_f.",
                   reference.representation, point_.parameters.representation)
             : R"(The sign is not resolved anywhere on the path, so the integral has no start. Run longer, or )"
               R"(try the other "sign_path".)"});
  }

  /// The diagnostics of the runs at the point, under the names that their numbers now have. That a direct
  /// sign is lost is the reason for integrating, and no longer one to warn.
  void inherit_diagnostics() {
    for (const std::size_t task : runs_at_the_point()) {
      for (const Diagnostic& found : run(task).diagnostics) {
        Diagnostic kept{found.code, {}, found.message};
        for (const auto& [there, here] : sources_[task]) {
          if (is_in_doubt(found, there)) kept.observables.push_back(here);
        }
        if (found.code == kSignUnresolved || (kept.observables.empty() && task != plan_.own)) continue;
        if (task != plan_.own) {
          kept.message = fmt::format("In the {} run at this point: {}", run(task).parameters.representation,
                                     found.message);
        }
        point_.diagnostics.push_back(std::move(kept));
      }
    }
  }

  /// The code under which a point passes on a rung's warnings. Those that a longer run may not mend stand
  /// apart.
  static std::string kind_of_warning(const PointResult& rung) {
    const auto has = [&](std::string_view code) {
      return std::any_of(rung.diagnostics.begin(), rung.diagnostics.end(),
                         [&](const Diagnostic& found) { return found.code == code; });
    };
    return has("tensors_refused")   ? "tensors_refused"
           : has("chains_disagree") ? "hysteresis"
                                    : "ladder_warnings";
  }

  /// One of each kind, which quotes its first rung.
  void add_rung_diagnostics() {
    for (const std::string code : {"tensors_refused", "hysteresis", "ladder_warnings"}) {
      Diagnostic joint{code, {}, {}};
      std::vector<const PointResult*> warned;
      for (const auto& [task, names] : rungs_) {
        if (run(task).diagnostics.empty() || names.empty() || kind_of_warning(run(task)) != code) continue;
        warned.push_back(&run(task));
        joint.observables.insert(joint.observables.end(), names.begin(), names.end());
      }
      if (warned.empty()) continue;
      joint.message = describe(warned, code == "hysteresis");
      point_.diagnostics.push_back(std::move(joint));
    }
  }

  [[nodiscard]] std::string describe(std::vector<const PointResult*> warned, bool is_hysteresis) const {
    // The tasks' numbers depend on the other points of the scan.
    const auto place = [](const PointResult* own) {
      return std::tuple(own->parameters.mass, -own->parameters.beta, own->parameters.representation);
    };
    const PointResult& first =
        **std::min_element(warned.begin(), warned.end(), [&](auto a, auto b) { return place(a) < place(b); });
    const std::string where =
        fmt::format("such as {} at beta {:.3g} and mass {:.3g}", first.parameters.representation,
                    first.parameters.beta, first.parameters.mass);
    if (is_hysteresis) {
      return fmt::format(
          "Hot and cold starts disagree in {} of the ladder's {} runs, {}. The path may cross a first-order "
          "transition there. The error includes their scatter; run longer, or try the other \"sign_path\".",
          warned.size(), rungs_.size(), where);
    }
    std::string message =
        fmt::format("{} of the ladder's {} runs have warnings, {}:", warned.size(), rungs_.size(), where);
    for (const Diagnostic& diagnostic : first.diagnostics) message += " " + diagnostic.message;
    return message;
  }

  const IntegratedPoint& plan_;
  const TaskResults& results_;
  PointResult point_;
  // By task: what the point has taken from a run at the point, as its name there and here; and the
  // observables that rest on a rung.
  std::map<std::size_t, std::vector<std::pair<std::string, std::string>>> sources_;
  std::map<std::size_t, std::vector<std::string>> rungs_;
  std::map<std::string, std::vector<ErrorPart>> parts_;
};

}  // namespace

bool IntegratedPoint::any_run(const TaskResults& results, bool (*holds)(const PointResult& run)) const {
  std::vector<std::size_t> needed = {own};
  for (const Step& step : steps) {
    needed.push_back(step.reference);
    for (const std::size_t task : step.integral.tasks()) needed.push_back(task);
  }
  return std::any_of(needed.begin(), needed.end(), [&](std::size_t task) { return holds(results[task][0]); });
}

std::vector<BinTable> IntegratedPoint::tabulate(const TaskResults& results,
                                                const std::vector<Task>& tasks) const {
  if (any_run(results, is_unmeasured)) return {};
  Assembler assembler(*this, results);
  assembler.assemble();
  std::vector<BinTable> tables;
  for (const auto& [name, parts] : assembler.error_parts()) {
    BinTable& table = tables.emplace_back(BinTable{"parts_of_" + name, {}, {}});
    for (const auto& [task, figure, part] : parts) {
      std::string& label = table.labels.emplace_back(figure + ":" + tasks[task].name);
      std::replace(label.begin(), label.end(), ' ', '_');
      table.rows.emplace_back(1, std::vector{part});
    }
  }
  return tables;
}

PointResult IntegratedPoint::assemble(const TaskResults& results) const {
  const bool lacks_runs = any_run(results, is_unmeasured);
  PointResult point = lacks_runs ? results[own][0] : Assembler(*this, results).assemble();
  point.partial = any_run(results, [](const PointResult& run) { return run.partial; });
  if (lacks_runs && point.sweeps > 0) {
    point.diagnostics.push_back({"ladder_incomplete",
                                 {"sign", "delta_f"},
                                 "The ladder is not complete, so these are the results of direct sampling."});
  }
  return point;
}

}  // namespace mdp::internal
