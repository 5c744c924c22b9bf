#pragma once

#include <algorithm>
#include <cmath>

#include "core/point.hpp"
#include "models/qcd/expected_flux.hpp"
#include "models/qcd/system.hpp"

namespace mdp::internal::qcd {

/// How often each move of the flux is tried in a pass. That follows the number of excited plaquettes, which
/// is learned during thermalization: a number that followed the state itself would bias the chain.
class Effort {
 public:
  Effort(const Parameters& point, const ColourFlux& flux)
      : expected_(point),
        plaquettes_(static_cast<double>(flux.plaquettes())),
        volume_(static_cast<double>(flux.torus().volume())),
        excited_(expected_.excited) {
    if (point.sampling != Parameters().sampling) {
      learning_rate_ = kLearningRateOfWalks;
      filling_ = 0.5;
      carrier_share_ = kCarrierShareOfWalks;
    }
    std::vector<int> extents = point.lattice;
    std::sort(extents.rbegin(), extents.rend());
    length_ = extents[0];
    largest_area_ = length_ * extents[1];
    meson_passes_ = static_cast<int>(
        std::min(1 + kMesonPassesPerMove * kMovesPerExcited * excited_ / volume_, kMostMesonPasses));
  }

  /// After each pass of thermalization.
  void learn(std::size_t excited, double baryon_density) {
    excited_ += learning_rate_ * (static_cast<double>(excited) - excited_);
    filling_ += learning_rate_ * (std::abs(baryon_density) - filling_);
  }
  void archive(const Archive& archive) {
    archive.value("excited", excited_);
    archive.require(excited_ >= 0 && excited_ <= plaquettes_, "a possible number of excited plaquettes");
    archive.optional_value("filling", filling_);
    archive.require(filling_ >= 0 && filling_ <= 1, "a possible density of baryons");
  }

  /// The usual number of excited plaquettes, and their share of all.
  [[nodiscard]] double excited() const { return excited_; }
  [[nodiscard]] double share() const { return excited_ / plaquettes_; }

  /// The usual density of baryons.
  [[nodiscard]] double filling() const { return filling_; }

  /// For each draw from the excited plaquettes. The tests refuse to remove flux any faster than blind draws
  /// make it, and most of those fail at once. In dense matter only those beside a hole do not.
  [[nodiscard]] int blind_draws() const {
    return static_cast<int>(std::min(kBlindDraws / (1 - filling_), kMostBlindDraws));
  }
  /// Those of the plaquette move that has these draws.
  [[nodiscard]] double plaquette_draws() const { return plaquette_moves() * (blind_draws() + 1) / 2; }
  /// So that a hexagon is offered its removal about once in a pass.
  [[nodiscard]] double hexagon_moves() const {
    return carrier_share_ * kMovesPerHexagonFace * (kFewestMoves + excited_);
  }

  /// On a small lattice one lump of flux is much of the result, and must not last long.
  [[nodiscard]] double plaquette_moves() const {
    return kFewestMoves + std::min(kSmallVolume / volume_, 1.0) + kMovesPerExcited * excited_;
  }
  [[nodiscard]] double cube_moves() const {
    // A cube is found from one of its faces, among all excited plaquettes.
    return surface_moves() + kMovesPerSurface * expected_.cubes.number + carrier_share_ * excited_;
  }
  [[nodiscard]] double tube_moves() const { return kMovesPerSurface * expected_.tubes.number; }
  [[nodiscard]] double plane_moves() const {
    return surface_moves() * 4 / largest_area_ + kMovesPerSurface * expected_.planes.number;
  }
  /// One in eight finds a lone strip and tries to remove it. Stiff ones are most of the plaquette's noise.
  [[nodiscard]] double strip_moves() const {
    return surface_moves() + kMovesPerSurface * (expected_.strips.number +
                                                 std::min(expected_.stiff_strips / kRarestStrips, 1.0));
  }
  // These two matter where flux is so dense that it stops the worms.
  [[nodiscard]] double line_moves() const { return (kRareShare + share()) * plaquette_moves() * 4 / length_; }
  [[nodiscard]] double quark_worms() const { return (kRareShare + share()) * plaquette_moves(); }
  /// Dense matter has too many such lines, and they are no slow mode there.
  [[nodiscard]] double baryon_line_sweeps() const { return std::min(2 * (1 - filling_), 1.0); }
  /// Of all lines, in a direct chain. They are of use only where there are baryons.
  [[nodiscard]] double regrowths() const { return std::min(kRegrowthsPerFilling * filling_, kMostRegrowths); }
  /// The chance of an update before each step of an open mesonic worm. One costs some hundred steps.
  [[nodiscard]] double open_updates() const {
    return std::clamp(8 / volume_ + 2 * share() * share(), 1.0 / 128, 0.5);
  }

  /// So that the worms have about half of the time, while they can still move. It is not learned, for the
  /// sweeps of all chains have to weigh the same.
  [[nodiscard]] int meson_passes() const { return meson_passes_; }

 private:
  static constexpr double kLearningRate = 0.05;
  static constexpr double kLearningRateOfWalks = 2e-4;  // which have to remember both phases
  static constexpr double kCarrierShareOfWalks = 0.5;   // hexagons and cubes do not move the baryon number
  static constexpr double kFewestMoves = 0.25;
  static constexpr double kSmallVolume = 16;
  // From scans of SU(3) at β = 1 and 2, in which no change by a factor of two or three gained anything.
  static constexpr double kMovesPerExcited = 1.5;
  static constexpr double kMesonPassesPerMove = 15;  // a move costs as much as the worms on so many sites
  static constexpr double kMostMesonPasses = 5;
  static constexpr double kBlindDraws = 3;
  static constexpr double kMostBlindDraws = 128;
  static constexpr double kMovesPerHexagonFace = 8;
  static constexpr double kRegrowthsPerFilling = 10;
  static constexpr double kMostRegrowths = 0.5;
  static constexpr double kMovesPerSurface = 4;
  static constexpr double kRarestStrips = 1e-3;
  static constexpr double kRareShare = 0.02;           // keeps a move alive at a few per cent of the time
  static constexpr double kFewestSurfaceMoves = 0.25;  // so that a rare surface does not last long

  [[nodiscard]] double surface_moves() const { return kFewestSurfaceMoves + kRareShare * plaquette_moves(); }

  ExpectedFlux expected_;
  double plaquettes_;
  double volume_;
  double excited_;
  double filling_ = 0;
  double learning_rate_ = kLearningRate;
  double carrier_share_ = 1;
  int meson_passes_ = 1;
  double length_ = 0;
  double largest_area_ = 0;
};

}  // namespace mdp::internal::qcd
