#include "gauge/hmc/dirac_operator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "core/shared_geometry.hpp"
#include "core/staggered_phases.hpp"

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

constexpr int kMostIterations = 100'000;
constexpr int kMostRestarts = 3;

[[noreturn]] void give_up(double twice_mass, std::string_view cause) {
  throw std::runtime_error(fmt::format(
      R"(the solver of the Dirac equation did not converge at "mass": {}, {}. Saved checkpoints are unharmed. )"
      R"(Use a larger mass, or "representation": "flux", which takes any)",
      twice_mass / 2, cause));
}

}  // namespace

DiracOperator::DiracOperator(const Torus& torus, const Action& action)
    : torus_(torus),
      odd_(shared_geometry<OddSites>(torus.extents())),
      colours_(action.group.colours),
      kernels_(dirac_kernels_for(colours_)),
      factors_(odd_->neighbours.size()),
      hops_(odd_->packed_links(colours_)),
      residual_(field()),
      direction_(field()),
      image_(field()) {
  const StaggeredPhases phases(torus, action.antiperiodic);
  for (std::size_t place = 0; place < odd_->sites.size(); ++place) {
    for (Direction direction = 0; direction < torus.directions(); ++direction) {
      factors_[odd_->entry(place, direction)] = phases.step_sign(odd_->sites[place], direction) *
                                                (axis_of(direction) == torus.time_axis() ? action.gamma : 1);
    }
  }
}

double DiracOperator::start(const QuarkField& source, QuarkField& solution) {
  std::fill(solution.begin(), solution.end(), 0.0);
  return kernels_.combine(1, source, 0, residual_);
}

void DiracOperator::iterate(double twice_mass, double goal, QuarkField& solution) {
  double norm = kernels_.combine(1, residual_, 0, direction_);
  for (int done = 0; !(norm <= goal); ++done, ++iterations_) {
    if (!std::isfinite(norm)) give_up(twice_mass, "for its numbers overflowed");
    if (done == kMostIterations) give_up(twice_mass, fmt::format("within {} iterations", kMostIterations));
    const double step = norm / kernels_.apply(*odd_, hops_, twice_mass * twice_mass, direction_, image_);
    kernels_.combine(step, direction_, 1, solution);
    const double before = std::exchange(norm, kernels_.combine(-step, image_, 1, residual_));
    kernels_.combine(1, residual_, norm / before, direction_);
  }
}

void DiracOperator::solve(double twice_mass, const QuarkField& source, QuarkField& solution) {
  const double goal = start(source, solution) * std::pow(kTolerance * std::min(twice_mass, 1.0), 2);
  for (int restarts = 0; restarts <= kMostRestarts; ++restarts) {
    iterate(twice_mass, goal, solution);
    // The recursion's own residual goes on falling when rounding has long stopped the true one.
    kernels_.apply(*odd_, hops_, twice_mass * twice_mass, solution, residual_);
    if (kernels_.combine(1, source, -1, residual_) <= 2 * goal) return;
  }
  give_up(twice_mass, "for rounding errors exceed the residual that it needs");
}

void DiracOperator::solve_roughly(double twice_mass, const QuarkField& source, QuarkField& solution) {
  const double goal = start(source, solution) * std::pow(kForceTolerance * std::min(twice_mass, 1.0), 2);
  iterate(twice_mass, goal * std::min(kManyComponents / static_cast<double>(components()), 1.0), solution);
}

}  // namespace mdp::internal::hmc
