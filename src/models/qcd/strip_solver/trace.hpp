#pragma once

#include "models/qcd/strip_solver/basis.hpp"
#include "models/qcd/strip_solver/series.hpp"
#include "models/qcd/strip_solver/strip.hpp"

namespace mdp::internal::qcd::transfer {

/// Z and its derivatives, all over exp(log_scale).
struct Trace {
  Series z;
  double by_beta = 0;
  double absolute = 0;  ///< the last sum that gives Z, without its signs
  double log_scale = 0;
};

/// The trace of the transfer matrix's power, summed over the sectors.
Trace trace_over(const Strip& strip, const Basis& basis);

/// What trace_over needs for its matrices, which at the limits is nearly all that it needs.
struct Cost {
  double bytes;
  double multiplications;
};
Cost cost_of(const Strip& strip, std::size_t states_in_a_sector);

}  // namespace mdp::internal::qcd::transfer
