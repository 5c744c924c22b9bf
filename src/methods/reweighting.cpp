#include "methods/reweighting.hpp"

#include <fmt/format.h>

#include <cmath>
#include <functional>
#include <nlohmann/json.hpp>

#include "core/invariant.hpp"
#include "core/measured_sizes.hpp"
#include "core/point.hpp"
#include "estimates/diagnostics.hpp"
#include "estimates/direct_estimates.hpp"
#include "estimates/quoted_error.hpp"
#include "methods/expansion/ladder_plan.hpp"
#include "methods/expansion/sector_evidence.hpp"
#include "methods/sector_tables.hpp"

namespace mdp::internal {
namespace {

constexpr std::uint64_t kFewestRoundTrips = 20;
/// In ln Z_B. A shallower valley does not separate two phases.
constexpr double kShallowestValley = 0.5;
/// Learning weights takes longer than reaching equilibrium.
constexpr int kMeasuringPerLearning = 4;

using Numbers = std::vector<double>;

/// The observables of all points that share some chains, as functions of their sums.
class GrandCanonical {
 public:
  explicit GrandCanonical(const std::vector<Parameters>& points) : points_(points) {
    for (const Parameters& point : points) {
      formulas_.push_back(chain_kind_of(point).rules.formulas);
      has_angle_ = has_angle_ || baryon_angle(point) != 0;
    }
  }

  [[nodiscard]] const std::vector<Formula>& formulas(std::size_t point) const { return formulas_[point]; }

  /// Every point has the same names.
  [[nodiscard]] std::map<std::string, double> at(std::size_t index, const CanonicalSums& sums) const {
    const Parameters& point = points_[index];
    std::map<std::string, double> means = sums.means_at(point.mu, baryon_angle(point));
    if (has_angle_) means.try_emplace(kImaginaryDensity, 0);
    for (const Formula& formula : formulas_[index]) means[formula.name] = formula.at(means);
    means["delta_f"] = -std::log(means.at("sign")) / static_cast<double>(volume_of(point));
    // Each quark of a full lattice hops in time. What the gauge field adds to it is left to free_energy.hpp.
    if (asks_for(point, kFreeEnergy))
      means[kFreeEnergy] = -point.group.colours * std::log(point.gamma) -
                           sums.log_z_over_full(point.mu, baryon_angle(point)) / spacetime_volume(point);
    return means;
  }

  /// One point after another, each in the order of the names.
  Numbers operator()(const CanonicalSums& sums) const {
    Numbers numbers;
    for (std::size_t point = 0; point < points_.size(); ++point) {
      for (const auto& entry : at(point, sums)) numbers.push_back(entry.second);
    }
    return numbers;
  }

