#pragma once

#include <array>
#include <functional>

#include "models/qcd/moves/plaquette_move.hpp"
#include "models/qcd/moves/strip_change.hpp"

namespace mdp::internal::qcd {

/// Estimators of the trace of the links around a path, which stay finite however small β is.
///
/// The trace adds flux along the path, so its mean is the ratio of the sum over the configurations with that
/// flux to Z. Summing over the path's links alone would miss those whose other links allow no state without
/// the flux. So, as in a worm, the flux goes in by a Metropolis test on those sums, plaquettes nearby are
/// updated, and at random times a test tries to take it out. By detailed balance the number of such tries is
/// in proportion to the ratio. A Polyakov loop also moves, with a strip of flux behind it, since
/// the quark that screens it may be far. Afterwards all is put back as it was.
class Insertion {
 public:
  Insertion(const Parameters& point, System& system);

  /// Of the insertions that a pass can afford, on average.
  static double usual_number(const Torus& torus);

  struct Sample {
    double weighted = 0;  ///< to be multiplied by the configuration's sign
    double plain = 0;     ///< for Z_abs
    double temporal = 0;  ///< the part of `weighted` that is from plaquettes along time
  };

  // One sample each, at a random place.
  /// The part of Re tr U_p/N that takes a trivial plaquette to the fundamental irrep or its conjugate, where
  /// it is then isolated. Local updates would seldom find the closed surfaces that it might complete.
  Sample first_excitation(Stream& stream);
  /// tr P/N, or with a charge of −1 its conjugate, or with 0 either at random.
  Sample polyakov_loop(int charge, Stream& stream);

  /// Of either, from a number of samples that has that mean.
  static Sample mean_of(const std::function<Sample()>& estimator, double number, Stream& stream);

 private:
  /// `set_flux(true)` puts the flux in, and `set_flux(false)` takes it out. `favour` multiplies the weight of
  /// the configurations with it, and sets only the variance. The trace is divided by N.
  Sample sample(const std::function<void(bool)>& set_flux, double favour,
                const std::optional<Plaquette>& kept, Stream& stream);
  /// The irrep of `kept` and those beside it stay.
  void update_nearby(const std::optional<Plaquette>& kept, Stream& stream);
  /// To a neighbouring line.
  void move_polyakov_loop(Stream& stream);
  void set_polyakov_loop(Site site, bool is_in);

  System& system_;
  PlaquetteMove move_;
  StripChange strip_;
  std::array<double, 2> favours_;  // of a Polyakov loop and of its conjugate
  Path path_;
  int charge_ = 1;  // of the Polyakov loop: +1 for the fundamental irrep, and −1 for its conjugate
  RingSum without_;
  RingSum with_;
  std::vector<LinkUpdate> states_;
};

}  // namespace mdp::internal::qcd
