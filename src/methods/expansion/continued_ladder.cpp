#include "methods/expansion/continued_ladder.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "core/point.hpp"
#include "estimates/assessment.hpp"
#include "estimates/diagnostics.hpp"
#include "methods/expansion/series_fit.hpp"
#include "methods/expansion/signs.hpp"
#include "quarks/carriers/census.hpp"

namespace mdp::internal {
namespace {

const std::vector<std::string> kContinuedSigns = {"sign", "log_sign", "delta_f"};

bool can_be_continued(const PointResult& run) {
  return run.sweeps > 0 && run.observables.at(kNegativeCarriers).error;
}

class Continuer {
 public:
  Continuer(const PointResult& own, const std::map<double, const PointResult*>& others)
      : point_(own), expansion_(point_.expansion.value()), has_giants_(has_giant_carriers(own)) {
    point_.observables.erase(kNegativeCarriers);
    for (const auto& entry : expansion_.observables) signed_.push_back(entry.first);
    point_.observables.erase(kLargeCarriers);
    if (!can_be_continued(own) || has_giants_) return;
    runs_.emplace_back(1, &own);
    for (const auto& [fugacity, run] : others) {
      if (can_be_continued(*run)) runs_.emplace_back(fugacity, run);
      lacks_runs_ = lacks_runs_ || run->sweeps == 0;
    }
    lacks_runs_ = lacks_runs_ || others.empty();
    for (const auto& entry : runs_) expansion_.fugacities.push_back(entry.first);
    std::sort(expansion_.fugacities.begin(), expansion_.fugacities.end());
  }

  PointResult result() && {
    if (runs_.size() < 2) {
      withhold();
    } else {
      continue_sign();
      for (const std::string& name : signed_) continue_observable(name);
      gather_diagnostics();
    }
    continue_counts();
    return std::move(point_);
  }

 private:
  [[nodiscard]] std::vector<std::string> all_signed() const {
    std::vector<std::string> names = kContinuedSigns;
    names.insert(names.end(), signed_.begin(), signed_.end());
    return names;
  }

  void withhold() {
    for (const std::string& name : all_signed()) point_.observables[name] = {};
    expansion_.observables.clear();
    std::erase_if(point_.diagnostics, [](const Diagnostic& found) { return found.code == kSignUnresolved; });
    if (lacks_runs_) {
      point_.diagnostics.push_back(
          {"ladder_incomplete", all_signed(),
           "The ladder in the fugacity is not complete, so sign-weighted results are not given yet."});
      return;
    }
    point_.diagnostics.push_back({kSignUnresolved, all_signed(),
                                  "The sign of the large carriers is not resolved on the ladder, so "
                                  "sign-weighted results are not given. A longer run may help."});
    if (has_giants_) blame_large_carriers(point_);
  }

  /// read(run, fugacity) at each run that knows it. A value that has never varied gets the error of the
  /// others.
  template <class Read>
  [[nodiscard]] std::vector<Rung> rungs_of(const Read& read) const {
    std::vector<Rung> rungs;
    double largest = 0;
    for (const auto& [fugacity, run] : runs_) {
      const Estimate value = read(*run, fugacity);
      if (!value.error) return {};
      rungs.push_back({fugacity, value});
      largest = std::max(largest, *value.error);
    }
    for (Rung& rung : rungs) {
      constexpr double kNegligible = 1e-9;
      if (*rung.value.error <= kNegligible * largest) rung.value.error = largest;
    }
    return rungs;
  }

  /// The rungs are independent, so a value that is the same at all of them, without noise, is exact.
  [[nodiscard]] SeriesFit fit(std::vector<Rung> rungs) const {
    if (rungs.size() < 2) return {};
    SeriesFit found =
        *rungs.front().value.error > 0 ? continue_to_sign(rungs, fall_) : SeriesFit{rungs.front().value, {}};
    describe(std::move(rungs), found);
    return found;
  }

  static void describe(std::vector<Rung> rungs, SeriesFit& found) {
    std::sort(rungs.begin(), rungs.end(),
              [](const Rung& a, const Rung& b) { return a.fugacity < b.fugacity; });
    for (const auto& [fugacity, value] : rungs) {
      found.evidence.rungs.push_back({value.mean, value.error, std::nullopt});
      found.value.tau_int = std::max(found.value.tau_int, value.tau_int);
      found.value.is_bound = found.value.is_bound || value.is_bound;
    }
  }

  [[nodiscard]] double crowding() const {
    double links = 0;
    for (const auto& [size, count] : expansion_.carriers_by_size)
      links += size <= expansion_.largest_small ? size * count.negative.mean.value_or(0) : 0;
    return links / static_cast<double>(volume_of(point_.parameters));
  }

  /// ln Z(−1) − ln Z(1) is minus the integral of n/λ, and Z(1) still has the sign of the large carriers.
  void continue_sign() {
    const std::vector<Rung> rungs = rungs_of([](const PointResult& run, double fugacity) {
      Estimate density = run.observables.at(kNegativeCarriers);
      *density.mean /= fugacity;
      *density.error /= fugacity;
      return density;
    });
    SeriesFit found = integrate_to_sign(rungs, crowding());
    describe(rungs, found);
    fall_ = fall_of_observables(rungs, crowding());
    if (found.diverges) diverging_ = all_signed();
    const Estimate of_large = point_.observables.at("sign");
    const auto to_log_sign = [&](Estimate& integral) {
      integral.mean = std::log(*of_large.mean) - *integral.mean;
      integral.error = std::hypot(*integral.error, *of_large.error / *of_large.mean);
    };
    found.evidence.orders.insert(found.evidence.orders.begin(), Estimate{0, 0, std::nullopt});
    std::for_each(found.evidence.orders.begin(), found.evidence.orders.end(), to_log_sign);
    to_log_sign(found.value);
    expansion_.observables["log_sign"] = found.evidence;
    log_sign_ = found.value;
  }

