#pragma once

#include <vector>

#include "models/qcd/moves/ring.hpp"

namespace mdp::internal::qcd {

/// The flows of FluxControl between a trivial plaquette and the fundamental irrep or its conjugate, with its
/// four links summed.
///
/// A plaquette is lone if its links are frozen by nothing but its own flux. The ratio of its two sums then
/// depends only on the slots that its sites leave to it, and the sign stays. So a table serves for all of
/// those, and only some of the trivial ones beside flux or baryons are looked at.
class PlaquetteFlows {
 public:
  static constexpr std::size_t kBytesPerSite = 28;

  struct Sums {
    double flips = 0;      ///< Σ w over the states of the other sign
    double plaquette = 0;  ///< Σ w times the change of the plaquette, over those of the same sign
    double temporal = 0;   ///< the part of that which is from plaquettes along time

    void add(bool is_temporal, double change) {
      plaquette += change;
      temporal += is_temporal ? change : 0;
    }
  };

  explicit PlaquetteFlows(System& system);

  Sums sum(Stream& stream);

 private:
  using Stars = std::array<Star, 4>;

  /// Reads the covering.
  void survey();
  void add_trivial(std::size_t plane, Stream& stream, Sums& sums);
  void add_excited(const Plaquette& plaquette, Irrep irrep, Stream& stream, Sums& sums);
  /// For a plaquette that is not lone.
  void add_change(const Plaquette& plaquette, Irrep to, double times, Stream& stream, Sums& sums);
  /// The fundamental irrep's share beside the trivial one. The digits of the key are the four sites' slots.
  double lone_share(const Plaquette& plaquette, std::size_t key);
  Stars stars_of(const Plaquette& plaquette);

  System& system_;
  std::vector<Irrep> irreps_;        // the fundamental one and its conjugate, if that differs
  std::size_t base_;                 // N + 1
  std::size_t keys_;                 // and also the key of all plaquettes that are not lone
  std::vector<double> lone_shares_;  // by plane and key; negative until they are needed
  // By site, or by axis and site:
  std::vector<std::uint16_t> monomers_;
  std::vector<std::uint16_t> dimers_;
  std::vector<std::uint32_t> next_;
  std::vector<std::uint16_t> keys_of_sites_;  // in one plane
  Path path_;
  RingSum here_;
  RingSum there_;
  std::vector<LinkUpdate> states_;
};

}  // namespace mdp::internal::qcd
