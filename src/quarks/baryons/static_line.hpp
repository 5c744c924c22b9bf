#pragma once

#include <array>
#include <optional>
#include <vector>

#include "chain/move.hpp"
#include "core/stream.hpp"
#include "core/torus.hpp"
#include "quarks/baryons/baryon_loops.hpp"
#include "quarks/baryons/line_sum.hpp"
#include "quarks/covering.hpp"
#include "quarks/loop.hpp"

namespace mdp::internal {

/// A heatbath for a line around the time axis that no spatial dimer or hop touches. Such a line is a baryon,
/// an antibaryon, or any of the states of monomers and temporal dimers, whose sum is a LineSum. The set of
/// these states does not depend on which one the line is in, so drawing from it keeps detailed balance. The
/// baryonic worm alone would have to wait for a line of full links.
class StaticLine {
 public:
  /// Of the baryon numbers −1, 0 and 1.
  using Weights = std::array<double, 3>;

  StaticLine(Covering& covering, double mass, double mu, double gamma);

  /// They add up to 1.
  [[nodiscard]] const Weights& weights() const { return weights_; }

  /// ln of the weight of a baryon over that of the mesons.
  [[nodiscard]] double log_baryon_weight() const { return log_baryon_weight_; }

  /// The baryon number of the line through `origin`, or nothing if the line is not static.
  [[nodiscard]] std::optional<int> baryon_number(Site origin) const {
    if (const int current = static_current(covering_, origin); current != 0) return current;
    const Covering::Word elsewhere = ~(0xffff * Covering::dimer(later_)) | Covering::kLoopFlag;
    Site site = origin;
    for (int t = 0; t < length_; ++t, site = covering_.torus().neighbour(site, later_)) {
      if ((covering_.word(site) & elsewhere) != 0) return std::nullopt;
    }
    return 0;
  }

  /// Redraws a static line that holds `baryons`, and returns its new baryon number.
  int update(Site origin, int baryons, const Weights& weights, Stream& stream) {
    const int drawn = stream.draw_of(weights) - 1;
    if (drawn == baryons || !(weights[0] + weights[1] + weights[2] > 0)) return baryons;
    write(origin, drawn, stream);
    return drawn;
  }
  /// Replaces all that the line holds by that baryon number, with mesons drawn from their weight.
  void write(Site origin, int baryons, Stream& stream);

 private:
  void draw_mesons(Site origin, Stream& stream);

  Covering& covering_;
  int length_;
  Direction later_;
  LineSum mesons_;
  std::vector<int> no_dimers_;
  std::vector<int> temporal_;
  Weights weights_{};
  double log_baryon_weight_ = 0;
};

/// That heatbath on every static line.
class StaticLines final : public Move {
 public:
  explicit StaticLines(BaryonLoops& baryons) : baryons_(baryons), line_(baryons.make<StaticLine>()) {}
  void attempt(Phase phase, Stream& stream, Tally& tally) override;

 private:
  BaryonLoops& baryons_;
  StaticLine line_;
};

}  // namespace mdp::internal