  void continue_observable(const std::string& name) {
    const SeriesFit found = fit(rungs_of([&](const PointResult& run, double /*fugacity*/) {
      return run.observables.contains(name) ? run.observables.at(name) : Estimate{};
    }));
    point_.observables[name] = found.value;
    expansion_.observables[name] = found.evidence;
    // A square has a second term as large as its first, wherever the sign takes most of the mean away.
    if (found.diverges && !name.ends_with("_squared")) diverging_.push_back(name);
  }

  /// table(run) gives the counts of one sort. A kind that a run has never seen has the count 0 there.
  template <class Table>
  void continue_counts(const Table& table) {
    for (auto& [kind, count] : table(point_)) {
      const auto read = [&, own = kind](const PointResult& run, double /*fugacity*/) {
        return table(run).contains(own) ? table(run).at(own).weighted : Estimate{0, 0, std::nullopt};
      };
      count.weighted = fit(rungs_of(read)).value;
    }
  }

  void continue_counts() {
    continue_counts([](auto& run) -> auto& { return run.loops_by_length; });
    continue_counts([](auto& run) -> auto& { return run.loops_by_winding; });
    continue_counts([](auto& run) -> auto& { return run.irreps; });
    continue_counts([](auto& run) -> auto& { return run.expansion->carriers_by_size; });
    continue_counts([](auto& run) -> auto& { return run.expansion->carriers_by_kind; });
    for (std::size_t flavour = 0; flavour < point_.loops_by_flavour.size(); ++flavour) {
      continue_counts([=](auto& run) -> auto& { return run.loops_by_flavour[flavour].by_length; });
      continue_counts([=](auto& run) -> auto& { return run.loops_by_flavour[flavour].by_winding; });
    }
  }

  /// What a rung's warning puts in doubt at λ = −1.
  [[nodiscard]] std::vector<std::string> doubts_from(const Diagnostic& found) const {
    std::vector<std::string> names;
    std::copy_if(signed_.begin(), signed_.end(), std::back_inserter(names),
                 [&](const std::string& name) { return is_in_doubt(found, name); });
    if (is_in_doubt(found, kNegativeCarriers) || is_in_doubt(found, "sign"))
      names.insert(names.end(), kContinuedSigns.begin(), kContinuedSigns.end());
    return names;
  }

  /// One warning of each kind, which quotes the first run that has it.
  void inherit(const Diagnostic& found, double fugacity) {
    const std::vector<std::string> names = doubts_from(found);
    auto same = std::find_if(point_.diagnostics.begin(), point_.diagnostics.end(),
                             [&](const Diagnostic& known) { return known.code == found.code; });
    if (same != point_.diagnostics.end()) {
      same->observables.insert(same->observables.end(), names.begin(), names.end());
    } else if (!names.empty()) {
      point_.diagnostics.push_back(
          {found.code, names, fmt::format("At the fugacity {:g}: {}", fugacity, found.message)});
    }
  }

  void gather_diagnostics() {
    bool has_both_phases = false;
    for (const auto& [fugacity, run] : runs_) {
      for (const Diagnostic& found : run->diagnostics) inherit(found, fugacity);
      // With fewer colours the density rises smoothly.
      has_both_phases =
          has_both_phases || (point_.parameters.group.colours > 2 && run->moves.contains("phase_change") &&
                              run->moves.at("phase_change").accepted > 0);
    }
    set_signs(log_sign_, point_);
    if (has_both_phases) {
      point_.diagnostics.push_back(
          {kBothPhases, all_signed(),
           R"(The chains have met both the vacuum and dense matter. The two have different carriers, so one series )"
           R"(cannot be trusted to serve both. Use "sampling": "multicanonical", which expands each baryon number by itself.)"});
    }
    if (diverging_.empty()) return;
    point_.diagnostics.push_back(
        {kExpansionDiverges, diverging_,
         fmt::format(
             "The expansion cannot be trusted: the terms of {} fall too slowly, or not at all. The carriers "
             "are "
             "dense here, or a phase transition is near. A larger mass or a smaller beta helps; a longer run "
             "does not.",
             diverging_.front() == "sign" ? "log_sign" : fmt::to_string(fmt::join(diverging_, ", ")))});
  }

  PointResult point_;
  Expansion& expansion_;
  bool has_giants_;
  std::vector<std::string> signed_;
  std::vector<std::pair<double, const PointResult*>> runs_;  // by fugacity, with the point's own first
  bool lacks_runs_ = false;
  Fall fall_;
  Estimate log_sign_;
  std::vector<std::string> diverging_;
};

}  // namespace

PointResult continue_ladder(const PointResult& own, const std::map<double, const PointResult*>& others) {
  return Continuer(own, others).result();
}

}  // namespace mdp::internal
