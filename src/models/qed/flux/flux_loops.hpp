#pragma once

#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include "core/staggered_phases.hpp"
#include "core/stream.hpp"
#include "mdp/result.hpp"
#include "models/qed/corner_states.hpp"
#include "models/qed/corner_weights.hpp"
#include "models/qed/flux/flux_field.hpp"
#include "models/qed/flux/surface_worm.hpp"
#include "models/qed/plaquette_scan.hpp"
#include "quarks/carriers/fugacity.hpp"
#include "quarks/covering.hpp"
#include "quarks/loop.hpp"

namespace mdp::internal::qed {

/// The oriented electron loops of one flavour, bound to the edges of a flux field that it may share.
///
/// They move by a heatbath over the alternatives at one plaquette's corners, with p changed to cancel each
/// one's circulation. The set of alternatives is the same from each of its members, which is detailed
/// balance. This one move makes, bends, joins and splits loops, lets them step over monomers, and makes and
/// removes pairs of monomers.
class FluxLoops {
 public:
  static constexpr bool kOriented = true;

  /// Means over the plaquettes of one sweep.
  struct Averages {
    double plaquette = 0;  ///< times the sign
    double sign = 0;
    double plain_plaquette = 0;  ///< in Z_abs

    Averages& operator+=(const Averages& more) {
      plaquette += more.plaquette;
      sign += more.sign;
      plain_plaquette += more.plain_plaquette;
      return *this;
    }
    Averages operator/(double count) const {
      return {plaquette / count, sign / count, plain_plaquette / count};
    }
  };

  /// `sign` is that of all flavours together.
  FluxLoops(Covering& covering, const StaggeredPhases& phases, FluxField& flux, int& sign, double mass);

  void set_fugacity(Fugacity& fugacity) { fugacity_ = &fugacity; }

  [[nodiscard]] Covering& covering() const { return covering_; }

  /// Updates every plaquette. The plaquette is ⟨I_p′/I_p⟩, which at small β comes from rare loops of
  /// huge weight; it is averaged over each heatbath's alternatives instead, and so is right at β = 0 too.
  Averages sweep(Stream& stream, MoveCount& count);
  /// The same, but for the moves of monomers and dimers on plaquettes that PlaquetteScan finds closed.
  Averages sweep_open_plaquettes(Stream& stream, MoveCount& count);

  /// Updates a random one of the plaquettes that have `site` as a corner.
  void update_around(Site site, Stream& stream);

  /// One SurfaceWorm. Returns whether it changed the loops.
  bool run_worm(Stream& stream);

  /// Heatbaths at and near the head of an open mesonic worm, and anywhere, among the alternatives with equal
  /// numbers of monomers. A loop that steps over the head moves it. Returns the work done.
  std::int64_t update_near(Site& head, Stream& stream);

  [[nodiscard]] int measured_sign() const { return sign_beside(fugacity_, sign_); }
  [[nodiscard]] static int sign_of(const Loop& loop) { return loop.fermion_sign; }

 private:
  /// Any of the plaquettes that have `site` as a corner, and its plane.
  std::pair<Corners, int> draw_plaquette_at(Site site, Stream& stream) const;
  /// Adds the means over the alternatives to `sums`.
  bool update(const Corners& corners, int plane, Stream& stream, Averages& sums);
  bool update_keeping_monomers(const Corners& corners, int plane, Stream& stream);
  /// Returns whether that changes anything.
  bool adopt(const CornerState& drawn, const CornerState& current, const Corners& corners, int plane,
             Stream& stream);

  Covering& covering_;
  const StaggeredPhases& phases_;
  FluxField& flux_;
  int& sign_;
  Fugacity* fugacity_ = nullptr;
  SurfaceWorm worm_;
  std::vector<CornerPlane> planes_;
  PlaquetteScan scan_;
  CornerWeights weights_;
};

/// Throws unless the loops of all flavours together cancel the boundary of the flux, and have that sign.
void check_flux_and_sign(const std::vector<const Covering*>& flavours, const StaggeredPhases& phases,
                         const FluxField& flux, int sign);

}  // namespace mdp::internal::qed
