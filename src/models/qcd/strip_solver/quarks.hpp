#pragma once

#include <vector>

#include "models/qcd/strip_solver/fourier.hpp"
#include "models/qcd/strip_solver/series.hpp"
#include "models/qcd/strip_solver/strip.hpp"

namespace mdp::internal::qcd::transfer {

/// The quarks' step from one slice to the next, in a sector's FockSpace and in the gauge of State.
/// The Dirac equation takes (ψ_s, ψ_(s−1)) to (ψ_(s+1), ψ_s) by T = [[B, 1], [1, 0]], where B is the Dirac
/// operator of the circle times (−1)^x, over the hopping along the strip. This is T's exterior power.
struct QuarkStep {
  struct Image {
    int component;
    Series value;
  };
  struct Harmonic {
    int frequency;
    std::vector<Image> images;
  };

  std::vector<std::vector<Harmonic>> columns;  ///< for each component
  double log_scale;                            ///< of a factor that the values leave out
};

QuarkStep quark_step(const Strip& strip, int sector, const Frequencies& frequencies);

}  // namespace mdp::internal::qcd::transfer
