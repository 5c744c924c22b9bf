#pragma once

#include <cstdint>
#include <memory>

#include "core/phase.hpp"
#include "quarks/baryons/baryon_loops.hpp"
#include "series/measurements.hpp"
#include "series/snapshot.hpp"

namespace mdp::internal {

/// What a gauge action adds to the monomers, dimers and baryons of a chain. It tells `baryons` of every
/// change that it makes to the sign or the baryon number.
class GaugeSector {
 public:
  struct Quarks {
    Covering& covering;
    const StaggeredPhases& phases;
    BaryonLoops& baryons;
    double mu;                     ///< that the moves sample
    const SectorWeights* sectors;  ///< null unless multicanonical
    Measurements& record;
  };
  using Make = std::unique_ptr<GaugeSector> (*)(const Parameters& point, const Quarks& quarks);

  virtual ~GaugeSector() = default;

  /// How often a pass runs the mesonic worms, which cost little beside the rest. Fixed while measuring.
  [[nodiscard]] virtual int meson_passes() const = 0;
  /// Once in each pass.
  virtual void update(Phase phase, Stream& stream) = 0;
  /// Before each step of an open mesonic worm, whose head it may move. Returns the work, in such steps.
  virtual std::int64_t update_near(Site& head, Stream& stream) = 0;
  /// Once in each measured pass.
  virtual void measure(Stream& stream) = 0;

  // These stand in for those of strong coupling, whose loops are all closed.
  virtual void count_loops() = 0;
  virtual Snapshot snapshot() = 0;
  virtual void check() = 0;

  virtual void archive(const Archive& archive) = 0;
};

}  // namespace mdp::internal
