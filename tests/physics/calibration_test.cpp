// Errors and warnings against the solver, on many short runs of every model's random cases.
// docs/validation.md says how each value is counted. MDP_CALIBRATION_SEED draws other runs, and
// MDP_CALIBRATION_KIND keeps only the kinds of case that begin with it.
#include <fmt/format.h>

#include <cmath>
#include <cstdlib>
#include <iostream>

#include "estimates/assessment.hpp"
#include "estimates/diagnostics.hpp"
#include "support/anywhere.hpp"
#include "support/sampling.hpp"

namespace mdp::test {
namespace {

constexpr double kFarOff = 5;  // errors
constexpr double kNear = 3;
constexpr double kLowestSpread = 0.8;
constexpr double kHighestSpread = 1.2;
constexpr double kMostFalseAlarms = 0.08;
constexpr double kMostFalseAlarmsOfOneKind = 0.1;
/// With these, a root mean square is known to 0.05. The single kinds make many more tests, and so need more.
constexpr int kFewestPulls = 200;
constexpr int kFewestPullsOfOneKind = 400;

struct Pulls {
  int count = 0;
  double squares = 0;
  double largest = 0;

  void add(double pull) {
    ++count;
    squares += pull * pull;
    largest = std::max(largest, std::abs(pull));
  }
  [[nodiscard]] double spread() const { return count > 0 ? std::sqrt(squares / count) : 0; }
};

/// One sampled value beside the solver's.
struct Comparison {
  enum class Kind { kMeasured, kBound, kExact, kNamed };

  std::string name;
  Kind kind;
  double pull;
};

std::vector<Comparison> compare_values(const PointResult& sampled, const PointResult& solved) {
  using Kind = Comparison::Kind;
  const internal::ExactSolver& solver = *internal::model_of(solved.parameters).exact;
  std::vector<Comparison> all;
  for (const auto& entry : sampled.observables) {
    const auto& [name, estimate] = entry;
    const auto exact = solved.observables.find(name);
    if (!estimate.mean || exact == solved.observables.end() || !exact->second.mean) continue;
    const double rounding =
        std::max(solver.relative_tolerance * std::abs(*exact->second.mean), solver.tolerance);
    const double error = estimate.error.value_or(0);
    Kind kind = estimate.is_bound ? Kind::kBound : Kind::kMeasured;
    if (error < rounding) kind = Kind::kExact;
    const auto names_it = [&](const Diagnostic& doubt) { return internal::is_in_doubt(doubt, entry.first); };
    if (std::any_of(sampled.diagnostics.begin(), sampled.diagnostics.end(), names_it)) kind = Kind::kNamed;
    all.push_back({name, kind, (*estimate.mean - *exact->second.mean) / std::max(error, rounding)});
  }
  return all;
}

/// The figures of a set of runs.
class Calibration {
 public:
  void add(const std::vector<Comparison>& values, const PointResult& sampled, bool is_far_out) {
    // Whether a warning was needed can be told only if it names a value that the solver has.
    const bool warns = std::ranges::any_of(sampled.diagnostics, [&](const Diagnostic& doubt) {
      return doubt.code == internal::kSignUnresolved ||
             std::ranges::any_of(
                 values, [&](const Comparison& value) { return internal::is_in_doubt(doubt, value.name); });
    });
    bool all_are_near = true;
    for (const Comparison& value : values) {
      pulls_[value.name][value.kind].add(value.pull);
      all_are_near = all_are_near && std::abs(value.pull) <= kNear;
    }
    far_runs_ += is_far_out ? 1 : 0;
    far_warnings_ += is_far_out && warns ? 1 : 0;
    if (is_far_out) return;
    ++runs_;
    warnings_ += warns ? 1 : 0;
    false_alarms_ += warns && all_are_near ? 1 : 0;
    const auto withholds = [](const Diagnostic& doubt) { return doubt.code == internal::kSignUnresolved; };
    withheld_ +=
        all_are_near && std::any_of(sampled.diagnostics.begin(), sampled.diagnostics.end(), withholds) ? 1
                                                                                                       : 0;
  }

  /// How often a sign is too small to resolve depends on the cases, so one kind alone is not charged with it.
  void expect_to_hold(const std::string& title, bool is_one_kind) {
    using Kind = Comparison::Kind;
    std::cout << fmt::format(
                     "{}: {} runs from the whole ranges, of which {} warn; {} others, of which {} warn, and "
                     "{} ({:.1f}%) with all values within three errors; "
                     "{} of those have no resolved sign\n",
                     title, far_runs_, far_warnings_, runs_, warnings_, false_alarms_,
                     100.0 * false_alarms_ / runs_, withheld_)
              << fmt::format("  {:26}{:>9}{:>6}{:>9}{:>8}{:>6}{:>9}{:>7}{:>7}\n", "", "measured", "rms",
                             "largest", "bounds", "rms", "largest", "exact", "named");
    EXPECT_LE(false_alarms_ - (is_one_kind ? withheld_ : 0),
              (is_one_kind ? kMostFalseAlarmsOfOneKind : kMostFalseAlarms) * runs_)
        << title;
    const int fewest = is_one_kind ? kFewestPullsOfOneKind : kFewestPulls;
    for (auto& [name, kinds] : pulls_) {
      const Pulls& measured = kinds[Kind::kMeasured];
      const Pulls& bounds = kinds[Kind::kBound];
      std::cout << fmt::format("  {:26}{:9}{:6.2f}{:9.1f}{:8}{:6.2f}{:9.1f}{:7}{:7}\n", name, measured.count,
                               measured.spread(), measured.largest, bounds.count, bounds.spread(),
                               bounds.largest, kinds[Kind::kExact].count, kinds[Kind::kNamed].count)
                << std::flush;
      if (measured.count >= fewest) {
        EXPECT_GE(measured.spread(), kLowestSpread) << name << " in " << title;
        EXPECT_LE(measured.spread(), kHighestSpread) << name << " in " << title;
      }
      if (bounds.count >= fewest) {
        EXPECT_LE(bounds.spread(), kHighestSpread) << name << " in " << title;
      }
    }
  }

