#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/stream.hpp"

namespace mdp::internal {

/// The sum over the monomers and temporal dimers of one line around the time axis, given the number of
/// spatial dimers at each of its sites. It is the trace of a product of transfer matrices.
class LineSum {
 public:
  LineSum(int colours, int length, double mass, double gamma);

  /// Over that of a line without spatial dimers.
  double weight(std::span<const int> spatial);
  /// The same if the links whose bits are in `frozen` can hold no dimers. Bit t is the link after site t.
  double trace(std::span<const int> spatial, std::uint64_t frozen = 0);
  /// ln of the weight of that line.
  [[nodiscard]] double log_static_weight() const { return log_static_weight_; }

  /// ln of the weight of a static baryon over that. Its quarks have that chemical potential.
  [[nodiscard]] double log_baryon_weight(double mu) const {
    return log_static_baryon(mu) - log_static_weight_;
  }
  /// ln of the baryon's own weight.
  [[nodiscard]] double log_static_baryon(double mu) const { return quark_steps_ * (log_gamma_ + mu); }

  /// Draws the dimers from each site to the next, where the weight is not 0.
  void draw(std::span<const int> spatial, std::span<int> temporal, Stream& stream, std::uint64_t frozen = 0);

  /// The symmetric weight of a site with its two half links, and `before` and `after` dimers on them.
  [[nodiscard]] double site(int spatial, int before, int after) const {
    return sites_[(spatial * states_ + before) * states_ + after];
  }

 private:
  /// Fills tails_ for that many dimers from the last site to the first, and returns their term of the trace.
  double close_with(std::span<const int> spatial, int closing, std::uint64_t frozen);

  int states_;  // of a link: N + 1
  double quark_steps_;
  double log_gamma_;
  std::vector<double> sites_;
  std::vector<double> tails_;  // [t][k]: the weight of the sites from t on, with k dimers before site t
  std::vector<double> terms_;
  std::size_t knowable_ = 0;   // the number of weights, if they are few enough to keep
  std::vector<double> known_;  // those met so far
  double log_static_weight_ = 0;
};

}  // namespace mdp::internal
