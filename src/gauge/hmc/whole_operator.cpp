#include "gauge/hmc/whole_operator.hpp"

#include <cmath>

namespace mdp::internal::hmc {
namespace {

HopFactors times(double factor, HopFactors factors) {
  for (double& own : factors) own *= factor;
  return factors;
}

}  // namespace

WholeOperator::WholeOperator(DiracOperator& dirac, double twice_mass, double mu)
    : dirac_(dirac), twice_mass_(twice_mass), mu_(mu), factors_{kPlainHops, kPlainHops} {
  const Direction later = dirac.odd().directions - 2;
  factors_[0][later] = factors_[1][opposite(later)] = std::exp(mu);
  factors_[0][opposite(later)] = factors_[1][later] = std::exp(-mu);
}

// With D₊ and D₋ for the hops at μ and at −μ, M has D₊ below its diagonal and −D₋† above it.
void WholeOperator::apply(int sense, const WholeField& in, WholeField& out) const {
  combine(twice_mass_, in, 0, out);
  dirac_.add_plain(in[0], out[1], times(sense, factors(sense)));
  dirac_.add_adjoint(in[1], out[0], times(-sense, factors(-sense)));
}

void WholeOperator::apply_derivative(int order, const WholeField& in, WholeField& out) const {
  const double of_inverse = order % 2 == 0 ? 1 : -1;  // the factor that the derivatives give to exp(−μ)
  const auto slopes = [of_inverse, later = dirac_.odd().directions - 2](const HopFactors& own) {
    HopFactors in_time{};
    in_time[later] = own[later];
    in_time[opposite(later)] = of_inverse * own[opposite(later)];
    return in_time;
  };
  combine(0, in, 0, out);
  dirac_.add_plain(in[0], out[1], slopes(factors(1)));
  dirac_.add_adjoint(in[1], out[0], times(-of_inverse, slopes(factors(-1))));
}

// The residual of each shifted system stays a multiple of that of the first.
void WholeOperator::solve_shifted(const WholeField& source, std::span<const double> shifts, double tolerance,
                                  std::vector<WholeField>& solutions) const {
  constexpr std::uint64_t kMostIterations = 100'000;
  solutions.assign(shifts.size(), field());
  std::vector<WholeField> directions(shifts.size(), source);
  std::vector<double> multiples(shifts.size(), 1);
  std::vector<double> earlier_multiples = multiples;
  WholeField residual = source;
  WholeField half = source;
  WholeField image = source;
  double left = overlap(source, source);
  const double goal = tolerance * tolerance * left;
  double step = 1;
  double memory = 0;
  std::uint64_t done = 0;
  for (std::size_t open = shifts.size(); !(left <= goal); ++done) {
    if (!std::isfinite(left)) give_up_solving(twice_mass_, "for its numbers overflowed");
    if (done == kMostIterations) give_up_solving(twice_mass_, "within 100000 iterations");
    apply(directions[0], half);
    apply_adjoint(half, image);
    combine(shifts[0], directions[0], 1, image);
    const double earlier_step = std::exchange(step, left / overlap(directions[0], image));
    const double before = std::exchange(left, combine(-step, image, 1, residual));
    const double earlier_memory = std::exchange(memory, left / before);
    for (std::size_t k = 0; k < open; ++k) {
      const double ratio =
          1 / (1 + step * (shifts[k] - shifts[0]) +
               step * earlier_memory / earlier_step * (1 - multiples[k] / earlier_multiples[k]));
      earlier_multiples[k] = std::exchange(multiples[k], ratio * multiples[k]);
      combine(step * ratio, directions[k], 1, solutions[k]);
      combine(multiples[k], residual, memory * ratio * ratio, directions[k]);
    }
    while (open > 1 && multiples[open - 1] * multiples[open - 1] * left <= goal) --open;
  }
  dirac_.count_iterations(done);
}

WholeField WholeOperator::solve(const WholeField& source) const {
  constexpr double kResidual = 1e-9;
  WholeField prepared = source;
  apply_adjoint(source, prepared);
  if (mu_ != 0) {
    std::vector<WholeField> solutions;
    solve_shifted(prepared, std::array{0.0}, kResidual, solutions);
    return std::move(solutions.front());
  }
  // M†M then joins no even site to an odd one, and the faster solver serves.
  WholeField solution = source;
  dirac_.solve(twice_mass_, prepared[0], solution[0]);
  dirac_.add_plain(solution[0], solution[1], times(-1, kPlainHops));
  dirac_.combine(0, source[1], 1 / twice_mass_, solution[1]);
  return solution;
}

}  // namespace mdp::internal::hmc
