#include "run/reweighting.hpp"

#include <fmt/format.h>

#include <cmath>
#include <functional>

#include "matter/sector_weights.hpp"
#include "models/model.hpp"
#include "models/multicanonical.hpp"
#include "run/canonical_sums.hpp"
#include "run/warnings.hpp"
#include "state/invariant.hpp"
#include "stats/diagnostics.hpp"

namespace mdp::internal {
namespace {

constexpr double kNudge = 0.01;
constexpr std::uint64_t kFewestRoundTrips = 20;
/// In ln Z_B. A shallower valley does not separate two phases.
constexpr double kShallowestValley = 0.5;

using Numbers = std::vector<double>;

struct Reweighted {
  std::vector<Estimate> estimates;
  std::vector<bool> rest_on_rare_events;
};

class Reweighting {
 public:
  Reweighting(const Parameters& parameters, const std::vector<const ChainOutcome*>& chains)
      : parameters_(parameters),
        chains_(chains),
        layout_(chains.front()->measurements),
        sums_(layout_.sectors().columns()) {
    for (const ChainOutcome* chain : chains) {
      const Measurements& own = chain->measurements;
      require_invariant(
          own.sector_width() == own.sector_extras() + Visits::kFields &&
              own.sectors().columns() == layout_.sector_width() * (full_baryon_number(parameters) + 1),
          "multicanonical chains have one layout");
      for (std::size_t column = 0; column < sums_.size(); ++column) {
        for (const double sum : own.sectors().column(column)) sums_[column] += sum;
      }
      bin_size_ = std::max(bin_size_, own.sectors().bin_size());
    }
  }

  [[nodiscard]] CanonicalSums all() const { return {parameters_, layout_, sums_}; }

  /// The numbers that `function` gives, with their errors.
  [[nodiscard]] Reweighted estimate(const std::function<Numbers(const CanonicalSums&)>& function) const {
    const Numbers means = function(all());
    std::vector<std::vector<Numbers>> deviations(
        means.size(), std::vector<Numbers>(chains_.size()));  // by number, chain and bin
    Numbers nudged(sums_.size());
    for (std::size_t chain = 0; chain < chains_.size(); ++chain) {
      const Bins& bins = chains_[chain]->measurements.sectors();
      const std::size_t merged = bin_size_ / bins.bin_size();
      for (std::size_t start = 0; start + merged < bins.column(0).size(); start += merged) {
        for (std::size_t column = 0; column < sums_.size(); ++column) {
          nudged[column] = sums_[column];
          for (const double sum : bins.column(column).subspan(start, merged)) nudged[column] += kNudge * sum;
        }
        const Numbers moved = function({parameters_, layout_, nudged});
        for (std::size_t i = 0; i < means.size(); ++i)
          deviations[i][chain].push_back((moved[i] - means[i]) / kNudge);
      }
    }
    Reweighted found;
    for (std::size_t i = 0; i < means.size(); ++i) {
      const std::optional<double> error = error_of(deviations[i]);
      const bool is_known = std::isfinite(means[i] + error.value_or(0));
      found.estimates.push_back(is_known ? Estimate{means[i] + 0.0, error, std::nullopt} : Estimate{});
      found.rest_on_rare_events.push_back(is_known && rests_on_rare_events(deviations[i]));
    }
    return found;
  }

 private:
  /// A result is the sum of its bins' deviations, and so their mean times their number.
  [[nodiscard]] std::optional<double> error_of(const std::vector<Numbers>& deviations) const {
    static const Numbers kOnes(Measurements::kSectorBins, 1);
    std::vector<RatioBins> bins;
    double count = 0;
    double sweeps = 0;
    for (std::size_t chain = 0; chain < chains_.size(); ++chain) {
      const Numbers& own = deviations[chain];
      for (const double deviation : own) {
        if (!std::isfinite(deviation)) return deviation;
      }
      bins.push_back({own, std::span(kOnes).first(own.size()), 1, own.size()});
      count += static_cast<double>(own.size());
      sweeps += static_cast<double>(chains_[chain]->measurements.sweeps());
    }
    const std::optional<double> error = estimate_ratio(bins).error;
    if (!error) return std::nullopt;
    return *error * std::sqrt(count * sweeps / static_cast<double>(bin_size_));
  }

