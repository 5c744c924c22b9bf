#pragma once

#include <string>

#include "run/chain_plan.hpp"

// Thermalization has a least number of sweeps, which no `seconds` shortens, so it may swallow a run.
namespace mdp::internal {

/// The point's seconds that thermalization will take in all, if those are many and it outlasts the measuring.
/// Otherwise, and until the pace is known, 0.
double slow_thermalization(const ChainPlan& plan, const ChainProgress& progress);

/// Sentences on those seconds, with the model's advice.
std::string describe_slow_thermalization(const ChainPlan& plan, double seconds);

/// Such as "5 min".
std::string duration_text(double seconds);

}  // namespace mdp::internal
