#include "estimates/direct_estimates.hpp"

#include <algorithm>
#include <cmath>

#include "core/point.hpp"
#include "estimates/function_of_means.hpp"
#include "estimates/quoted_error.hpp"

namespace mdp::internal {
namespace {

/// It follows the sign, so its history has nothing more to say.
RawEstimate delta_f_from(const RawEstimate& sign, double volume) {
  RawEstimate delta_f{"delta_f", {}, Weighting::kSigned, 0, false, {"sign"}};
  if (!sign.ratio.mean || *sign.ratio.mean <= 0) return delta_f;
  const double slope = 1 / (*sign.ratio.mean * volume);
  delta_f.ratio = sign.ratio;
  delta_f.ratio.mean = 0.0 - std::log(*sign.ratio.mean) / volume;
  if (delta_f.ratio.error) *delta_f.ratio.error *= slope;
  delta_f.least_error = slope * sign.least_error;
  return delta_f;
}

/// `missed` is the sum over the sweeps of what one missed visit to a rare state would change it by.
RawEstimate estimate_formula(const ChainRecords& chains, const Formula& formula, double missed,
                             PointResult& result) {
  std::vector<const JointSeries*> series;
  std::uint64_t sweeps = 0;
  for (const Measurements* chain : chains) {
    const auto own = chain->joint().find(formula.name);
    if (own == chain->joint().end() || own->second.columns() != formula.inputs.size() + 1) continue;
    series.push_back(&own->second);
    sweeps += own->second.bins(0).samples;
  }
  note_sweeps(formula.name, sweeps, result);
  if (sweeps == 0) return {formula.name, {}};
  return {formula.name,
          estimate_function(series, formula.function),
          Weighting::kSigned,
          missed / static_cast<double>(sweeps),
          true,
          formula.inputs};
}

/// The mean sign by which the condensate is divided. A model may measure "sign" itself far better than that.
Estimate divisor_of(const ChainRecords& chains) {
  std::vector<std::vector<double>> samples(chains.size());
  std::vector<RatioBins> signs;
  for (const Measurements* chain : chains) {
    const auto condensate = chain->observables().find("condensate");
    if (condensate == chain->observables().end() || !chain->observables().contains("sign")) return {};
    const RatioBins bins = condensate->second.series().bins();
    std::vector<double>& own = samples[signs.size()];
    own.assign(bins.denominator.size(), static_cast<double>(bins.bin_size));
    own.back() = static_cast<double>(bins.samples % bins.bin_size);
    signs.push_back({bins.denominator, own, bins.bin_size, bins.samples});
  }
  const RatioEstimate divisor = estimate_ratio(signs);
  return {divisor.mean, divisor.error, {}};
}

void add_loops(const ChainRecords& chains, bool has_sign, PointResult& result) {
  if (result.parameters.flavours > 1) result.loops_by_flavour.resize(result.parameters.flavours);
  for (const auto& [kind, count] : estimate_counts(chains, &Measurements::loops, has_sign)) {
    const bool is_of_all = kind.flavour == LoopHistogram::kAllFlavours;
    if (kind.flavour == LoopHistogram::kIrrep) {
      result.irreps[{kind.winding.begin(), kind.winding.begin() + result.parameters.group.colours}] = count;
    } else if (kind.length > 0) {
      (is_of_all ? result.loops_by_length : result.loops_by_flavour.at(kind.flavour).by_length)[kind.length] =
          count;
    } else {
      const auto dimensions = static_cast<std::ptrdiff_t>(result.parameters.lattice.size());
      (is_of_all ? result.loops_by_winding : result.loops_by_flavour.at(kind.flavour).by_winding)[{
          kind.winding.begin(), kind.winding.begin() + dimensions}] = count;
    }
  }
}

}  // namespace

std::map<LoopHistogram::Kind, LoopCount> estimate_counts(const ChainRecords& chains, HistogramOf histogram,
                                                         bool has_sign) {
  using Figure = LoopHistogram::Figure;
  std::map<LoopHistogram::Kind, LoopCount> counts;
  for (const Measurements* chain : chains) {
    for (const auto& kind : (chain->*histogram)().kinds()) counts.try_emplace(kind);
  }
  for (auto& entry : counts) {
    const auto figure = [&](Figure which) {
      std::vector<RatioBins> bins;
      for (const Measurements* chain : chains) bins.push_back((chain->*histogram)().bins(entry.first, which));
      return with_quoted_error(estimate_ratio(bins));
    };
    entry.second = {figure(Figure::kCount), has_sign ? figure(Figure::kWeighted) : Estimate{},
                    figure(Figure::kNegative)};
  }
  return counts;
}

RawEstimate estimate_series(const ChainRecords& chains, const std::string& name,
                            const DeclaredObservable& declared, double rare_stay) {
  std::vector<const RatioSeries*> series;
  double samples = 0;
  for (const Measurements* chain : chains) {
    const auto own = chain->observables().find(name);
    if (own == chain->observables().end()) continue;
    series.push_back(&own->second.series());
    samples += static_cast<double>(series.back()->samples());
  }
  const auto sweeps = static_cast<double>(declared.sweeps);
  // What is measured only now and then has too few samples for the tests.
  RawEstimate estimate{name, estimate_ratio(series), declared.weighting,
                       least_error_of(declared, rare_stay, samples), samples == sweeps};
  if (estimate.ratio.tau_int) *estimate.ratio.tau_int *= sweeps / samples;
  return estimate;
}

PointResult estimate_directly(const Parameters& point, const ChainRecords& chains,
                              const EstimateRules& rules) {
  const double rare_stay = stay_in_sweeps(rules.rare_stay, point);
  const std::vector<std::string>& untested = rules.figures_of_algorithm;
  PointResult result = totals_of(point, chains);
  std::vector<RawEstimate> estimates;
  Declarations declarations = observables_of(chains);
  add_due_events(rules, point, declarations);
  std::map<std::string, double> means;
  // A missed visit changes a weighted sum as much as a plain one, and that sum is then divided by the sign.
  const std::optional<double> sign =
      declarations.contains("sign") ? estimate_series(chains, "sign", declarations.at("sign"), 0).ratio.mean
                                    : 1;
  const double weighted_stay = sign > 0 ? rare_stay / *sign : rare_stay;
  for (const auto& [name, declared] : declarations) {
    note_sweeps(name, declared.sweeps, result);
    RawEstimate estimate = estimate_series(
        chains, name, declared, declared.weighting == Weighting::kSigned ? weighted_stay : rare_stay);
    if (std::count(untested.begin(), untested.end(), name) > 0) estimate.is_tested = false;
    means[name] = estimate.ratio.mean.value_or(0);
    if (name == "sign") estimates.push_back(delta_f_from(estimate, static_cast<double>(volume_of(point))));
    // Messages name the sign first.
    estimates.insert(name == "sign" ? estimates.begin() : estimates.end(), std::move(estimate));
  }
  for (const Formula& formula : rules.formulas)
    estimates.push_back(
        estimate_formula(chains, formula, weighted_stay * quantum_of(formula, declarations, means), result));
  const bool has_sign =
      assess(estimates, static_cast<int>(chains.size()), result, divisor_of(chains), rules.runs_per_error);
  // Counts of loops do not have the phase of an imaginary μ.
  add_loops(chains, has_sign && baryon_angle(point) == 0, result);
  return result;
}

}  // namespace mdp::internal