 private:
  const std::vector<Parameters>& points_;
  std::vector<std::vector<Formula>> formulas_;
  bool has_angle_ = false;
};

/// What does not depend on μ.
void add_canonical(const SectorTables& reweighting, PointResult& result) {
  const auto estimate = [&](const std::function<Numbers(const CanonicalSums&)>& function) {
    std::vector<Estimate> found;
    for (const RatioEstimate& ratio : reweighting.estimate(function))
      found.push_back(with_quoted_error(ratio));
    return found;
  };
  const CanonicalSums::Valley valley = reweighting.all().deepest_valley();
  const std::vector<Estimate> found = estimate([&](const CanonicalSums& sums) {
    Numbers numbers = {sums.depth_of(valley), sums.equal_weight_mu(valley),
                       -sums.log_z(1) / time_extent(result.parameters)};
    for (std::size_t b = 0; b < sums.sectors(); ++b)
      numbers.insert(numbers.end(), {sums.log_z(b), sums.log_z_abs(b), sums.sign(b)});
    return numbers;
  });
  const auto are_signs_resolved = [&](const SectorTables::Function& function) {
    std::vector<bool> resolved;
    for (const RatioEstimate& sign : reweighting.estimate(function, {SectorTables::View::kDivisors}))
      resolved.push_back(is_resolved(with_quoted_error(sign)));
    return resolved;
  };
  const std::vector<bool> has_sign = are_signs_resolved([](const CanonicalSums& sums) {
    Numbers signs(sums.sectors());
    for (std::size_t b = 0; b < signs.size(); ++b) signs[b] = sums.sign(b);
    return signs;
  });
  std::vector<Sector>& sectors = result.sectors;
  for (std::size_t b = 0, i = 3; i < found.size(); ++b, i += 3)
    sectors.push_back({has_sign[b] && has_sign[0] && reweighting.is_trusted(b) ? found[i] : Estimate{},
                       found[i + 1], found[i + 2]});
  const bool has_two_phases =
      found[0].mean > std::max(kShallowestValley, kResolvedSign * found[0].error.value_or(0));
  const auto dense_sign = [&](const CanonicalSums& sums) {
    return Numbers{sums.dense_sign(valley, found[1].mean.value_or(0))};
  };
  const bool are_resolved = sectors[valley.dilute].log_z.mean && are_signs_resolved(dense_sign)[0] &&
                            reweighting.is_trusted(valley.dense);
  result.observables["transition_barrier"] = found[0];
  result.observables["transition_mu"] = has_two_phases && are_resolved ? found[1] : Estimate{};
  result.observables["baryon_mass"] = sectors[1].log_z.mean ? found[2] : Estimate{};
}

/// What one missed visit to a rare state, at any baryon number, would change each mean by.
std::map<std::string, double> least_errors(const CanonicalSums& sums, const Declarations& declared,
                                           const std::vector<Formula>& formulas, const PointResult& result) {
  const Parameters& point = result.parameters;
  const double stay = chain_kind_of(point).rules.rare_stay;
  const double share = sums.share_of_a_sample(point.mu, false) * stay;
  // In a full lattice nothing but the gauge field can change.
  const double share_of_flux = point.beta > 0 ? sums.share_of_a_sample(point.mu, true) * stay : share;
  std::map<std::string, double> least;
  for (const auto& [name, own] : declared)
    least[name] = own.quantum * (name.starts_with("plaquette") ? share_of_flux : share) *
                  static_cast<double>(result.sweeps) / static_cast<double>(own.sweeps);
  const std::map<std::string, double> means = sums.means_at(point.mu, baryon_angle(point));
  for (const Formula& formula : formulas) least[formula.name] = quantum_of(formula, declared, means) * share;
  least["delta_f"] = least.at("sign") / static_cast<double>(volume_of(point));
  return least;
}

Weighting weighting_of(const std::string& name, const Declarations& declared) {
  if (declared.contains(name)) return declared.at(name).weighting;
  return name.ends_with("_abs") ? Weighting::kPlain : Weighting::kSigned;
}

std::vector<std::string> sources_of(const std::string& name, const std::vector<Formula>& formulas) {
  for (const Formula& formula : formulas) {
    if (formula.name == name) return formula.inputs;
  }
  if (name == "delta_f") return {"sign"};
  return {};
}

/// Jumps between the ends weigh the two phases, but none of the baryon numbers between them. A pair of them
/// therefore counts only if walks from the ends have also been through all of those, and back.
std::uint64_t round_trips_of(const Measurements& chain) {
  const auto accepted = [&](const char* move) {
    return chain.moves().contains(move) ? chain.moves().at(move).accepted : 0;
  };
  return (accepted(MulticanonicalOption::kCrossings) +
          std::min(accepted(MulticanonicalOption::kJumps), 2 * accepted(MulticanonicalOption::kMeetings))) /
         2;
}

void count_round_trips(const ChainRecords& chains, bool is_complete, PointResult& result) {
  std::uint64_t trips = 0;
  for (const Measurements* chain : chains) trips += round_trips_of(*chain);
  result.round_trips = trips;
  if (is_complete && trips >= kFewestRoundTrips) return;
  result.diagnostics.push_back(
      {"few_round_trips", kEveryObservable,
       fmt::format("Too few round trips between the empty and the full lattice: {}, where {} are needed. {} "
                   "Run longer.",
                   trips, kFewestRoundTrips,
                   is_complete ? "The weights of the two phases may be wrong, and errors too small."
                               : "Some baryon numbers were never reached, so there are no results.")});
}

void note_all_sweeps(const Declarations& declared, const std::vector<Formula>& formulas,
                     PointResult& result) {
  for (const auto& [name, observable] : declared) note_sweeps(name, observable.sweeps, result);
  for (const Formula& formula : formulas) {
    std::uint64_t fewest = result.sweeps;
    for (const std::string& name : formula.inputs) {
      if (declared.contains(name)) fewest = std::min(fewest, declared.at(name).sweeps);
    }
    note_sweeps(formula.name, fewest, result);
  }
}

std::vector<PointResult> reweight(const std::vector<Parameters>& points, const ChainRecords& chains) {
  // Each chain has its own weights, so their walks may well differ. Only their τ_int is wanted.
  Declarations declared = observables_of(chains);
  add_due_events(chain_kind_of(points.front()).rules, points.front(), declared);
  const auto walk = declared.extract(MulticanonicalOption::kWalk);
  require_invariant(!walk.empty(), "multicanonical chains record their walk");
  const std::optional<double> tau_int = estimate_series(chains, walk.key(), walk.mapped(), 0).ratio.tau_int;

  const GrandCanonical at_points(points);
  const SectorTables reweighting(points.front(), chains, declared);
  const bool is_complete = reweighting.all().is_complete();
  PointResult common = totals_of(points.front(), chains);
  note_all_sweeps(declared, at_points.formulas(0), common);
  count_round_trips(chains, is_complete, common);
  for (const char* name : {"transition_barrier", "transition_mu", "baryon_mass"})
    common.observables[name] = {};
  if (is_complete) add_canonical(reweighting, common);

  const std::vector<RatioEstimate> found = reweighting.estimate(at_points);
  const std::map<std::string, double> names = at_points.at(0, reweighting.all());
  std::optional<SectorEvidence> evidence;
  if (reweighting.expansion()) evidence.emplace(reweighting, at_points);
  std::vector<PointResult> results;
  auto next = found.begin();
  for (const Parameters& point : points) {
    const std::vector<Formula>& formulas = at_points.formulas(results.size());
    PointResult& result = results.emplace_back(common);
    result.parameters = point;
    std::vector<RawEstimate> estimates;
    std::map<std::string, double> least = least_errors(reweighting.all(), declared, formulas, result);
    for (const auto& entry : names) {
      result.observables[entry.first] = {};
      estimates.push_back({entry.first, *next++, weighting_of(entry.first, declared), least[entry.first],
                           true, sources_of(entry.first, formulas)});
    }
    if (evidence) {
      evidence->assess(estimates, results.size() - 1, result);
    } else if (is_complete && !assess(estimates, std::nullopt, result)) {
      for (Diagnostic& diagnostic : result.diagnostics)
        diagnostic.message += diagnostic.code == kSignUnresolved ? advice_to_expand(point) : "";
    }
    check_result(chain_kind_of(point), result);
    for (auto& entry : result.observables) entry.second.tau_int = entry.second.error ? tau_int : std::nullopt;
  }
  return results;
}

/// The bins' deviations, which tell how results are correlated: of each point's observables, and with the
/// first point those of every ln Z_B.
PointTables tabulate_deviations(const std::vector<Parameters>& points, const ChainRecords& chains) {
  Declarations declared = observables_of(chains);
  declared.erase(MulticanonicalOption::kWalk);
  const GrandCanonical at_points(points);
  const SectorTables reweighting(points.front(), chains, declared);
  if (!reweighting.all().is_complete()) return {};
  const auto log_z = [](const CanonicalSums& sums, Numbers numbers = {}) {
    for (std::size_t b = 0; b < sums.sectors(); ++b) numbers.push_back(sums.log_z(b));
    return numbers;
  };
  std::vector<Histories> rows =
      reweighting.deviations([&](const CanonicalSums& sums) { return log_z(sums, at_points(sums)); });
  auto next = rows.begin();
  const auto take = [&](const char* name, const std::vector<std::string>& labels) {
    const auto first = std::exchange(next, next + static_cast<std::ptrdiff_t>(labels.size()));
    return BinTable{name, labels, {std::make_move_iterator(first), std::make_move_iterator(next)}};
  };
  std::vector<std::string> labels;
  for (const auto& entry : at_points.at(0, reweighting.all())) labels.push_back(entry.first);
  PointTables tables(points.size());
  for (std::vector<BinTable>& own : tables) own.push_back(take("deviations", labels));
  labels.clear();
  for (std::size_t b = 0; b < reweighting.all().sectors(); ++b) labels.push_back(std::to_string(b));
  tables.front().push_back(take("log_z", labels));
  if (reweighting.expansion()) {
    BinTable& table = tables.front().emplace_back(BinTable{"log_z_truncation", labels, {}});
    const std::vector<Numbers> changes = reweighting.truncations(log_z);
    for (const double change : changes.front()) table.rows.emplace_back(1, Numbers{change});
  }
  return tables;
}

}  // namespace

bool is_reweighted(const Parameters& point) {
  return model_of(point).multicanonical && MulticanonicalOption::is_chosen(point);
}

void check_reweighting(const Study& study) {
  if (study.configurations == 0 || std::none_of(study.points.begin(), study.points.end(), is_reweighted))
    return;
  ConfigValue("configurations", study.configurations)
      .refuse("0 with multicanonical sampling, whose configurations belong to no one mu");
}

void refuse_reweighted(const Parameters& point) {
  if (is_reweighted(point))
    ConfigValue("sampling", point.sampling)
        .refuse(R"("direct": multicanonical configurations belong to no one mu)");
}

std::set<std::string> observables_of_reweighting() {
  return {"baryon_density", "baryon_density_squared", "baryon_density_abs",
          "baryon_mass",    "transition_barrier",     "transition_mu"};
}

Assembly plan_reweighting(const Study& study, std::size_t point, TaskList& tasks) {
  Parameters any_mu = at_real_mu(study.points[point]);
  any_mu.mu = 0;
  if (is_expanded(study, any_mu)) any_mu = at_fugacity(any_mu, 1);
  const std::size_t task = tasks.add({any_mu,
                                      "multicanonical " + stream_name(any_mu),
                                      reweight,
                                      {point},
                                      false,
                                      study.seconds.value_or(0),
                                      true,
                                      kMeasuringPerLearning,
                                      tabulate_deviations});
  const std::size_t place = tasks.all()[task].points.size() - 1;
  return [task, place](TaskResults& results) { return std::move(results[task][place]); };
}

}  // namespace mdp::internal
