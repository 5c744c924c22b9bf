#pragma once

#include <array>
#include <functional>

#include "models/qcd/moves/ring.hpp"
#include "models/qcd/moves/surface.hpp"

namespace mdp::internal::qcd {

/// The Metropolis test of a box more or less all along the strip between two neighbouring lines around the
/// torus.
///
/// The links across the strip keep their quarks, and draw their invariant vectors blindly. Given those, the
/// two lines are independent, and the test is on the sums over all their states, which are then drawn from
/// their shares. So the quarks that bound the strip may come from monomers, dimers or baryons.
class StripChange {
 public:
  /// From the line of `lower` along one axis to the next line along another.
  struct Strip {
    Site lower;
    int along;
    int across;
    int boxes;
  };

  struct Options {
    bool was_drawn_by_flux = false;  ///< by one of its faces from PlaquetteChoice::draw, not blindly
    bool keeps_monomers = false;     ///< each where it is; the mass then plays no part
    /// Makes a further change to the flux on the two lines, or with false undoes it.
    std::function<void(bool)> change_more = {};
  };

  explicit StripChange(System& system);

  /// Returns whether it was accepted.
  bool update(const Strip& strip, const Options& options, Stream& stream);

 private:
  struct Side {
    std::vector<LinkUpdate> rungs;
    double log_of_rungs = 0;  // of their weights, over the probability of drawing their invariants
    std::array<RingSum, 2> lines;
  };

  void lay_out(const Strip& strip);
  /// At the present flux. The rungs' invariants are drawn if there is a stream.
  RingSum::Outcome weigh(Side& side, bool keeps_monomers, Stream* stream);
  /// Draws the lines' states, and returns the baryons that they add.
  int draw_links(Stream& stream);

  System& system_;
  QuarkWeights of_kept_monomers_;
  Surface surface_;
  std::array<Path, 2> paths_;
  Side old_;
  Side new_;
  std::vector<LinkUpdate> line_;
  std::vector<LinkUpdate> links_;
};

}  // namespace mdp::internal::qcd
