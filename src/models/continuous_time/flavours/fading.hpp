#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/phase.hpp"
#include "core/stream.hpp"
#include "models/continuous_time/flavours/flavour_lines.hpp"
#include "models/continuous_time/flavours/lost_hops.hpp"
#include "quarks/multicanonical/sector_weights.hpp"

namespace mdp::internal::continuous_time {

/// The weights of a site's baryon number, and of the stages by which a cold site gets to another.
///
/// A cold site has many hops, which only its own baryon number can bear. So it may fade: its hops then weigh
/// its strength g < 1 each, and the worms take them away. In return each of its links gains what it loses on
/// average, so that all stages weigh about the same. At the last one the site is nearly classical, and
/// changes its baryon number as that of a lattice gas does. Only states without a faded site are measured.
class Fading {
 public:
  /// What a chain samples in one of its layers.
  struct Layer {
    double fugacity;  ///< of each stage of a faded site
    double relief;    ///< as in cold/tensions.hpp, for each baryon by which neighbours differ
  };

  /// The strengths that a site can have; 1 where it does not fade.
  static int stages_for(const Parameters& point);
  /// A multicanonical chain has several, of which the first is the true one.
  static std::vector<Layer> layers_for(const Parameters& point);

  /// `sectors` is null for a chain at that one μ.
  Fading(const FlavourLines& lines, const Parameters& point, double mu, SectorWeights* sectors);

  /// Those that the present layer allows to that baryon number.
  [[nodiscard]] int stages(int baryon) const {
    return layer().fugacity > 0 && std::abs(baryon) < LineCells::kMostBaryons ? stages_ : 1;
  }
  [[nodiscard]] double strength(int stage) const { return strengths_[stage]; }
  [[nodiscard]] int stage_at(Site site) const;

  /// Before log_weight() or note() for that site.
  void look_around(Site site);
  /// Without the site's hops and its state.
  [[nodiscard]] double log_weight(int baryon, int stage) const;
  /// Shows the site and its events to lost_hops().
  void note(int baryon, int stage, std::span<const FlavourLines::Entry> entries);
  LostHops& lost_hops() { return lost_hops_; }

  /// Between sweeps of a multicanonical chain.
  void try_other_layer(Phase phase, Stream& stream);

 private:
  struct Neighbour {
    int baryons;  // or antibaryons
    int stage;
  };

  [[nodiscard]] const Layer& layer() const { return layers_[sectors_ != nullptr ? sectors_->layer() : 0]; }
  /// The one whose strength is nearest to the product of those at its ends.
  [[nodiscard]] int stage_of_link(int first, int second) const {
    return stages_ - std::max(((stages_ - first) * (stages_ - second) + stages_ / 2) / stages_, 1);
  }
  [[nodiscard]] int surface() const;

  const FlavourLines& lines_;
  SectorWeights* sectors_;
  int stages_;
  double log_fugacity_;
  std::vector<Layer> layers_;
  std::vector<double> strengths_;
  LostHops lost_hops_;

  // As look_around() found them:
  std::int64_t all_baryons_ = 0;
  std::int64_t other_baryons_ = 0;
  std::vector<Neighbour> around_;  // by direction; empty where sites do not fade
};

}  // namespace mdp::internal::continuous_time
