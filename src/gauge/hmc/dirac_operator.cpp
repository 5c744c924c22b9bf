#include "gauge/hmc/dirac_operator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "core/shared_geometry.hpp"

namespace mdp::internal::hmc {
namespace {

// A residual r leaves an error of at most |r|/M in D A⁻¹ source, and of its square in source† A⁻¹ source. So
// the tolerances, which are relative to the source, are these times M where M < 1.
constexpr double kTolerance = 1e-7;
/// Rounding changes a solution by up to its tolerance, so this also limits how far a trajectory is from
/// reversible. Beyond that many components it falls as their root, so that the error of the energy does not
/// grow.
constexpr double kForceTolerance = 1e-4;
constexpr double kManyComponents = 1e5;

/// Single precision leaves a relative residual of up to 10⁻⁷ times the condition number, so it serves up to
/// the first of these. A run of its iterations ends at the second, and large masses would overflow.
constexpr double kWorstSingleCondition = 2e5;
constexpr double kFinestSingleResidual = 1e-6;
constexpr double kHeaviestSingleMass = 1e4;
constexpr int kMostCorrections = 10;

}  // namespace

void give_up_solving(double twice_mass, std::string_view cause) {
  throw std::runtime_error(fmt::format(
      R"(the solver of the Dirac equation did not converge at "mass": {}, {}. Saved checkpoints are unharmed. )"
      R"(Use a larger mass, or "representation": "flux", which takes any)",
      twice_mass / 2, cause));
}

DiracOperator::DiracOperator(const Torus& torus, const Action& action)
    : odd_(shared_geometry<OddSites>(torus.extents())),
      colours_(action.group.colours),
      largest_eigenvalue_(2 * (torus.time_axis() + action.gamma)),
      kernels_(staggered_kernels_for(colours_)),
      in_double_(torus, *odd_, colours_, kernels_.in_double),
      in_single_(torus, *odd_, colours_, kernels_.in_single),
      residual_(field()) {}

void DiracOperator::improve(double twice_mass, const QuarkField& residual, double norm, double goal,
                            QuarkField& solution) {
  if (norm <= goal) return;
  if (std::pow(largest_eigenvalue_ / twice_mass, 2) > kWorstSingleCondition ||
      twice_mass > kHeaviestSingleMass) {
    iterations_ += in_double_.add_solution(twice_mass, residual, norm, goal / norm, solution);
    return;
  }
  if (!std::exchange(is_rounded_, true)) {
    std::ranges::transform(hopping().hops, in_single_.hopping.hops.begin(),
                           [](double number) { return static_cast<float>(number); });
  }
  const double share = std::max(goal / norm, kFinestSingleResidual * kFinestSingleResidual);
  iterations_ += in_single_.add_solution(twice_mass, residual, norm, share, solution);
}

double DiracOperator::solve(double twice_mass, const QuarkField& source, QuarkField& solution) {
  std::ranges::fill(solution, 0);
  double norm = combine(1, source, 0, residual_);
  const double goal = norm * std::pow(kTolerance * std::min(twice_mass, 1.0), 2);
  for (int corrections = 0; corrections <= kMostCorrections; ++corrections) {
    improve(twice_mass, residual_, norm, goal, solution);
    // The recursion's own residual goes on falling when rounding has long stopped the true one.
    combine(twice_mass * twice_mass, solution, 0, residual_);
    kernels_.in_double.hop_twice(hopping(), solution, false, residual_);
    norm = combine(1, source, -1, residual_);
    // The second term cancels the first order of the solution's error.
    if (norm <= 2 * goal) return overlap(source, solution) + overlap(residual_, solution);
  }
  give_up_solving(twice_mass, "for rounding errors exceed the residual that it needs");
}

void DiracOperator::solve_roughly(double twice_mass, const QuarkField& source, QuarkField& solution) {
  std::ranges::fill(solution, 0);
  const double norm = overlap(source, source);
  const auto components = static_cast<double>(odd_->sites.size() * colours_);
  const double share =
      std::pow(kForceTolerance * std::min(twice_mass, 1.0), 2) * std::min(kManyComponents / components, 1.0);
  improve(twice_mass, source, norm, share * norm, solution);
}

}  // namespace mdp::internal::hmc