  const Parameters& parameters_;
  const std::vector<const ChainOutcome*>& chains_;
  const Measurements& layout_;
  Numbers sums_;
  std::uint64_t bin_size_ = 1;
};

/// Every observable at one μ, in the order of their names.
std::map<std::string, double> grand_canonical(const CanonicalSums& sums, const Parameters& point,
                                              const std::vector<Formula>& formulas) {
  std::map<std::string, double> means = sums.means_at(point.mu);
  for (const Formula& formula : formulas) {
    Numbers inputs;
    for (const std::string& name : formula.inputs) inputs.push_back(means.at(name));
    means[formula.name] = formula.function(inputs);
  }
  means["delta_f"] = -std::log(means.at("sign")) / static_cast<double>(volume_of(point));
  return means;
}

bool is_resolved(const Estimate& sign) {
  return sign.mean.value_or(0) > kResolvedSign * sign.error.value_or(0);
}

/// What does not depend on μ.
void add_canonical(const Reweighting& reweighting, PointResult& result) {
  const CanonicalSums::Valley valley = reweighting.all().deepest_valley();
  const auto canonical = [&](const CanonicalSums& sums) {
    Numbers numbers = {sums.depth_of(valley), sums.equal_weight_mu(valley),
                       -sums.log_z(1) / result.parameters.lattice.back()};
    for (std::size_t b = 0; b < sums.sectors(); ++b)
      numbers.insert(numbers.end(), {sums.log_z(b), sums.log_z_abs(b), sums.sign(b)});
    return numbers;
  };
  const std::vector<Estimate> found = reweighting.estimate(canonical).estimates;
  std::vector<Sector>& sectors = result.sectors;
  for (std::size_t i = 3; i < found.size(); i += 3)
    sectors.push_back({is_resolved(found[i + 2]) && is_resolved(found[5]) ? found[i] : Estimate{},
                       found[i + 1], found[i + 2]});
  const bool has_two_phases =
      found[0].mean > std::max(kShallowestValley, kResolvedSign * found[0].error.value_or(0));
  const auto dense_sign = [&](const CanonicalSums& sums) {
    return Numbers{sums.dense_sign(valley, found[1].mean.value_or(0))};
  };
  const bool are_resolved =
      sectors[valley.dilute].log_z.mean && is_resolved(reweighting.estimate(dense_sign).estimates[0]);
  result.observables["transition_barrier"] = found[0];
  result.observables["transition_mu"] = has_two_phases && are_resolved ? found[1] : Estimate{};
  result.observables["baryon_mass"] = sectors[1].log_z.mean ? found[2] : Estimate{};
}

/// No mean is known better than to one rare event among the sweeps at one baryon number.
void allow_for_unseen_events(const Measurements& layout, PointResult& result) {
  const double sweeps = static_cast<double>(result.sweeps) / static_cast<double>(result.sectors.size());
  const auto raise = [&](const std::string& name, double least) {
    const auto found = result.observables.find(name);
    if (found != result.observables.end() && found->second.error.value_or(least) < least)
      found->second.error = least;
  };
  for (const auto& [name, observable] : layout.observables()) {
    raise(name, observable.quantum() / sweeps);
    raise(name + "_abs", observable.quantum() / sweeps);
  }
  raise("delta_f", layout.observables().at("sign").quantum() / sweeps /
                       static_cast<double>(volume_of(result.parameters)));
}

void withhold_unresolved(const Measurements& layout, PointResult& result) {
  if (is_resolved(result.observables.at("sign"))) return;
  for (auto& [name, estimate] : result.observables) {
    const auto declared = layout.observables().find(name);
    const bool is_plain = declared != layout.observables().end()
                              ? declared->second.weighting() == Weighting::kPlain
                              : name.ends_with("_abs");
    if (!is_plain) estimate = {};
  }
  result.warnings.push_back(unresolved_sign(result.observables.at("sign")));
}

}  // namespace

std::vector<PointResult> reweight(const std::vector<Parameters>& points,
                                  const std::vector<const ChainOutcome*>& chains) {
  PointResult common = analyse_one(points.front(), chains, kBaryonWalk);
  const std::optional<double> tau_int = common.observables.at(kBaryonWalk).tau_int;
  // Each chain has its own weights, so their baryon numbers may well differ.
  common.observables.clear();
  common.warnings.clear();
  common.seconds /= static_cast<double>(points.size());
  common.thermalization_seconds /= static_cast<double>(points.size());
  common.round_trips = 0;
  for (const ChainOutcome* chain : chains)
    *common.round_trips += chain->measurements.moves().at(kCrossings).accepted / 2;

  const Reweighting reweighting(points.front(), chains);
  const bool is_complete = reweighting.all().is_complete();
  if (is_complete) add_canonical(reweighting, common);
  if (!is_complete || common.round_trips < kFewestRoundTrips) {
    common.warnings.push_back(fmt::format(
        "Too few round trips between the empty and the full lattice: {}, where {} are needed. {} Run longer.",
        *common.round_trips, kFewestRoundTrips,
        is_complete ? "The weights of the two phases may be wrong, and errors too small."
                    : "Some baryon numbers were never reached, so there are no results."));
  }

  const std::vector<Formula> formulas = model_of(points.front()).formulas(points.front());
  const Reweighted found = reweighting.estimate([&](const CanonicalSums& sums) {
    Numbers numbers;
    for (const Parameters& point : points) {
      for (const auto& entry : grand_canonical(sums, point, formulas)) numbers.push_back(entry.second);
    }
    return numbers;
  });
  const std::map<std::string, double> names = grand_canonical(reweighting.all(), points.front(), formulas);
  std::vector<PointResult> results;
  std::size_t next = 0;
  for (const Parameters& point : points) {
    PointResult& result = results.emplace_back(common);
    result.parameters = point;
    result.observables.clear();
    std::vector<std::string> rare;
    for (const auto& entry : names) {
      if (found.rest_on_rare_events[next]) rare.push_back(entry.first);
      result.observables[entry.first] = is_complete ? found.estimates[next] : Estimate{};
      ++next;
    }
    if (is_complete) {
      allow_for_unseen_events(chains.front()->measurements, result);
      withhold_unresolved(chains.front()->measurements, result);
    }
    std::erase_if(rare, [&](const std::string& name) { return !result.observables.at(name).mean; });
    if (!rare.empty()) result.warnings.push_back(rare_events(rare));
    result.observables.insert(common.observables.begin(), common.observables.end());
    for (auto& entry : result.observables) entry.second.tau_int = entry.second.error ? tau_int : std::nullopt;
  }
  return results;
}

}  // namespace mdp::internal
