#include "models/qcd/strip_solver/trace.hpp"

#include <bit>
#include <cmath>

#include "models/qcd/strip_solver/matrix.hpp"

namespace mdp::internal::qcd::transfer {
namespace {

/// a W b, where W holds the weights of the plaquettes between two slices.
MatrixSeries joined(const MatrixSeries& a, const Eigen::VectorXd& weights, const MatrixSeries& b) {
  MatrixSeries product{std::vector<Eigen::MatrixXd>(a.parts.size()), a.log_scale + b.log_scale};
  for (Eigen::MatrixXd& part : product.parts) part.setZero(weights.size(), weights.size());
  Eigen::MatrixXd weighted;
  for (const auto& [left, right, result] : kPartProducts) {
    if (result >= std::ssize(a.parts)) break;
    weighted = weights.asDiagonal() * b.parts[right];
    product.parts[result].noalias() += a.parts[left] * weighted;
  }
  if (const double largest = product.parts[kValue].cwiseAbs().maxCoeff(); largest > 0) {
    for (Eigen::MatrixXd& part : product.parts) part /= largest;
    product.log_scale += std::log(largest);
  }
  return product;
}

/// F W F … W F with at least 2 factors F, by repeated squaring.
MatrixSeries run_of(const MatrixSeries& slice, const Eigen::VectorXd& weights, unsigned slices) {
  MatrixSeries run;
  for (unsigned bit = std::bit_floor(slices) / 2; bit > 0; bit /= 2) {
    const MatrixSeries& half = run.parts.empty() ? slice : run;
    run = joined(half, weights, half);
    if ((slices & bit) != 0) run = joined(run, weights, slice);
  }
  return run;
}

/// tr(W X W X) for half a strip X. Every W has the same derivative by β, so that of the first serves for all.
Trace closed(const MatrixSeries& half, const Eigen::VectorXd& weights, const Eigen::VectorXd& slopes,
             int length) {
  Trace trace;
  trace.log_scale = 2 * half.log_scale;
  Eigen::MatrixXd back;
  for (int part = 0; part < std::ssize(half.parts); ++part) {
    back = half.parts[part].transpose();
    for (const auto& [left, right, result] : kPartProducts) {
      if (right != part || result >= std::ssize(half.parts)) continue;
      for (int j = 0; j < weights.size(); ++j) {
        const auto there_and_back = half.parts[left].col(j).cwiseProduct(back.col(j));
        trace.z.parts[result] += weights[j] * there_and_back.dot(weights);
        if (result != kValue) continue;
        trace.by_beta += length * weights[j] * there_and_back.dot(slopes);
        trace.absolute += weights[j] * there_and_back.cwiseAbs().dot(weights);
      }
    }
  }
  return trace;
}

Trace sector_trace(const Strip& strip, int sector, const std::vector<State>& states,
                   const Frequencies& frequencies) {
  Eigen::VectorXd weights(states.size());
  Eigen::VectorXd slopes(states.size());
  for (int i = 0; i < weights.size(); ++i) {
    weights[i] = states[i].weight;
    slopes[i] = states[i].slope;
  }
  MatrixSeries half = quark_matrix(strip, sector, states, frequencies);
  if (strip.length > 2) half = run_of(half, weights, strip.length / 2);
  Trace trace = closed(half, weights, slopes, strip.length);

  // det(2m + D) = (h e^μ)^(2NL) det(1 − b e^(−μL) T^L), with the hopping h, μ and boundary b along the strip.
  const int quarks = strip.group.colours * sector;
  const int sign = quarks % 2 == 0 ? 1 : -strip.along.boundary;
  const int hops = strip.length * (strip.group.colours * kVacuumSector - quarks);
  Series factor = Series::exponential(sign, strip.circle_is_time ? 0 : hops);
  if (const double angle = hops * strip.along.mu_imaginary; strip.along.mu_imaginary != 0) {
    // Z is even in μ, so its first derivative is imaginary, and stands in place of the real part.
    factor.parts[kValue] *= std::cos(angle);
    factor.parts[kMu] *= std::sin(angle);
    factor.parts[kMuSquared] *= std::cos(angle);
  }
  trace.z = trace.z * factor;
  trace.by_beta *= factor.parts[kValue];
  trace.log_scale += hops * strip.along.mu;
  return trace;
}

}  // namespace

Trace trace_over(const Strip& strip, const Basis& basis) {
  const Frequencies frequencies(basis);
  const auto states = build_states(basis, frequencies);
  std::vector<Trace> sectors;
  for (int sector = 0; sector < kSectors; ++sector) {
    if (!states[sector].empty()) sectors.push_back(sector_trace(strip, sector, states[sector], frequencies));
  }
  Trace sum;
  sum.log_scale = sectors.front().log_scale;
  for (const Trace& sector : sectors) sum.log_scale = std::max(sum.log_scale, sector.log_scale);
  for (const Trace& sector : sectors) {
    const double factor = std::exp(sector.log_scale - sum.log_scale);
    sum.z.add(factor, sector.z);
    sum.by_beta += factor * sector.by_beta;
    sum.absolute += factor * sector.absolute;
  }
  const int sites = 2 * strip.length;
  sum.log_scale += sites * (basis.log_plaquette + strip.group.colours * std::log(strip.along.hopping));
  return sum;
}

Cost cost_of(const Strip& strip, std::size_t states_in_a_sector) {
  const auto states = static_cast<double>(states_in_a_sector);
  const auto slices = static_cast<unsigned>(strip.length / 2);
  const int joins = static_cast<int>(std::bit_width(slices)) + std::popcount(slices) - 2;
  const int parts = parts_of(strip);
  // The slice, a run of slices and their product, as far as they are needed, and one matrix to work in.
  const int matrices = parts * (1 + std::min(joins, 2)) + 1;
  const auto products = std::count_if(kPartProducts.begin(), kPartProducts.end(),
                                      [&](const PartProduct& product) { return product.result < parts; });
  return {matrices * states * states * sizeof(double),
          joins * static_cast<double>(products) * states * states * states};
}

}  // namespace mdp::internal::qcd::transfer
