#include "methods/free_energy.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "core/measured_sizes.hpp"
#include "estimates/diagnostics.hpp"
#include "methods/direct.hpp"
#include "methods/expansion/ladder_plan.hpp"
#include "methods/free_energy_path.hpp"
#include "methods/path_integral.hpp"
#include "methods/reweighting.hpp"

namespace mdp::internal {
namespace {

constexpr std::size_t kMostRungs = 100;  // of a leg
/// Runs with so small a share of the variance could have twice their errors, and add a seventh to the sum's.
constexpr double kHarmlessVariance = 0.1;

std::vector<PointResult> analyse_on_path(const std::vector<Parameters>& points, const ChainRecords& chains) {
  return {direct_result(points.front(), chains)};
}

class FreeEnergyIntegral {
 public:
  FreeEnergyIntegral(const Parameters& point, double seconds, std::string group, TaskList& tasks)
      : point_(point), path_(point), group_(std::move(group)), rungs_(path_.legs.size()) {
    std::size_t runs = 0;
    for (const FreeEnergyPath::Leg& leg : path_.legs) runs += leg.positions.size();
    seconds_per_run_ = seconds / static_cast<double>(runs);
    for (std::size_t leg = 0; leg < rungs_.size(); ++leg) {
      for (const double position : path_.legs[leg].positions) add_rung(leg, position, tasks);
    }
    if (path_.heavy) heavy_ = add_run(*path_.heavy, tasks);
  }

  /// Halves all intervals of a leg whose quadrature errs more than its runs. Halving only some would lower
  /// the rule's degree, which for so curved an integrand loses more than it gains.
  void refine(const TaskResults& results, TaskList& tasks) {
    for (std::size_t leg = 0; leg < rungs_.size(); ++leg) {
      const std::optional<Quadrature> rule = quadrature(leg, results);
      if (!rule || rule->quadrature_error() <= rule->statistical_error() ||
          2 * rungs_[leg].size() > kMostRungs)
        continue;
      std::vector<double> middles;
      for (auto rung = std::next(rungs_[leg].begin()); rung != rungs_[leg].end(); ++rung)
        middles.push_back((std::prev(rung)->first + rung->first) / 2);
      const auto is_possible = [&](double position) {
        return tasks.can_have(name_of(path_.legs[leg].rung_at(position).point));
      };
      if (!std::ranges::all_of(middles, is_possible)) continue;
      for (const double position : middles) add_rung(leg, position, tasks);
    }
  }

  void add_to(PointResult& point, const TaskResults& results) const {
    if (point.observables.empty()) return;
    const std::string own_name = is_reweighted(point_) ? kFreeEnergy : "delta_f";
    const Estimate own = point.observables.at(own_name);
    for (Diagnostic& found : point.diagnostics) {
      if (is_in_doubt(found, own_name)) found.observables.emplace_back(kFreeEnergy);
    }
    for (const auto& entry : observables_by_run())
      point.partial = point.partial || results[entry.first][0].partial;

    const std::optional<TaskSum> sum = integral(results);
    Estimate& total = point.observables[kFreeEnergy] = {};
    if (!sum) {
      point.diagnostics.push_back({"ladder_incomplete",
                                   {kFreeEnergy},
                                   "Some runs on the path of the free energy have no result yet."});
      return;
    }
    if (!own.error) return;
    const double factor =
        is_reweighted(point_) ? 1 : static_cast<double>(volume_of(point_)) / spacetime_volume(point_);
    total = {sum->mean + factor * *own.mean, std::hypot(sum->error(), factor * *own.error),
             std::max(sum->tau_int, own.tau_int.value_or(0))};
    pass_on_warnings(*sum, *total.error, results, point);
  }

  /// Each run's part in the error, through which points that share runs are correlated.
  [[nodiscard]] std::optional<BinTable> parts(const TaskResults& results,
                                              const std::vector<Task>& tasks) const {
    const std::optional<TaskSum> sum = integral(results);
    if (!sum) return std::nullopt;
    BinTable table{"path_of_free_energy", {}, {}};
    for (const auto& [task, part] : sum->noise) {
      std::string& label = table.labels.emplace_back(tasks[task].name);
      std::replace(label.begin(), label.end(), ' ', '_');
      table.rows.emplace_back(1, std::vector{part});
    }
    return table;
  }

 private:
  struct Rung {
    FreeEnergyPath::Rung derivative;
    std::optional<std::size_t> task;
  };

  static std::string name_of(const Parameters& point) { return "path " + stream_name(point); }

  std::size_t add_run(const Parameters& point, TaskList& tasks) const {
    return tasks.add({.parameters = point,
                      .name = name_of(point),
                      .analyse = analyse_on_path,
                      .seconds = seconds_per_run_,
                      .is_budget = true,
                      .group = group_});
  }

  void add_rung(std::size_t leg, double position, TaskList& tasks) {
    Rung& rung = rungs_[leg][position] = {path_.legs[leg].rung_at(position), std::nullopt};
    if (!rung.derivative.slopes.empty()) rung.task = add_run(rung.derivative.point, tasks);
  }

  /// The observables of one run may be correlated in any way, so their errors are added.
  static std::optional<Estimate> derivative_at(const Rung& rung, const TaskResults& results) {
    if (!rung.task) return Estimate{0, 0, 0};
    const PointResult& run = results[*rung.task][0];
    Estimate sum{rung.derivative.offset, 0, 0};
    for (const auto& [name, slope] : rung.derivative.slopes) {
      const auto found = run.observables.find(name);
      if (found == run.observables.end() || !found->second.error) return std::nullopt;
      sum = {*sum.mean + slope * *found->second.mean, *sum.error + std::abs(slope) * *found->second.error,
             std::max(sum.tau_int, found->second.tau_int)};
    }
    return sum;
  }

