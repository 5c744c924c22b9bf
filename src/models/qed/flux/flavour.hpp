#pragma once

#include <cstdint>

#include "models/qed/flux/flux_loops.hpp"
#include "models/qed/flux/hexagon_loops.hpp"
#include "quarks/mesons/meson_pass.hpp"

namespace mdp::internal::qed {

/// The fermions of one flavour, in a flux field and with a sign that all flavours share.
struct Flavour {
  Flavour(const Torus& torus, const StaggeredPhases& phases, FluxField& flux, int& sign, double mass)
      : covering(torus, 1), loops(covering, phases, flux, sign, mass), hexagons(covering, flux) {}

  Covering covering;
  FluxLoops loops;
  HexagonLoops hexagons;
  std::int64_t winding = 0;            ///< around time
  MesonPass::Condensate condensate{};  ///< of the last pass
};

}  // namespace mdp::internal::qed
