#include "quarks/baryons/line_sum.hpp"

#include <cmath>
#include <numeric>

#include "core/eigensystem.hpp"
#include "quarks/dimer_weights.hpp"

namespace mdp::internal {
namespace {

constexpr double kMostKnown = 1 << 16;
constexpr int kLongestUnscaled = 64;
constexpr double kUnknown = -1;

}  // namespace

LineSum::LineSum(int colours, int length, double mass, double gamma)
    : states_(colours + 1),
      quark_steps_(colours * length),
      log_gamma_(std::log(gamma)),
      tails_(static_cast<std::size_t>(length + 1) * states_),
      terms_(states_) {
  for (int spatial = 0; spatial <= colours; ++spatial) {
    for (int before = 0; before <= colours; ++before) {
      for (int after = 0; after <= colours; ++after) {
        sites_.push_back(log_site_weight(colours, colours - spatial - before - after, mass) +
                         (log_link_weight(colours, before, gamma) + log_link_weight(colours, after, gamma)) /
                             2);
      }
    }
  }
  // First the largest weight of a site without spatial dimers becomes 1, and then that of a line of them.
  const double largest =
      *std::max_element(sites_.begin(), sites_.begin() + std::ptrdiff_t{states_} * states_);
  for (double& weight : sites_) weight = std::exp(weight - largest);
  // The trace of a long line would overflow, so the transfer matrix's largest eigenvalue is taken out first.
  double log_eigenvalue = 0;
  if (length > kLongestUnscaled) {
    const Eigen::Map<const Eigen::MatrixXd> transfer(sites_.data(), states_, states_);
    log_eigenvalue = std::log(Eigensystem(transfer).values.cwiseAbs().maxCoeff());
    for (double& weight : sites_) weight *= std::exp(-log_eigenvalue);
  }
  const double log_rest = std::log(trace(std::vector<int>(length)));
  for (double& weight : sites_) weight *= std::exp(-log_rest / length);
  log_static_weight_ = length * (largest + log_eigenvalue) + log_rest;
  if (const double count = std::pow(states_, length); count <= kMostKnown)
    knowable_ = static_cast<std::size_t>(count);
}

double LineSum::close_with(std::span<const int> spatial, int closing, std::uint64_t frozen) {
  const int length = static_cast<int>(spatial.size());
  for (int k = 0; k < states_; ++k) tails_[length * states_ + k] = k == closing ? 1 : 0;
  for (int t = length - 1; t >= 0; --t) {
    if (frozen != 0 && (frozen >> t & 1) != 0) std::fill_n(&tails_[(t + 1) * states_ + 1], states_ - 1, 0);
    for (int before = 0; before < states_; ++before) {
      double sum = 0;
      for (int after = 0; after < states_; ++after)
        sum += site(spatial[t], before, after) * tails_[(t + 1) * states_ + after];
      tails_[t * states_ + before] = sum;
    }
  }
  return tails_[closing];
}

double LineSum::trace(std::span<const int> spatial, std::uint64_t frozen) {
  const int most = states_ - 1 - std::max(spatial.front(), spatial.back());
  for (int closing = 0; closing < states_; ++closing)
    terms_[closing] = closing <= most ? close_with(spatial, closing, frozen) : 0;
  return std::accumulate(terms_.begin(), terms_.end(), 0.0);
}

double LineSum::weight(std::span<const int> spatial) {
  std::size_t code = 0;
  for (const int dimers : spatial) {
    if (dimers >= states_) return 0;
    code = code * states_ + dimers;
  }
  if (knowable_ == 0) return trace(spatial);
  if (known_.empty()) known_.assign(knowable_, kUnknown);
  if (known_[code] == kUnknown) known_[code] = trace(spatial);
  return known_[code];
}

void LineSum::draw(std::span<const int> spatial, std::span<int> temporal, Stream& stream,
                   std::uint64_t frozen) {
  trace(spatial, frozen);
  int before = stream.draw_index(terms_);
  close_with(spatial, before, frozen);
  for (int t = 0; t < static_cast<int>(spatial.size()); ++t) {
    for (int after = 0; after < states_; ++after)
      terms_[after] = site(spatial[t], before, after) * tails_[(t + 1) * states_ + after];
    before = temporal[t] = stream.draw_index(terms_);
  }
}

}  // namespace mdp::internal
