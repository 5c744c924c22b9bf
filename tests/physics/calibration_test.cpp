// Errors and warnings against the solver, on many short runs of every model's random cases.
// docs/validation.md says how each value is counted. MDP_CALIBRATION_SEED draws other runs, and
// MDP_CALIBRATION_KIND keeps only the kinds of case that begin with it.
#include <fmt/format.h>

#include <cmath>
#include <cstdlib>
#include <iostream>

#include "estimates/assessment.hpp"
#include "estimates/diagnostics.hpp"
#include "support/random_cases.hpp"
#include "support/sampling.hpp"

namespace mdp::test {
namespace {

constexpr double kFarOff = 5;  // errors
constexpr double kNear = 3;
constexpr double kLowestSpread = 0.8;
constexpr double kHighestSpread = 1.2;
constexpr double kMostFalseAlarms = 0.1;
/// With these, a root mean square is known to 0.05. The single kinds make many more tests, and so need more.
constexpr int kFewestPulls = 200;
constexpr int kFewestPullsOfOneKind = 400;
/// The solver's sums cancel, and leave about this much of a value, or of 1 for a smaller value.
constexpr double kSolverRounding = 1e-10;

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
  std::vector<Comparison> all;
  for (const auto& entry : sampled.observables) {
    const auto& [name, estimate] = entry;
    const auto exact = solved.observables.find(name);
    if (!estimate.mean || exact == solved.observables.end() || !exact->second.mean) continue;
    const double rounding = kSolverRounding * std::max(std::abs(*exact->second.mean), 1.0);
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
  void add(const std::vector<Comparison>& values, const PointResult& sampled) {
    const bool warns = !sampled.warnings.empty();
    bool all_are_near = true;
    for (const Comparison& value : values) {
      pulls_[value.name][value.kind].add(value.pull);
      all_are_near = all_are_near && std::abs(value.pull) <= kNear;
    }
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
                     "{}: {} runs, of which {} warn, and {} ({:.1f}%) with all values within three errors; "
                     "{} of those have no resolved sign\n",
                     title, runs_, warnings_, false_alarms_, 100.0 * false_alarms_ / runs_, withheld_)
              << fmt::format("  {:26}{:>9}{:>6}{:>9}{:>8}{:>6}{:>9}{:>7}{:>7}\n", "", "measured", "rms",
                             "largest", "bounds", "rms", "largest", "exact", "named");
    EXPECT_LE(false_alarms_ - (is_one_kind ? withheld_ : 0), kMostFalseAlarms * runs_) << title;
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
  int runs_ = 0;
  int warnings_ = 0;
  int false_alarms_ = 0;
  int withheld_ = 0;
};

/// Each kind of case must hold alone, so that a new model cannot hide among the others.
void expect_calibration(const std::vector<Cases>& kinds, int runs_of_each) {
  const char* const chosen = std::getenv("MDP_CALIBRATION_SEED");
  const std::uint64_t seed = chosen == nullptr ? 1 : std::stoull(chosen);
  const char* const only = std::getenv("MDP_CALIBRATION_KIND");
  Calibration of_all;
  for (const auto& [kind, cases] : kinds) {
    if (only != nullptr && !kind.starts_with(only)) continue;
    Calibration of_kind;
    for (int run = 0; run < runs_of_each; ++run) {
      internal::Stream stream(seed, kind, run);
      Json config =
          run % 2 == 1 && cases->draw_hard != nullptr ? cases->draw_hard(stream) : cases->draw(stream, true);
      const PointResult solved = solve(config);
      config.update({{"sweeps", cases->short_sweeps}, {"seed", stream() >> 32}});
      const PointResult sampled = sample(config, cases->short_sweeps, config["seed"]);
      const std::vector<Comparison> values = compare_values(sampled, solved);
      for (const Comparison& value : values) {
        EXPECT_TRUE(value.kind == Comparison::Kind::kNamed || std::abs(value.pull) <= kFarOff)
            << value.name << " is " << value.pull << " errors off in " << config;
      }
      of_kind.add(values, sampled);
      of_all.add(values, sampled);
    }
    of_kind.expect_to_hold(kind, true);
  }
  of_all.expect_to_hold("all models", false);
}

// Learning weights, or tuning a step, takes far longer than a short run.
TEST(Calibration, HoldsOnShortDirectRuns) {
  std::vector<Cases> kinds = all_cases(true);
  std::erase_if(kinds, [](const Cases& kind) {
    return kind.name.ends_with("multicanonical") || kind.name.ends_with("determinant");
  });
  expect_calibration(kinds, 90);
}

TEST(LongCalibration, HoldsOnShortRuns) { expect_calibration(all_cases(true), 500); }

}  // namespace
}  // namespace mdp::test
