#include "methods/path_integral.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/point.hpp"
#include "estimates/direct_estimates.hpp"
#include "models/registry.hpp"

namespace mdp::internal {
namespace {

constexpr const char* kIntegrand = "integrand";
constexpr std::size_t kMostNewRungs = 4;
/// The relative error up to which a rung's sign may start an integral. Choosing among worse ones would favour
/// those that came out large by chance.
constexpr double kWellKnownSign = 0.1;

/// Only the integrand's history is judged. Without a sign, its plain average has no name of its own.
std::vector<PointResult> analyse_rung(const Parameters& point, const ChainRecords& chains,
                                      const std::string& observable) {
  PointResult result = totals_of(point, chains);
  const ChainKind kind = chain_kind_of(point);
  Declarations declared = observables_of(chains);
  add_due_events(kind.rules, point, declared);
  const auto series = [&](const std::string& name) {
    return estimate_series(chains, name, declared.at(name), stay_in_sweeps(kind.rules.rare_stay, point));
  };
  const RawEstimate integrand =
      series(declared.contains(observable + "_abs") ? observable + "_abs" : observable);
  assess({integrand}, static_cast<int>(chains.size()), result);
  result.observables[kIntegrand] = result.observables.at(integrand.name);

  const Estimate sign = series("sign").bounded();
  if (sign.error && *sign.error < kWellKnownSign * *sign.mean) {
    const auto volume = static_cast<double>(volume_of(point));
    result.observables["delta_f"] = {0.0 - std::log(*sign.mean) / volume, *sign.error / (*sign.mean * volume),
                                     sign.tau_int};
  }
  check_result(kind, result, true);
  return {std::move(result)};
}

std::vector<PointResult> analyse_mass_rung(const std::vector<Parameters>& points,
                                           const ChainRecords& chains) {
  return analyse_rung(points.front(), chains, "condensate");
}

std::vector<PointResult> analyse_coupling_rung(const std::vector<Parameters>& points,
                                               const ChainRecords& chains) {
  return analyse_rung(points.front(), chains, "plaquette");
}

const Estimate& integrand_of(const TaskResults& results, std::size_t task) {
  static const Estimate unknown;
  const auto found = results[task][0].observables.find(kIntegrand);
  return found == results[task][0].observables.end() ? unknown : found->second;
}

}  // namespace

std::optional<TaskSum> TaskSum::direct(const TaskResults& results, std::size_t task) {
  const auto found = results[task][0].observables.find("delta_f");
  if (found == results[task][0].observables.end() || !found->second.error) return std::nullopt;
  const Estimate& delta_f = found->second;
  return TaskSum{*delta_f.mean, {}, 0, std::pair(task, *delta_f.error), delta_f.tau_int.value_or(0)};
}

TaskSum TaskSum::plus(const TaskSum& other) const {
  TaskSum sum{mean + other.mean, noise, std::hypot(quadrature_error, other.quadrature_error),
              anchor ? anchor : other.anchor, std::max(tau_int, other.tau_int)};
  for (const auto& [task, part] : other.noise) sum.noise[task] += part;
  return sum;
}

/// A rung's sign and its integrand may be correlated in any way, so their errors are added.
double TaskSum::error() const {
  std::map<std::size_t, double> parts = noise;
  if (anchor) parts[anchor->first] = std::abs(parts[anchor->first]) + anchor->second;
  // The tasks' order depends on the other points of a scan, and must not show even in the rounding.
  std::multiset<double> sorted;
  for (const auto& [task, part] : parts) sorted.insert(part);
  double total = quadrature_error;
  for (const double part : sorted) total = std::hypot(total, part);
  return total;
}

std::string PathIntegral::name_of_rung(const Parameters& end, double position) const {
  return (ladder_.is_in_mass() ? "rung " : "coupling ") + stream_name(ladder_.at(end, position));
}

void PathIntegral::add_rung(double position, TaskList& tasks, double own_seconds, double reference_seconds) {
  const auto add = [&](const Parameters& end, double seconds) {
    return tasks.add({ladder_.at(end, position),
                      name_of_rung(end, position),
                      ladder_.is_in_mass() ? analyse_mass_rung : analyse_coupling_rung,
                      {},
                      false,
                      seconds,
                      true});
  };
  const std::size_t reference = add(reference_, reference_seconds);
  rungs_[position] = Rung{add(own_, own_seconds), reference};
}

void PathIntegral::plan(TaskList& tasks, double own_seconds, double reference_seconds) {
  std::vector<double> sampled;
  double reference_cost = 0;
  const auto cost_at = [&](double position) {
    const Parameters rung = ladder_.at(reference_, position);
    return chain_kind_of(rung).needs.relative_cost;
  };
  for (const double position : ladder_.rungs(own_)) {
    rungs_[position] = std::nullopt;
    if (ladder_.is_known_end(position)) continue;
    sampled.push_back(position);
    reference_cost += cost_at(position);
  }
  const auto count = static_cast<double>(sampled.size());
  for (const double position : sampled)
    add_rung(position, tasks, own_seconds / count, reference_seconds * cost_at(position) / reference_cost);
  seconds_per_rung_ = (own_seconds + reference_seconds) / count;
}

void PathIntegral::refine(const TaskResults& results, TaskList& tasks, double seconds) {
  const auto known = nodes(results);
  if (!known) return;
  const double far_end = ladder_.is_in_mass() ? known->back().position : known->front().position;
  std::vector<double> wanted = quadrature(*known, far_end).wanted_nodes();
  std::erase_if(wanted, [&](double position) {
    return !tasks.can_have(name_of_rung(own_, position)) ||
           !tasks.can_have(name_of_rung(reference_, position));
  });
  wanted.resize(std::min(wanted.size(), kMostNewRungs));
  for (const double position : wanted) {
    // Steep places are also the slow ones.
    const double each = std::min(seconds / static_cast<double>(wanted.size()), 2 * seconds_per_rung_);
    add_rung(position, tasks, each / 2, each / 2);
  }
}

std::vector<std::size_t> PathIntegral::tasks() const {
  std::vector<std::size_t> all;
  for (const auto& [position, rung] : rungs_) {
    if (rung) all.insert(all.end(), {rung->own, rung->reference});
  }
  return all;
}

std::optional<Quadrature::Node> PathIntegral::node_at(double position, const TaskResults& results) const {
  const std::optional<Rung>& rung = rungs_.at(position);
  if (!rung) return Quadrature::Node{position};
  const Estimate& own = integrand_of(results, rung->own);
  const Estimate& reference = integrand_of(results, rung->reference);
  if (!own.error || !reference.error) return std::nullopt;
  const double slope = ladder_.slope(own_, position);
  return Quadrature::Node{position, slope * (*own.mean - *reference.mean),
                          slope * std::hypot(*own.error, *reference.error)};
}

std::optional<std::vector<Quadrature::Node>> PathIntegral::nodes(const TaskResults& results) const {
  std::vector<Quadrature::Node> all;
  for (const auto& [position, rung] : rungs_) {
    const std::optional<Quadrature::Node> node = node_at(position, results);
    if (!node) return std::nullopt;
    all.push_back(*node);
  }
  return all;
}

Quadrature PathIntegral::quadrature(std::vector<Quadrature::Node> nodes, double start) const {
  const double end = ladder_.position(own_);
  return {std::move(nodes), std::min(start, end), std::max(start, end)};
}

TaskSum PathIntegral::from(double start, const std::vector<Quadrature::Node>& nodes,
                           const TaskResults& results) const {
  const Quadrature rule = quadrature(nodes, start);
  const double direction = start < ladder_.position(own_) ? 1 : -1;
  TaskSum sum{.mean = direction * rule.value(), .quadrature_error = rule.quadrature_error()};
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const std::optional<Rung>& rung = rungs_.at(nodes[i].position);
    if (!rung || rule.weights()[i] == 0) continue;
    for (const std::size_t task : {rung->own, rung->reference}) {
      const Estimate& integrand = integrand_of(results, task);
      sum.noise[task] = (task == rung->own ? direction : -direction) * rule.weights()[i] *
                        ladder_.slope(own_, nodes[i].position) * *integrand.error;
      sum.tau_int = std::max(sum.tau_int, integrand.tau_int.value_or(0));
    }
  }
  return sum;
}

std::optional<TaskSum> PathIntegral::from_infinite_mass(const TaskResults& results) const {
  const auto known = nodes(results);
  if (!known || !ladder_.is_in_mass()) return std::nullopt;
  return from(known->back().position, *known, results);
}

std::vector<TaskSum> PathIntegral::from_rungs(const TaskResults& results) const {
  const auto known = nodes(results);
  if (!known) return {};
  std::vector<TaskSum> sums;
  for (const auto& [position, rung] : rungs_) {
    const std::optional<TaskSum> anchor = rung ? TaskSum::direct(results, rung->own) : std::nullopt;
    if (anchor) sums.push_back(anchor->plus(from(position, *known, results)));
  }
  if (ladder_.is_in_mass()) std::reverse(sums.begin(), sums.end());
  return sums;
}

}  // namespace mdp::internal
