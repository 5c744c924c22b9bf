#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string_view>
#include <utility>

#include "gauge/hmc/dirac_kernels.hpp"

namespace mdp::internal::hmc {

/// Throws the std::runtime_error that tells a user what to do.
[[noreturn]] void give_up_solving(double twice_mass, std::string_view cause);

/// Solves (M² + D†D) x = b in one precision.
template <class Real>
class ConjugateGradients {
 public:
  ConjugateGradients(const Torus& torus, const OddSites& odd, int colours, const DiracKernels<Real>& kernels)
      : hopping{odd, {torus, odd, kernels.lanes, single_steps(torus)}, Rows<Real>(odd.link_numbers(colours))},
        kernels_(kernels) {
    for (Rows<Real>* field : {&fields_.solution, &fields_.residual, &fields_.direction, &fields_.image})
      field->resize(odd.quark_numbers(colours));
  }

  /// Adds x to `solution`, once the square of its residual is that `share` of `norm`, which is |b|². Returns
  /// the iterations.
  std::uint64_t add_solution(double twice_mass, const QuarkField& source, double norm, double share,
                             QuarkField& solution) {
    constexpr std::uint64_t kMostIterations = 100'000;
    const double shift = twice_mass * twice_mass;
    const double length = std::sqrt(norm);  // by which it divides, to stay within the range of a float
    std::ranges::transform(source, fields_.residual.begin(),
                           [scale = 1 / length](double b) { return static_cast<Real>(scale * b); });
    std::ranges::fill(fields_.solution, 0);
    std::ranges::fill(fields_.direction, 0);
    double left = 1;
    double square = kernels_.turn(0, 0, shift, fields_);
    std::uint64_t done = 0;
    for (; !(left <= share); ++done) {
      if (!std::isfinite(left)) give_up_solving(twice_mass, "for its numbers overflowed");
      if (done == kMostIterations) give_up_solving(twice_mass, "within 100000 iterations");
      const double hopped = kernels_.hop_twice(hopping, fields_.direction, done % 2 == 0, fields_.image);
      const double step = left / (shift * square + hopped);
      const double before = std::exchange(left, kernels_.combine(-step, fields_.image, 1, fields_.residual));
      square = kernels_.turn(step, left / before, shift, fields_);
    }
    for (std::size_t i = 0; i < solution.size(); ++i) solution[i] += length * fields_.solution[i];
    return done;
  }

  Hopping<Real> hopping;

 private:
  DiracKernels<Real> kernels_;
  Krylov<Real> fields_;
};

}  // namespace mdp::internal::hmc