  [[nodiscard]] std::optional<Quadrature> quadrature(std::size_t leg, const TaskResults& results) const {
    std::vector<Quadrature::Node> nodes;
    for (const auto& [position, rung] : rungs_[leg]) {
      const std::optional<Estimate> derivative = derivative_at(rung, results);
      if (!derivative) return std::nullopt;
      nodes.push_back({position, *derivative->mean, *derivative->error});
    }
    const auto [from, to] = std::minmax(path_.legs[leg].from, path_.legs[leg].to);
    return Quadrature(std::move(nodes), from, to);
  }

  /// Nothing if a run is too short to have an error.
  [[nodiscard]] std::optional<TaskSum> integral(const TaskResults& results) const {
    TaskSum sum{path_.known};
    for (std::size_t leg = 0; leg < rungs_.size(); ++leg) {
      const std::optional<Quadrature> rule = quadrature(leg, results);
      if (!rule) return std::nullopt;
      const double direction = path_.legs[leg].from < path_.legs[leg].to ? 1 : -1;
      sum = sum.plus({.mean = direction * rule->value(), .quadrature_error = rule->quadrature_error()});
      auto weight = rule->weights().begin();
      for (const auto& [position, rung] : rungs_[leg]) {
        const Estimate derivative = derivative_at(rung, results).value();
        if (rung.task) sum.noise[*rung.task] = direction * *weight * *derivative.error;
        sum.tau_int = std::max(sum.tau_int, derivative.tau_int.value_or(0));
        ++weight;
      }
    }
    if (!heavy_) return sum;
    const std::optional<TaskSum> of_surfaces = TaskSum::direct(results, *heavy_);
    if (!of_surfaces) return std::nullopt;
    sum.mean -= of_surfaces->mean;
    sum.noise[*heavy_] = of_surfaces->error();
    return sum;
  }

  [[nodiscard]] std::map<std::size_t, std::string> observables_by_run() const {
    std::map<std::size_t, std::string> names;
    for (const auto& leg : rungs_) {
      for (const auto& [position, rung] : leg) {
        if (rung.task) names[*rung.task] = rung.derivative.slopes.begin()->first;
      }
    }
    if (heavy_) names[*heavy_] = "delta_f";
    return names;
  }

  /// One warning, which quotes the run that matters most.
  void pass_on_warnings(const TaskSum& sum, double error, const TaskResults& results,
                        PointResult& point) const {
    double variance = 0;
    std::pair<double, std::string> worst;
    std::size_t warned = 0;
    for (const auto& [task, name] : observables_by_run()) {
      const PointResult& run = results[task][0];
      double own = 0;
      for (const Diagnostic& found : run.diagnostics) {
        if (!is_in_doubt(found, name)) continue;
        const bool is_only_rough = found.code == "run_too_short" || found.code == "rare_events";
        own = std::max(own, is_only_rough ? std::pow(sum.noise.at(task), 2) : error * error);
        worst = std::max(worst, {own, stream_name(run.parameters) + ": " + found.message});
      }
      variance += own;
      warned += own > 0 ? 1 : 0;
    }
    if (variance <= kHarmlessVariance * error * error) return;
    point.diagnostics.push_back(
        {"ladder_warnings",
         {kFreeEnergy},
         fmt::format("{} of the {} runs on the path of the free energy have warnings, such as {}", warned,
                     sum.noise.size(), worst.second)});
  }

  Parameters point_;
  FreeEnergyPath path_;
  std::string group_;
  double seconds_per_run_ = 0;
  std::vector<std::map<double, Rung>> rungs_;  // of each leg, by position
  std::optional<std::size_t> heavy_;
};

}  // namespace

bool needs_free_energy_path(const Parameters& point) {
  return asks_for(point, kFreeEnergy) && (point.beta > 0 || !is_reweighted(point));
}

void add_free_energy(const Study& study, const Parameters& point, Plan& plan, TaskList& tasks) {
  // A precision lengthens the path together with the point's own chains.
  const std::string group =
      is_expanded(study, point) && !is_reweighted(point) ? tasks.all().back().group : "";
  const auto integral = std::make_shared<FreeEnergyIntegral>(point, study.seconds.value_or(0), group, tasks);
  const Plan own = plan;
  plan.assemble = [own, integral](TaskResults& results) {
    PointResult result = own.assemble(results);
    integral->add_to(result, results);
    return result;
  };
  plan.refine = [own, integral](int round, const TaskResults& results, TaskList& list) {
    if (own.refine) own.refine(round, results, list);
    integral->refine(results, list);
  };
  plan.tabulate = [own, integral](const TaskResults& results, const std::vector<Task>& all) {
    std::vector<BinTable> tables = own.tabulate ? own.tabulate(results, all) : std::vector<BinTable>();
    if (std::optional<BinTable> parts = integral->parts(results, all)) tables.push_back(std::move(*parts));
    return tables;
  };
}

void add_exact_free_energy(PointResult& solved) {
  if (!asks_for(solved.parameters, kFreeEnergy)) return;
  Estimate& energy = solved.observables[kFreeEnergy] = solved.observables.at("log_partition_function");
  if (energy.mean) *energy.mean /= -spacetime_volume(solved.parameters);
}

}  // namespace mdp::internal