 private:
  std::map<std::string, std::map<Comparison::Kind, Pulls>> pulls_;
  int far_runs_ = 0;
  int far_warnings_ = 0;
  // Of the other runs:
  int runs_ = 0;
  int warnings_ = 0;
  int false_alarms_ = 0;
  int withheld_ = 0;
};

/// Nothing if the run ends with the determinant's own report that its solver has failed.
std::optional<PointResult> sample_briefly(Json& config, std::uint64_t sweeps, bool is_far_out) {
  constexpr double kOrdinaryCost = 4;
  constexpr double kMostSaved = 8;
  if (is_far_out) {
    const double cost =
        internal::chain_kind_of(Config::parse(config.dump()).points().front()).needs.relative_cost;
    const double share = 1 / std::clamp(cost / kOrdinaryCost, 1.0, kMostSaved);
    sweeps = static_cast<std::uint64_t>(share * static_cast<double>(sweeps));
    if (share < 1 && !config.contains("sampling"))
      config["thermalization"] = std::max<std::uint64_t>(sweeps / 2, 60);
  }
  config["sweeps"] = sweeps;
  try {
    return sample(config, sweeps, config["seed"]);
  } catch (const std::runtime_error& error) {
    if (!is_far_out || std::string_view(error.what()).find("did not converge") == std::string_view::npos)
      throw;
    std::cout << "No result for " << config << '\n';
    return std::nullopt;
  }
}

struct Draw {
  std::uint64_t seed;
  std::string kind;
  int run;
  bool is_far_out;
};

Json config_of(const internal::RandomCases& cases, const Draw& draw) {
  internal::Stream stream(draw.seed, draw.is_far_out ? draw.kind + " anywhere" : draw.kind, draw.run);
  const bool is_hard = draw.run % 2 == 1 && cases.draw_hard != nullptr;
  Json config = draw.is_far_out ? draw_anywhere(cases, stream)
                                : Json(is_hard ? cases.draw_hard(stream) : cases.draw(stream, true));
  config["seed"] = stream() >> 32;
  return config;
}

/// Each kind of case must hold alone, so that a new model cannot hide among the others. The usual runs are
/// ordinary and hard ones in turn. Those from the whole ranges follow, and direct `qcd`, which has the most
/// keys and moves, gets four times as many.
void expect_calibration(const std::vector<Cases>& kinds, int usual_runs, int far_runs) {
  const char* const chosen = std::getenv("MDP_CALIBRATION_SEED");
  const std::uint64_t seed = chosen == nullptr ? 1 : std::stoull(chosen);
  const char* const only = std::getenv("MDP_CALIBRATION_KIND");
  Calibration of_all;
  for (const auto& [kind, cases] : kinds) {
    if (only != nullptr && !kind.starts_with(only)) continue;
    Calibration of_kind;
    for (int run = 0; run < usual_runs + far_runs * (kind == "qcd_direct" ? 4 : 1); ++run) {
      const bool is_far_out = run >= usual_runs;
      Json config = config_of(*cases, {seed, kind, run - (is_far_out ? usual_runs : 0), is_far_out});
      const PointResult solved = solve(config);
      const std::optional<PointResult> sampled = sample_briefly(config, cases->short_sweeps, is_far_out);
      if (!sampled) continue;
      const std::vector<Comparison> values = compare_values(*sampled, solved);
      for (const Comparison& value : values) {
        EXPECT_TRUE(value.kind == Comparison::Kind::kNamed || std::abs(value.pull) <= kFarOff)
            << value.name << " is " << value.pull << " errors off in " << config;
      }
      of_kind.add(values, *sampled, is_far_out);
      of_all.add(values, *sampled, is_far_out);
    }
    of_kind.expect_to_hold(kind, true);
  }
  if (only == nullptr) of_all.expect_to_hold("all models", false);
}

// Learning weights, or tuning a step, takes far longer than a short run.
TEST(Calibration, HoldsOnShortDirectRuns) {
  std::vector<Cases> kinds = all_cases(true);
  std::erase_if(kinds, [](const Cases& kind) {
    return kind.name.ends_with("multicanonical") || kind.name.ends_with("determinant");
  });
  expect_calibration(kinds, 90, 15);
}

TEST(LongCalibration, HoldsOnShortRuns) { expect_calibration(all_cases(true), 200, 200); }

}  // namespace
}  // namespace mdp::test
