#pragma once

#include <vector>

#include "chain/move.hpp"
#include "chain/rate.hpp"
#include "models/continuous_time/cold/spin_loops.hpp"
#include "quarks/multicanonical/sector_weights.hpp"

namespace mdp::internal::continuous_time {

/// Turns spins into baryons and back, however many hops they have.
///
/// Cold spins point along the condensate. With levels that count Sˣ, their hops are mostly diagonal, and most
/// sites have no kink at all. Such a site is a classical spin in the field of its neighbours. It is exchanged
/// with a baryon by a Metropolis test on the sum over its levels, and a new spin draws its level by heatbath.
/// SpinLoops leads to that basis and back.
class ColdBaryons final : public Move {
 public:
  /// With `sectors`, it samples their weights and layers too, and counts a visit after each site.
  ColdBaryons(WorldLines& lines, const Parameters& point, double mu, SectorWeights* sectors);

  /// Whether so few sites are free of hops that the point needs this move.
  static bool is_needed(const Parameters& point);
  static Rate rate(const Parameters& point);
  static std::size_t bytes_per_site(const Parameters& point);

  void attempt(Phase phase, Stream& stream, Tally& tally) override;

 private:
  struct Place {
    double field;       // on its Sˣ, over T
    double log_weight;  // of all its levels in that field
    int spins_around;
    bool has_kinks;
    bool is_weighed;  // whether log_weight is up to date
  };

  void survey();
  /// Gives the neighbours of a site that much more Sˣ, and that many more spins.
  void tell_neighbours(std::size_t site, double spin, int spins);
  /// Tries that kind of baryon, ±1, on every site.
  void sweep(int kind, Stream& stream, Tally& tally);
  /// ln of the weight with a baryon of that kind on the site, over that with a spin.
  double log_gain(Place& place, int kind) const;
  int draw_level(double field, Stream& stream) const;
  void try_other_layer(Stream& stream);

  WorldLines& lines_;
  SectorWeights* sectors_;
  SpinLoops loops_;
  int directions_;
  double mass_field_;
  double coupling_;  // of two neighbours' Sˣ, over T
  double log_fugacity_;
  double antibaryon_share_;  // of the sweeps
  std::vector<double> reliefs_;
  std::vector<std::uint32_t> neighbours_;

  History history_;
  std::vector<Place> places_;
  std::int64_t baryon_number_ = 0;
  std::int64_t surface_ = 0;  // the links with a spin at one end only
};

}  // namespace mdp::internal::continuous_time
