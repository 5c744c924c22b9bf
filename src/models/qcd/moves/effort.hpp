#pragma once

#include <algorithm>
#include <cmath>

#include "models/qcd/system.hpp"

namespace mdp::internal::qcd {

/// How often each move of the flux is tried in a pass. That follows the number of excited plaquettes, which
/// is learned during thermalization: a number that followed the state itself would bias the chain.
class Effort {
 public:
  explicit Effort(System& system) : plaquettes_(static_cast<double>(system.flux.plaquettes())) {
    const Torus& torus = system.torus;
    const Group group = system.flux.group();
    const auto volume = static_cast<double>(torus.volume());
    // The first terms of the strong-coupling series, in u = a_f/(N a_0).
    const auto u = [&](int mu, int nu) {
      return system.term({{}, mu, nu}, Irrep::fundamental(group)).weight / group.colours;
    };
    for (int mu = 0; mu < torus.dimensions(); ++mu) {
      for (int nu = mu + 1; nu < torus.dimensions(); ++nu) {
        const double area = 1.0 * torus.extent(mu) * torus.extent(nu);
        largest_area_ = std::max(largest_area_, area);
        excited_ += volume * std::min(kFirstGuess * u(mu, nu), 1.0);
        const double planes = volume / area * std::min(2 * std::pow(u(mu, nu), area), 1.0);
        planes_ += planes;
        plane_faces_ += planes * area;
        if (nu == torus.time_axis() && group.special) {
          const double strip = group.colours * group.colours * std::pow(u(mu, nu), torus.extent(nu));
          strips_ += static_cast<double>(torus.lines()) * std::min(2 * strip, kMostStrips);
        }
        for (int rho = nu + 1; rho < torus.dimensions(); ++rho)
          cubes_ +=
              volume * std::min(2 * std::pow(group.colours * u(mu, nu) * u(mu, rho) * u(nu, rho), 2), 1.0);
      }
    }
    length_ = *std::max_element(torus.extents().begin(), torus.extents().end());
    volume_ = volume;
    meson_passes_ = static_cast<int>(
        std::min(1 + kMesonPassesPerMove * kMovesPerExcited * excited_ / volume_, kMostMesonPasses));
  }

  /// After each pass of thermalization.
  void learn(std::size_t excited) { excited_ += kLearningRate * (static_cast<double>(excited) - excited_); }
  void archive(const Archive& archive) {
    archive.value("excited", excited_);
    archive.require(excited_ >= 0 && excited_ <= plaquettes_, "a possible number of excited plaquettes");
  }

  /// On a small lattice one lump of flux is much of the result, and must not last long.
  [[nodiscard]] double plaquette_moves() const {
    return kFewestMoves + std::min(kSmallVolume / volume_, 1.0) + kMovesPerExcited * excited_;
  }
  [[nodiscard]] double cube_moves() const { return surface_moves() + kMovesPerSurface * cubes_; }
  [[nodiscard]] double plane_moves() const {
    return surface_moves() * 4 / largest_area_ + kMovesPerSurface * planes_;
  }
  /// Only baryons need it. Most attempts in the vacuum end at their first link.
  [[nodiscard]] double strip_moves() const {
    return strips_ > 0 ? surface_moves() + kMovesPerSurface * strips_ : 0;
  }
  // These two matter where flux is so dense that it stops the worms.
  [[nodiscard]] double line_moves() const { return (kRareShare + share()) * plaquette_moves() * 4 / length_; }
  [[nodiscard]] double quark_worms() const { return (kRareShare + share()) * plaquette_moves(); }
  /// The chance of an update before each step of an open mesonic worm. One costs some hundred steps.
  [[nodiscard]] double open_updates() const {
    return std::clamp(8 / volume_ + 2 * share() * share(), 1.0 / 128, 0.5);
  }

  /// So that the worms have about half of the time, while they can still move. It is not learned, for the
  /// sweeps of all chains have to weigh the same.
  [[nodiscard]] int meson_passes() const { return meson_passes_; }

  /// The faces of closed surfaces that so many independent configurations have, up to one surface of each
  /// kind.
  [[nodiscard]] double faces_in_rare_surfaces(double configurations) const {
    const double per_plane = planes_ > 0 ? plane_faces_ / planes_ : 0;
    return 6 * std::min(cubes_ * configurations, 1.0) + per_plane * std::min(planes_ * configurations, 1.0);
  }

 private:
  static constexpr double kFirstGuess = 0.1;  // excited plaquettes over u, with light quarks
  static constexpr double kLearningRate = 0.05;
  static constexpr double kFewestMoves = 0.25;
  static constexpr double kSmallVolume = 16;
  static constexpr double kMovesPerExcited = 1;  // about level between the merits of condensate and plaquette
  static constexpr double kMesonPassesPerMove = 100;  // a move costs as much as the worms on so many sites
  static constexpr double kMostMesonPasses = 5;
  static constexpr double kMovesPerSurface = 4;
  static constexpr double kMostStrips = 0.1;           // for each line and axis
  static constexpr double kRareShare = 0.02;           // keeps a move alive at a few per cent of the time
  static constexpr double kFewestSurfaceMoves = 0.25;  // so that a rare surface does not last long

  [[nodiscard]] double surface_moves() const { return kFewestSurfaceMoves + kRareShare * plaquette_moves(); }
  [[nodiscard]] double share() const { return excited_ / plaquettes_; }

  double plaquettes_;
  double volume_ = 0;
  int meson_passes_ = 1;
  double length_ = 0;
  double largest_area_ = 0;
  double excited_ = 0;
  // The numbers of closed surfaces that the gauge action alone would give.
  double cubes_ = 0;
  double planes_ = 0;
  double plane_faces_ = 0;
  double strips_ = 0;  // if every line held a baryon beside room for a quark
};

}  // namespace mdp::internal::qcd
