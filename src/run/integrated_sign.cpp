#include "run/integrated_sign.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "models/model.hpp"
#include "run/warnings.hpp"

namespace mdp::internal {
namespace {

/// The excess of Δf over the flux representation's.
Estimate integrate_rungs(const std::vector<Rung>& rungs, PointResult& point) {
  std::vector<MassLadder::Value> differences;
  double tau_int = 0;
  bool has_errors = true;
  for (const Rung& rung : rungs) {
    const Estimate& flux = rung.flux->observables.at("condensate_abs");
    const Estimate& zero_link = rung.zero_link->observables.at("condensate_abs");
    differences.push_back(
        {*flux.mean - *zero_link.mean, std::hypot(flux.error.value_or(0), zero_link.error.value_or(0))});
    tau_int = std::max({tau_int, flux.tau_int.value_or(0), zero_link.tau_int.value_or(0)});
    has_errors = has_errors && flux.error && zero_link.error;
  }
  const MassLadder::Integral integral =
      ladder_for(point.parameters).integrate(point.parameters.mass, differences);
  point.observables["delta_f_quadrature_error"] = {integral.quadrature_error, 0, tau_int};
  if (!has_errors) return {integral.mean, std::nullopt, std::nullopt};
  return {integral.mean, std::hypot(integral.statistical_error, integral.quadrature_error), tau_int};
}

void add_signs(const Estimate& excess, const Estimate& flux_delta_f, PointResult& point) {
  Estimate& delta_f = point.observables["delta_f"] = {};
  Estimate& log_sign = point.observables["log_sign"] = {};
  Estimate& sign = point.observables["sign"] = {};
  if (!flux_delta_f.error || !excess.error) {
    point.warnings.emplace_back(
        "The sign of the flux representation is not resolved, so neither is the zero-link sign. What is "
        "known is their ratio: delta_f_excess, which is a lower bound on delta_f.");
    return;
  }
  const auto volume = static_cast<double>(volume_of(point.parameters));
  delta_f = {*excess.mean + *flux_delta_f.mean, std::hypot(*excess.error, *flux_delta_f.error),
             excess.tau_int};
  log_sign = {-volume * *delta_f.mean, volume * *delta_f.error, excess.tau_int};
  const double value = std::exp(*log_sign.mean);
  if (!std::isnormal(value * (1 + *log_sign.error))) {
    point.warnings.emplace_back("The sign is beyond the range of a floating-point number; use log_sign.");
    return;
  }
  sign = {value, value * *log_sign.error, excess.tau_int};
  if (*log_sign.error > 0.5) {
    point.warnings.push_back(
        fmt::format("The sign is known only to a factor of {:.2g}, so its error is not symmetric; use "
                    "log_sign or delta_f.",
                    std::exp(*log_sign.error)));
  }
}

/// Passes on the warnings of the lowest rung that has any, and counts the rest.
void add_rung_warnings(const std::vector<Rung>& rungs, PointResult& point) {
  std::vector<const PointResult*> warned;
  for (const Rung& rung : rungs) {
    for (const PointResult* result : {rung.zero_link, rung.flux}) {
      if (!result->warnings.empty()) warned.push_back(result);
    }
  }
  if (warned.empty()) return;
  const PointResult& first = *warned.front();
  point.warnings.push_back(
      fmt::format("{} of the ladder's {} runs have warnings, such as {} at mass {:.3g}: {}", warned.size(),
                  2 * rungs.size(), first.parameters.representation, first.parameters.mass,
                  fmt::join(first.warnings, " ")));
}

}  // namespace

MassLadder ladder_for(const Parameters& point) {
  // Monomers take over from the zero-link loops near 2m = 2 in two dimensions, and near 5 and more abruptly
  // in four.
  const auto transverse = static_cast<int>(point.lattice.size()) - 1;
  return {2.0 * transverse, 24 * transverse};
}

void integrate_sign(const PointResult& flux, const std::vector<Rung>& rungs, PointResult& point) {
  // That the direct sign is lost is the reason for integrating.
  const auto is_unresolved = [](const std::string& warning) { return warning.starts_with(kUnresolvedSign); };
  std::erase_if(point.warnings, is_unresolved);
  for (const std::string& warning : flux.warnings) {
    if (!is_unresolved(warning)) point.warnings.push_back("In the flux run at this mass: " + warning);
  }
  point.observables["sign_direct"] = point.observables.at("sign");
  point.observables["sign_flux"] = flux.observables.at("sign");
  for (const char* name : {"condensate", "susceptibility", "plaquette", "loop_fraction"}) {
    point.observables[name] = flux.observables.at(name);
  }
  const Estimate excess = point.observables["delta_f_excess"] = integrate_rungs(rungs, point);
  add_signs(excess, flux.observables.at("delta_f"), point);
  add_rung_warnings(rungs, point);
}

}  // namespace mdp::internal
