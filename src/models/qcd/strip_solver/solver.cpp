#include "models/qcd/strip_solver/solver.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "core/measured_sizes.hpp"
#include "mdp/config.hpp"
#include "models/qcd/strip_solver/trace.hpp"
#include "quarks/exact/sums.hpp"

namespace mdp::internal::qcd {
namespace transfer {
namespace {

constexpr int kMostColours = 4;
constexpr int kLongestStrip = 256;
constexpr double kLargestCoupling = 1000;
constexpr double kMostBytes = 800e6;
constexpr double kMostMultiplications = 2e11;  // which take under a minute
/// For its Fourier coefficients, by N, as measured at the largest β.
constexpr std::array<double, kMostColours> kBytesPerState = {5e3, 10e3, 20e3, 50e3};
constexpr double kBytesPerQuarkTerm = 250;
constexpr double kQuarkTermsPerColour = 21;  // the quarks' step has 21^N terms

double bytes_for(const Strip& strip, std::size_t states) {
  return exact::kSmallTables + cost_of(strip, states).bytes +
         kBytesPerState.at(strip.group.colours - 1) * static_cast<double>(states) +
         kBytesPerQuarkTerm * std::pow(kQuarkTermsPerColour, strip.group.colours);
}

/// Nothing if it would take too much memory or time.
std::optional<Basis> affordable_basis(const Strip& strip, double cutoff) {
  if (strip.beta > kLargestCoupling) return std::nullopt;
  std::size_t states = 0;
  while (bytes_for(strip, states + 1) <= kMostBytes &&
         cost_of(strip, states + 1).multiplications <= kMostMultiplications)
    ++states;
  return choose_basis(strip.group, strip.beta, strip.length, cutoff, states);
}

/// Rounded down to two digits.
double largest_coupling(Strip strip, double cutoff) {
  const auto is_affordable = [&](double beta) {
    strip.beta = beta;
    return affordable_basis(strip, cutoff).has_value();
  };
  double digit = kLargestCoupling;
  while (!is_affordable(digit)) digit /= 10;  // β = 0 always is
  double largest = digit;
  for (const double step : {digit, digit / 10}) {
    while (is_affordable(largest + step)) largest += step;
  }
  return largest;
}

Strip checked_strip(const Parameters& point) {
  if (point.flavours > 1) {
    throw InputError(
        R"("flavours": got 2, but exact solves QCD for one flavour only; use run, or "model": "continuous-time")");
  }
  const std::vector<int>& lattice = point.lattice;
  if (lattice.size() != 2 || std::min(lattice[0], lattice[1]) != 2 ||
      std::max(lattice[0], lattice[1]) > kLongestStrip) {
    throw InputError(fmt::format(
        R"("lattice": got {}, but exact solves QCD on [2,L] and [L,2] only, with L at most {}; use run)",
        exact::lattice_text(point), kLongestStrip));
  }
  if (point.group.colours > kMostColours) {
    throw InputError(fmt::format(R"("group": got N = {}, but exact solves QCD for N at most {}; use run)",
                                 point.group.colours, kMostColours));
  }
  if (lattice[1] == 2 && baryon_angle(point) != 0)
    throw InputError(fmt::format(
        R"("lattice": got {}, but at an imaginary mu exact needs [2,L] with L from 4 on; use run)",
        exact::lattice_text(point)));
  return Strip(point);
}

Basis checked_basis(const Parameters& point, const Strip& strip, double cutoff) {
  if (std::optional<Basis> basis = affordable_basis(strip, cutoff)) return std::move(*basis);
  throw InputError(fmt::format(
      R"("beta": times "gauge_anisotropy" it is {:g}, but for {}U({}) on the lattice {} exact takes at most {:g}; use run)",
      strip.beta, point.group.special ? "S" : "", point.group.colours, exact::lattice_text(point),
      largest_coupling(strip, cutoff)));
}

std::size_t bytes_to_solve(const Parameters& point) {
  const Strip strip = checked_strip(point);
  return static_cast<std::size_t>(
      bytes_for(strip, checked_basis(point, strip, kCutoff).states[kVacuumSector]));
}

/// Without observables, but with the other solvers' diagnostic if Z is lost in rounding. Z is then set to 0.
PointResult checked_for_zero(const Parameters& point, Trace& trace) {
  exact::Sums sums{{std::abs(trace.z.parts[kValue])}, {trace.absolute}};
  PointResult result = exact::result_of(point, sums);
  result.observables.clear();
  if (sums.with_signs.value == 0) trace.z.parts[kValue] = 0;
  return result;
}

std::map<std::string, double> observables_of(const Parameters& point, const Strip& strip,
                                             const Trace& trace) {
  const double z = trace.z.parts[kValue];
  const auto mean = [&](Part part) { return trace.z.parts[part] / z; };
  const auto variance = [&](Part first, Part second) { return 2 * mean(second) - mean(first) * mean(first); };
  const double volume = 2 * strip.length;
  const double colours = strip.group.colours;
  const bool has_baryons = strip.group.special;
  std::map<std::string, double> values = {
      {"partition_function", z * std::exp(trace.log_scale)},
      {"log_partition_function", std::log(z) + trace.log_scale},
      {"condensate", mean(kMass) / volume},
      {"susceptibility", 2 * mean(kMassSquared) / volume},
      {"connected_susceptibility", variance(kMass, kMassSquared) / volume},
      {"baryon_density", has_baryons && point.mu != 0 ? mean(kMu) / (colours * volume) : 0},
      {"baryon_susceptibility", has_baryons ? variance(kMu, kMuSquared) / (colours * colours * volume) : 0},
      {"plaquette", trace.by_beta / (z * volume)}};
  values["plaquette_temporal"] = values.at("plaquette");
  if (baryon_angle(point) != 0) {
    values[kImaginaryDensity] = mean(kMu) / (colours * volume);
    values["baryon_susceptibility"] += 2 * volume * std::pow(values.at(kImaginaryDensity), 2);
  }
  if (strip.circle_is_time) values["polyakov_re"] = mean(kLoop) / strip.length * absorbed_mu_factor(point);
  return values;
}

PointResult solve_point(const Parameters& point) { return solve_with_cutoff(point, kCutoff); }

}  // namespace

PointResult solve_with_cutoff(const Parameters& point, double cutoff) {
  const Strip strip = checked_strip(point);
  Trace trace = trace_over(strip, checked_basis(point, strip, cutoff));
  PointResult result = checked_for_zero(point, trace);
  const bool is_zero = trace.z.parts[kValue] == 0;
  for (const auto& [name, value] : observables_of(point, strip, trace))
    result.observables[name] = is_zero && name != "partition_function" ? Estimate{} : exact::exactly(value);
  if (!asks_for(point, kPolyakov) || !strip.circle_is_time) return result;
  for (const int charge : {1, -1}) {
    Strip charged = strip;
    charged.loop_charge = charge;
    const Series z = trace_over(charged, checked_basis(point, strip, cutoff)).z;
    result.observables[charge > 0 ? "polyakov" : "antipolyakov"] =
        is_zero ? Estimate{}
                : exact::exactly(z.parts[kLoop] / z.parts[kValue] / strip.length *
                                 absorbed_mu_factor(point, charge));
  }
  return result;
}

}  // namespace transfer

ExactSolver solver() { return {transfer::bytes_to_solve, transfer::solve_point, 1e-9, 1e-7}; }

}  // namespace mdp::internal::qcd
