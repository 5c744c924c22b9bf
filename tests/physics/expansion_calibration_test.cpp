// The expansion's errors and warnings on random points with a known answer, on both sides of the edge where
// giant carriers begin, across first-order transitions, and down to mass 0. MDP_CALIBRATION_SEED draws other
// points, and MDP_CALIBRATION_KIND keeps only the families that begin with it.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cstdlib>
#include <iostream>

#include "core/stream.hpp"
#include "estimates/diagnostics.hpp"
#include "mdp/run.hpp"
#include "models/random_points.hpp"
#include "quarks/baryons/onset.hpp"
#include "support/free_fermions.hpp"

namespace mdp::test {
namespace {

using internal::draw_one_of;
using internal::Extents;
using internal::Stream;

struct KnownPoint {
  Json config;
  std::uint64_t sweeps;
  Expectations answer;
};

double between(Stream& stream, double lowest, double highest) {
  return std::round(1000 * (lowest + (highest - lowest) * stream.uniform())) / 1000;
}

/// As many sweeps as take a second or so, and now and then far more, so that truncation outweighs the noise.
std::uint64_t sweeps_for(Stream& stream, const Json& config, double site_sweeps) {
  for (const int extent : config["lattice"]) site_sweeps /= extent;
  return static_cast<std::uint64_t>(std::max(site_sweeps, 600.0) * (stream.below(8) == 0 ? 5 : 1));
}

/// Loops fill the lattice below a mass of about d − 1.3, or earlier at a large μ.
KnownPoint draw_free_fermions(Stream& stream) {
  const auto lattice = draw_one_of<Extents>(stream, {{16, 16},
                                                     {64, 4},
                                                     {64, 16},
                                                     {512, 2},
                                                     {256, 4},
                                                     {1024, 4},
                                                     {8, 8, 8},
                                                     {16, 16, 4},
                                                     {24, 24, 2},
                                                     {6, 6, 6, 4},
                                                     {8, 8, 8, 2}});
  const auto dimensions = static_cast<int>(lattice.size());
  const double mass = stream.below(20) == 0
                          ? 0
                          : between(stream, 0.9, 1.7) * (dimensions - 1.3) * (dimensions == 2 ? 1.5 : 1);
  const FreeFermions free{lattice, {dimensions - 1}, mass, between(stream, 0, 1.2), 1};
  return {free.config(), sweeps_for(stream, free.config(), 8e5), momentum_sum(free)};
}

/// The same by baryon number, up to a full lattice.
KnownPoint draw_multicanonical(Stream& stream) {
  const auto lattice = draw_one_of<Extents>(stream, {{32, 4}, {48, 4}, {6, 6, 4}});
  const auto dimensions = static_cast<int>(lattice.size());
  const FreeFermions free{
      lattice, {dimensions - 1}, between(stream, 1, 1.6) * (dimensions - 1), between(stream, 0.6, 1.8), 1};
  Json config = free.config();
  config["sampling"] = "multicanonical";
  return {config, 4000, momentum_sum(free)};
}

KnownPoint solved(Stream& stream, const Json& config, const Json& in_solver, double site_sweeps) {
  Json solvable = config;
  solvable.update(in_solver);
  return {config, sweeps_for(stream, config, site_sweeps), values_of(solve(solvable))};
}

KnownPoint draw_zero_link_strip(Stream& stream) {
  const int length = draw_one_of(stream, {32, 128, 256, 256});
  const Json config = {{"model", "qed"},
                       {"lattice", stream.below(2) == 0 ? Extents{length, 2} : Extents{2, length}},
                       {"beta", std::pow(10, between(stream, -2, 0))},
                       {"mass", draw_one_of(stream, {0.0, 0.05, 0.2, 0.5, 1.0})}};
  return solved(stream, config, {{"model", "qcd"}, {"group", "U(1)"}}, 2e5);
}

/// Around the onset of matter. A long time axis makes that a sharp step.
KnownPoint draw_baryon_strip(Stream& stream) {
  Parameters point;
  point.group = {3, true};
  point.lattice = draw_one_of<Extents>(stream, {{256, 2}, {256, 2}, {128, 2}, {2, 16}, {32, 2}});
  point.mass = draw_one_of(stream, {0.0, 0.05, 0.2, 0.5});
  const double beta =
      draw_one_of(stream, {0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.5});  // the solver takes seconds with flux
  Json config = {
      {"model", beta > 0 ? "qcd" : "strong-coupling"},
      {"group", "SU(3)"},
      {"lattice", point.lattice},
      {"mass", point.mass},
      {"mu", std::round(1000 * internal::onset_of_matter(point)) / 1000 + between(stream, -0.2, 0.3)},
      {"antiperiodic", stream.below(3) == 0 ? Extents{} : Extents{1}}};
  if (beta > 0) config["beta"] = beta;
  return solved(stream, config, {{"model", "qcd"}, {"beta", beta}}, 2e5);
}

KnownPoint draw_beside_determinant(Stream& stream) {
  const bool is_abelian = stream.below(3) != 0;
  Json config = {{"model", "qed"},
                 {"representation", "flux"},
                 {"mass", between(stream, 0.1, 0.6)},
                 {"lattice", draw_one_of<Extents>(stream, {{12, 12, 4}, {6, 6, 4, 4}})},
                 {"beta", between(stream, 0.4, 0.8)}};
  if (!is_abelian)
    config.update(
        {{"model", "qcd"}, {"group", "SU(2)"}, {"lattice", {8, 8, 4}}, {"beta", between(stream, 1, 1.5)}});
  Json in_links = config;
  in_links["representation"] = "determinant";
  Expectations answer = values_of(sample(in_links, 400, stream() >> 32));
  answer.erase("delta_f");  // the determinant has no sign
  return {config, 600, answer};
}

/// Through the first-order transition of SU(3) in four dimensions, from any start. The answer is that of one
/// long multicanonical run, which averages the sign directly.
KnownPoint draw_nuclear_transition(Stream& stream) {
  static const Json kMatter = {
      {"model", "strong-coupling"}, {"group", "SU(3)"}, {"lattice", {6, 6, 4, 4}}, {"mass", 0.1}};
  static const std::vector<PointResult> kScan = [] {
    Json config = kMatter;
    config.update({{"sampling", "multicanonical"},
                   {"mu", {{"from", 0.55}, {"to", 0.78}, {"step", 0.005}}},
                   {"chains", 2},
                   {"sweeps", 200'000},
                   {"seed", 1}});
    return run(Config::parse(config.dump())).points;
  }();
  const PointResult& known = kScan[stream.below(static_cast<int>(kScan.size()))];
  Json config = kMatter;
  config.update({{"mu", known.parameters.mu}, {"start", draw_one_of(stream, {"empty", "full", "mixed"})}});
  const bool is_multicanonical = stream.below(4) == 0;
  if (is_multicanonical) config["sampling"] = "multicanonical";
  return {config, is_multicanonical ? 20'000U : 10'000U, values_of(known)};
}

/// Around the crossover of two flavours, where a long run can still average the sign.
KnownPoint draw_two_flavours(Stream& stream) {
  const Json config = {{"model", "continuous-time"},
                       {"group", "SU(3)"},
                       {"flavours", 2},
                       {"lattice", {6, 4, 4}},
                       {"temperature", between(stream, 0.95, 1.05)},
                       {"mass", draw_one_of(stream, {0.05, 0.1, 0.2})},
                       {"mu", between(stream, 0.4, 0.7)},
                       {"mu_isospin", between(stream, 0, 0.4)}};
  const PointResult direct = sample(config, 40'000, stream() >> 32);
  return {config, 10'000, direct.diagnostics.empty() ? values_of(direct) : Expectations()};
}

/// No solver knows Z_abs. But on a long strip of heavy quarks Δf is that of a short one, whose sign is
/// resolved.
void add_delta_f(KnownPoint& known, Stream& stream) {
  Json shorter = known.config;
  if (shorter["lattice"].size() > 2 || shorter["lattice"][0] < 128 || shorter["mass"] < 0.5) return;
  shorter["lattice"][0] = shorter["model"] == "qed" ? 16 : 32;
  const PointResult direct = sample(shorter, 3000, stream() >> 32);
  const Estimate& sign = direct.observables.at("sign");
  if (direct.diagnostics.empty() && sign.error < 0.05 * sign.mean.value())
    known.answer["delta_f"] = values_of(direct).at("delta_f");
}

struct Family {
  const char* name;
  KnownPoint (*draw)(Stream&);
  int in_twenty_rounds;
};
constexpr std::array<Family, 7> kFamilies = {{{"free fermions", draw_free_fermions, 260},
                                              {"multicanonical", draw_multicanonical, 40},
                                              {"zero-link strips", draw_zero_link_strip, 120},
                                              {"SU(3) strips", draw_baryon_strip, 60},
                                              {"determinant", draw_beside_determinant, 20},
                                              {"nuclear transition", draw_nuclear_transition, 40},
                                              {"two flavours", draw_two_flavours, 12}}};

/// The values that rest on a series, and that no diagnostic names.
struct SeriesPulls {
  int points = 0;
  int by_series = 0;
  int directly = 0;
  int values = 0;
  double squares = 0;
  double largest = 0;
  double least_log_sign = 0;

  void add(const KnownPoint& known, const PointResult& result) {
    const bool is_series = result.expansion && result.expansion->way != "direct" &&
                           result.expansion->observables.contains("log_sign") &&
                           result.expansion->observables.at("log_sign").truncation > 0;
    bool is_served = false;
    for (const std::string name :
         {"condensate", "susceptibility", "baryon_density", "plaquette", "delta_f"}) {
      const auto names_it = [&](const Diagnostic& doubt) { return internal::is_in_doubt(doubt, name); };
      if (!known.answer.contains(name) || !result.observables.contains(name) ||
          std::any_of(result.diagnostics.begin(), result.diagnostics.end(), names_it))
        continue;
      const Estimate& found = result.observables.at(name);
      const Expected answer = known.answer.at(name);
      const double pull =
          (found.mean.value() - answer.value) / std::max(std::hypot(found.error.value(), answer.error), 1e-7);
      EXPECT_LE(std::abs(pull), 5) << name << " in " << known.config << " with " << known.sweeps << " sweeps";
      is_served = true;
      largest = std::max(largest, std::abs(pull));
      if (!is_series || found.is_bound || found.error == 0) continue;
      ++values;
      squares += pull * pull;
    }
    ++points;
    (is_series ? by_series : directly) += is_served ? 1 : 0;
    if (is_served)
      least_log_sign = std::min(least_log_sign, result.observables.at("log_sign").mean.value_or(0));
  }

  [[nodiscard]] double spread() const { return std::sqrt(squares / std::max(values, 1)); }

  void print(const char* title) const {
    std::cout << fmt::format(
                     "{}: {} points, of which a series serves {} and the direct average {}, down to a sign "
                     "of 1e{:.0f}; "
                     "{} continued values with the rms pull {:.2f}; the largest of all is {:.1f}\n",
                     title, points, by_series, directly, least_log_sign / std::log(10), values, spread(),
                     largest)
              << std::flush;
  }
};

SeriesPulls calibrate_expansion(int rounds) {
  const char* const chosen = std::getenv("MDP_CALIBRATION_SEED");
  const char* const only = std::getenv("MDP_CALIBRATION_KIND");
  SeriesPulls of_all;
  for (const Family& family : kFamilies) {
    if (only != nullptr && !std::string_view(family.name).starts_with(only)) continue;
    // Its answer takes longer than a whole round.
    if (family.draw == draw_nuclear_transition && rounds == 1) continue;
    SeriesPulls own;
    for (int run = 0; run < rounds * family.in_twenty_rounds / 20; ++run) {
      Stream stream(chosen == nullptr ? 1 : std::stoull(chosen), family.name, run);
      KnownPoint known = family.draw(stream);
      add_delta_f(known, stream);
      known.config.update({{"sign_method", "expansion"}, {"chains", 2}, {"seed", stream() >> 32}});
      if (!known.config.contains("sampling")) known.config["thermalization"] = known.sweeps / 4;
      const PointResult result = sample(known.config, known.sweeps, known.config["seed"]);
      for (SeriesPulls* pulls : {&own, &of_all}) pulls->add(known, result);
    }
    own.print(family.name);
  }
  of_all.print("all");
  return of_all;
}

// So few points fix the rms only roughly, since the values of one point go together.
TEST(ExpansionCalibration, HoldsOnAFewPoints) {
  const SeriesPulls pulls = calibrate_expansion(1);
  EXPECT_GE(pulls.by_series, 5);
  EXPECT_LE(pulls.spread(), 1.6);
}

TEST(LongExpansionCalibration, HoldsOnFiveHundredPoints) {
  const SeriesPulls pulls = calibrate_expansion(20);
  EXPECT_GE(pulls.by_series, 100);
  EXPECT_GE(pulls.spread(), 0.7);
  EXPECT_LE(pulls.spread(), 1.2);
}

}  // namespace
}  // namespace mdp::test
