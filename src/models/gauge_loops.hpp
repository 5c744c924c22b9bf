#pragma once

#include <vector>

#include "gauge/matrix_field.hpp"
#include "lattice/torus.hpp"
#include "mdp/parameters.hpp"
#include "models/measurements.hpp"
#include "models/model.hpp"
#include "random/stream.hpp"

namespace mdp::internal {

/// The observables of pure gauge theory: Wilson loops, their Creutz ratios, and the Polyakov loop.
class GaugeLoops {
 public:
  GaugeLoops(const Torus& torus, const Parameters& parameters, Measurements& record);

  /// The longest side that is measured: the one asked for, or the longest that does not close around the
  /// torus.
  static int size_for(const Parameters& parameters);
  static std::vector<Formula> creutz_ratios(const Parameters& parameters);

  void measure(const MatrixField& links, Stream& stream);

 private:
  struct Rectangle {
    int r;
    int t;
    Observable* loop;
  };

  const Torus& torus_;
  std::vector<Site> sites_;
  Group group_;
  int size_;
  std::vector<Rectangle> rectangles_;
  Observable& polyakov_;
  Observable* modulus_;
};

}  // namespace mdp::internal
