#pragma once

#include <array>
#include <vector>

#include "models/continuous_time/flavours/flavour_lines.hpp"
#include "quarks/multicanonical/sector_weights.hpp"

namespace mdp::internal::continuous_time {

/// The weights of sites that are on their way between two baryon numbers.
///
/// A cold site has many hops, which only its own baryon number can bear. So it may fade: its hops then weigh
/// its strength g < 1 each, and the worms take them away. In return the site counts as g parts of itself and
/// 1 − g parts of a full one. The energy is linear in g too, so no stage weighs much less than both ends.
/// Only states without a faded site are measured.
class Fading {
 public:
  /// What a chain samples in one of its layers.
  struct Layer {
    double fugacity;  ///< of a faded site
    double relief;    ///< as in cold/tensions.hpp, for each flavour
  };
  /// What a site is, as far as these weights go.
  struct Kind {
    int baryon;
    int stage;  ///< 0 for a whole site
  };

  /// The strengths that a site can have; 1 where it has few hops, and need not fade.
  static int stages_for(const Parameters& point);
  /// Of a multicanonical chain. The first is the true one.
  static std::vector<Layer> layers_for(const Parameters& point);

  /// `sectors` is null for a chain at that one μ.
  Fading(const FlavourLines& lines, const Parameters& point, double mu, SectorWeights* sectors);

  /// The stages that the present layer allows.
  [[nodiscard]] int stages() const { return layer().fugacity > 0 ? stages_ : 1; }
  [[nodiscard]] double strength(int stage) const { return strengths_[stage]; }
  [[nodiscard]] double log_strength(int stage) const { return log_strengths_[stage]; }
  [[nodiscard]] Kind kind_at(Site site) const;

  /// Before a sweep.
  void survey();
  /// Before log_weight() for that site.
  void look_around(Site site);
  /// With the site of that kind, but without its hops and its state.
  [[nodiscard]] double log_weight(Kind kind) const;
  /// The site is now of that kind, and the sectors count a visit.
  void settle(Kind kind);

  /// Between sweeps.
  void try_other_layer(Stream& stream);

 private:
  using Spins = std::array<double, 2>;  // the shares of the two flavours that can still hop

  [[nodiscard]] const Layer& layer() const { return layers_[sectors_ != nullptr ? sectors_->layer() : 0]; }
  [[nodiscard]] Spins spins_of(Kind kind) const;
  [[nodiscard]] std::int64_t parts_of(Kind kind) const;
  [[nodiscard]] double surface() const;

  const FlavourLines& lines_;
  SectorWeights* sectors_;
  int stages_;
  std::int64_t parts_;  // of a baryon, in which every stage is a whole number
  int full_;            // the baryon number that sites fade into
  double log_fugacity_;
  std::vector<Layer> layers_;
  std::vector<double> log_layer_fugacities_;
  std::vector<double> strengths_;
  std::vector<double> log_strengths_;
  std::array<double, LineCells::kMostBaryons + 1> log_lone_weights_{};  // by |B|, at μ = 0

  std::int64_t all_parts_ = 0;  // between look_around() and settle(), those of the other sites
  std::int64_t other_baryons_ = 0;
  Spins around_{};
};

}  // namespace mdp::internal::continuous_time
