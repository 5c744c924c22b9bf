#include "run/point_analysis.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "models/model.hpp"
#include "run/warnings.hpp"
#include "stats/ratio_estimate.hpp"

namespace mdp::internal {
namespace {

class Analysis {
 public:
  Analysis(const Parameters& parameters, const std::vector<const ChainOutcome*>& chains) : chains_(chains) {
    result_.parameters = parameters;
    add_totals();
  }

  PointResult of_one(const std::string& name) {
    result_.observables[name] = estimate(name);
    warnings_.write(static_cast<int>(chains_.size()), result_);
    return std::move(result_);
  }

  PointResult of_all() {
    if (declared().contains("sign")) add_sign();
    for (const auto& [name, observable] : declared()) {
      if (name == "sign") continue;
      const bool known = resolved_ || observable.weighting() == Weighting::kPlain;
      result_.observables[name] = known ? estimate(name) : Estimate{};
    }
    add_formulas();
    add_loops();
    warnings_.write(static_cast<int>(chains_.size()), result_);
    for (std::string& warning : model_of(result_.parameters).warnings(result_)) {
      result_.warnings.push_back(std::move(warning));
    }
    return std::move(result_);
  }

 private:
  [[nodiscard]] const std::map<std::string, Observable>& declared() const {
    return chains_.front()->measurements.observables();
  }

  void add_totals() {
    for (const ChainOutcome* chain : chains_) {
      result_.sweeps += chain->measurements.sweeps();
      result_.thermalization_sweeps += chain->measurements.thermalization_sweeps();
      result_.seconds += chain->progress.measurement.seconds;
      result_.thermalization_seconds += chain->progress.thermalization.seconds;
      for (const auto& [name, move] : chain->measurements.moves()) {
        result_.moves[name].attempts += move.attempts;
        result_.moves[name].accepted += move.accepted;
      }
    }
  }

  Estimate estimate(const std::string& name) {
    std::vector<const RatioSeries*> series;
    double samples = 0;
    for (const ChainOutcome* chain : chains_) {
      series.push_back(&chain->measurements.observables().at(name).series());
      samples += static_cast<double>(series.back()->samples());
    }
    RatioEstimate ratio = estimate_ratio(series);

    if (ratio.error) ratio.error = std::max(*ratio.error, declared().at(name).quantum() / samples);
    if (ratio.tau_int) *ratio.tau_int *= static_cast<double>(result_.sweeps) / samples;
    // What is measured only now and then has too few samples for the tests.
    if (samples == static_cast<double>(result_.sweeps)) warnings_.consider(name, ratio);
    return {ratio.mean, ratio.error, ratio.tau_int};
  }

  void add_sign() {
    const Estimate sign = result_.observables["sign"] = estimate("sign");
    const double mean = sign.mean.value_or(0);
    resolved_ = mean > kResolvedSign * sign.error.value_or(0);
    Estimate& delta_f = result_.observables["delta_f"];
    if (!resolved_) {
      warnings_.sign_is_not_resolved();
      return;
    }
    const auto volume = static_cast<double>(volume_of(result_.parameters));
    delta_f = {0.0 - std::log(mean) / volume, sign.error, sign.tau_int};
    if (delta_f.error) *delta_f.error /= mean * volume;
  }

  void add_formulas() {
    for (const Formula& formula : model_of(result_.parameters).formulas(result_.parameters)) {
      std::vector<const JointSeries*> series;
      for (const ChainOutcome* chain : chains_) {
        const auto own = chain->measurements.joint().find(formula.name);
        if (own != chain->measurements.joint().end() && own->second.columns() == formula.inputs.size() + 1)
          series.push_back(&own->second);
      }
      const auto of_sums = [&](std::span<const double> sums) {
        std::vector<double> means(sums.begin(), sums.end() - 1);
        for (double& mean : means) mean /= sums.back();
        return formula.function(means);
      };
      const RatioEstimate found =
          resolved_ && !series.empty() ? estimate_function(series, of_sums) : RatioEstimate{};
      warnings_.consider(formula.name, found);
      result_.observables[formula.name] = {found.mean, found.error, found.tau_int};
    }
  }

  void add_loops() {
    using Figure = LoopHistogram::Figure;
    if (result_.parameters.flavours > 1) result_.loops_by_flavour.resize(result_.parameters.flavours);
    std::set<LoopHistogram::Kind> kinds;
    for (const ChainOutcome* chain : chains_) {
      for (const auto& kind : chain->measurements.loops().kinds()) kinds.insert(kind);
    }
    for (const auto& kind : kinds) {
      const auto figure = [&](Figure which) {
        std::vector<RatioBins> bins;
        for (const ChainOutcome* chain : chains_)
          bins.push_back(chain->measurements.loops().bins(kind, which));
        const RatioEstimate ratio = estimate_ratio(bins);
        return Estimate{ratio.mean, ratio.error, std::nullopt};
      };
      const LoopCount count{figure(Figure::kCount), resolved_ ? figure(Figure::kWeighted) : Estimate{},
                            figure(Figure::kNegative)};
      const bool is_of_all = kind.flavour == LoopHistogram::kAllFlavours;
      if (kind.length > 0) {
        (is_of_all ? result_.loops_by_length
                   : result_.loops_by_flavour.at(kind.flavour).by_length)[kind.length] = count;
      } else {
        const auto dimensions = static_cast<std::ptrdiff_t>(result_.parameters.lattice.size());
        (is_of_all ? result_.loops_by_winding : result_.loops_by_flavour.at(kind.flavour).by_winding)[{
            kind.winding.begin(), kind.winding.begin() + dimensions}] = count;
      }
    }
  }

  const std::vector<const ChainOutcome*>& chains_;
  PointResult result_;
  Warnings warnings_;
  bool resolved_ = true;
};

}  // namespace

PointResult analyse_point(const Parameters& parameters, const std::vector<const ChainOutcome*>& chains) {
  return Analysis(parameters, chains).of_all();
}

PointResult analyse_one(const Parameters& parameters, const std::vector<const ChainOutcome*>& chains,
                        const std::string& observable) {
  return Analysis(parameters, chains).of_one(observable);
}

}  // namespace mdp::internal
