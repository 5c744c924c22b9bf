#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "chain/worm_count.hpp"
#include "mdp/parameters.hpp"
#include "models/qed/flux/flux_field.hpp"
#include "models/qed/flux/flux_loops.hpp"
#include "models/qed/flux/hexagon_loops.hpp"
#include "models/qed/flux/pair_worm.hpp"
#include "quarks/mesons/meson_pass.hpp"

namespace mdp::internal::qed {

/// A flux field, any number of flavours whose currents together cancel its boundary, and all their moves.
class FluxSystem {
 public:
  struct Flavour {
    Flavour(FluxSystem& system, double mass, int flavours, Measurements& record);

    Covering covering;
    FluxLoops loops;
    HexagonLoops hexagons;
    MesonPass mesons;
    std::int64_t winding = 0;            ///< around time
    MesonPass::Condensate condensate{};  ///< of the last pass
  };

  /// One flavour for each of the chemical potentials `mus`.
  FluxSystem(const Torus& torus, const StaggeredPhases& phases, double beta, double mass,
             const std::vector<double>& mus, Measurements& record);
  FluxSystem(const FluxSystem&) = delete;
  FluxSystem& operator=(const FluxSystem&) = delete;
  ~FluxSystem() = default;

  /// Before the first pass: fills the lattice with closed surfaces, as in the Coulomb phase.
  void start_cold(Stream& stream);

  /// Returns the sums of the flavours' estimates of the plaquette.
  FluxLoops::Averages pass(Phase phase, Stream& stream);

  [[nodiscard]] const FluxField& flux() const { return flux_; }
  [[nodiscard]] const std::deque<Flavour>& flavours() const { return flavours_; }
  [[nodiscard]] int sign() const { return sign_; }

  /// Throws unless the currents cancel the flux, and the sign and the windings equal a recount.
  void check() const;
  void archive(const Archive& archive);

 private:
  struct Pair {
    Flavour& first;
    Flavour& second;
    PairWorm worm;
    WormCount count;
  };

  void run_pair_worms(Pair& pair, Phase phase, Stream& stream);

  const Torus& torus_;
  const StaggeredPhases& phases_;
  FluxField flux_;
  int sign_ = 1;
  std::deque<Flavour> flavours_;  // which never moves them
  std::vector<Pair> pairs_;
  MoveCount& plaquettes_;
  MoveCount& surface_worms_;
  MoveCount& hexagons_;
  MoveCount& cubes_;
  MoveCount& planes_;
  MoveCount* pair_worms_ = nullptr;
};

}  // namespace mdp::internal::qed
