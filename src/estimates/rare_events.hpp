#pragma once

#include <map>
#include <string>

#include "estimates/totals.hpp"
#include "series/formula.hpp"

// No run knows a mean better than to one rare event, even if it has seen none. So every error allows for one
// missed visit to a rare state. That takes two numbers: the observable's quantum, which is what the state
// changes it by, and the stay, which is the passes for which the state may last.
//
// Each sampler has one file, rare_events, with its stay, the quanta of its observables, and the warnings for
// where the allowance is not enough. Estimators know none of these.
namespace mdp::internal {

struct EstimateRules;

/// For a model that knows no better. It is from baryons on 2×8, whose kinks take that long to meet and
/// cancel.
inline constexpr double kUsualRareStay = 32;

/// What one missed visit would change an observable's mean by. `stay` is in sweeps, and `samples` may be
/// fewer than its sweeps.
double least_error_of(const DeclaredObservable& declared, double stay, double samples);

/// A stay in passes, as sweeps of that point.
double stay_in_sweeps(double passes, const Parameters& point);

/// Raises the quanta by the rules' due events, for a run at that point.
void add_due_events(const EstimateRules& rules, const Parameters& point, Declarations& declared);

/// A plain average feels the same events as the sign-weighted one of its name.
void share_quanta_with_plain_averages(Declarations& declared);

/// What a rare event changes a formula by; 0 if the chains lack one of its inputs.
double quantum_of(const Formula& formula, const Declarations& declared,
                  const std::map<std::string, double>& means);

}  // namespace mdp::internal
