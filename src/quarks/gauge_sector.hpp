#pragma once

#include <cstdint>
#include <memory>

#include "chain/pass.hpp"
#include "mdp/parameters.hpp"
#include "quarks/baryons/baryon_loops.hpp"
#include "quarks/defects/medium.hpp"
#include "quarks/mesons/meson_correlator.hpp"
#include "series/snapshot.hpp"

namespace mdp::internal {

/// What a gauge action adds to the monomers, dimers and baryons of a chain. It tells the BaryonLoops of every
/// change that it makes to the sign or the baryon number.
class GaugeSector {
 public:
  using Make = std::unique_ptr<GaugeSector> (*)(const Parameters& point, BaryonLoops& baryons,
                                                Measurements& record);

  virtual ~GaugeSector() = default;

  // Its parts of the chain's list.
  virtual void add_moves(Pass& pass) = 0;
  virtual void add_measures(Pass& pass, Stream& stream) = 0;

  /// From its measures until the next move: times the sign, this is a better estimate of the sign, also
  /// beside the baryon number.
  [[nodiscard]] virtual double sign_factor() const = 0;

  /// How often a pass runs the mesonic worms, which cost little beside the rest.
  [[nodiscard]] virtual int meson_passes() const = 0;

  /// Before each step of an open mesonic worm, whose head it may move. Returns the work, in such steps. It
  /// tells the correlator, if there is one, of the monomers that it moves.
  virtual std::int64_t update_near(Site& head, Stream& stream, MesonCorrelator* correlator) = 0;
  /// As in a WeightSample.
  virtual std::vector<double> log_weights() = 0;

  // These stand in for those of strong coupling, whose loops are all closed.
  virtual void add_loop_statistics(Pass& pass) = 0;
  virtual std::unique_ptr<Carriers> carriers() = 0;
  virtual std::unique_ptr<Medium> medium() = 0;
  virtual Snapshot snapshot() = 0;
  virtual void check() = 0;

  virtual void archive(const Archive& archive) = 0;
};

}  // namespace mdp::internal
