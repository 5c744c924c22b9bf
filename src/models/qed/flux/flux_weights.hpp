#pragma once

#include <vector>

namespace mdp::internal::qed {

/// I_p(β)/I_0(β), the weight of a flux p on a plaquette. It is tabulated until it underflows to 0, so a flux
/// that a chain holds, and any that a local move proposes from there, lie within the table.
class FluxWeights {
 public:
  explicit FluxWeights(double beta);

  /// Beyond the table, the weight is 0.
  [[nodiscard]] bool covers(int flux) const { return -centre_ <= flux && flux <= centre_; }
  [[nodiscard]] double weight(int flux) const { return weights_[flux + centre_]; }
  [[nodiscard]] double log_weight(int flux) const { return logs_[flux + centre_]; }
  /// I_p′/I_0, the weight with Re U_p inserted.
  [[nodiscard]] double derivative(int flux) const { return (weight(flux - 1) + weight(flux + 1)) / 2; }
  /// I_p′/I_p, for a flux that has weight.
  [[nodiscard]] double plaquette(int flux) const { return derivative(flux) / weight(flux); }
  /// A change of flux that a cube accepts often enough.
  [[nodiscard]] int longest_step() const { return longest_step_; }

 private:
  int longest_step_;
  int centre_;
  std::vector<double> weights_;
  std::vector<double> logs_;
};

}  // namespace mdp::internal::qed
