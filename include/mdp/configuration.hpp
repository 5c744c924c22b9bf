#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace mdp {

/// One state of a chain, in the terms of configurations.jsonl, which docs/output.md describes. Site x is
/// x₀ + L₀ (x₁ + L₁ (x₂ + …)). Later releases add members at the end.
struct Configuration {
  struct Path {
    std::size_t start = 0;
    std::vector<std::int8_t> steps;  ///< ±(axis + 1)
    int sign = 1;
    int flavour = 0;
  };
  struct Mesons {
    std::vector<std::uint8_t> monomers;
    std::vector<std::uint8_t> dimers;
  };

  struct Row {
    std::size_t index;
    std::vector<int> numbers;
  };
  struct ColourFlux {
    std::vector<Row> irreps;  ///< the highest weight of each excited plaquette
    std::vector<Row>
        links;  ///< of the networks with flux: quarks along and against, invariant, the network's sign
  };

  /// In continuous time. A site's level is S^z + N/2, and with two flavours its fermions in the modes 0
  /// and 2.
  struct WorldLines {
    struct Event {
      std::size_t site;
      int change;  ///< a flip's change of the level; a hop's step ±(axis + 1) from this site, whose level
                   ///< falls
      double time;
      int meson = 0;  ///< with two flavours: 0 to 3 for uū, dd̄, dū and ud̄
    };

    double duration = 0;      ///< 1/T
    std::vector<int> levels;  ///< at time 0
    std::vector<int> baryons;
    std::vector<Event> hops;
    std::vector<Event> flips;  ///< the monomers
    /// With two flavours, the fermions in each of a site's four modes at time 0.
    std::vector<int> occupations = {};
  };

  std::vector<int> lattice;
  int sign = 1;
  std::vector<std::uint8_t> monomers;  ///< by site
  std::vector<std::uint8_t> dimers;    ///< by link, d · site + axis
  std::vector<Path> loops;
  std::vector<Mesons> flavours;  ///< if there are several; `monomers` and `dimers` are then their sums
  std::vector<int> fluxes;       ///< by plaquette, in the flux representation
  // In the zero-link representation, the real and imaginary parts of √β Q by plaquette, and of its two √β R:
  std::vector<float> q;
  std::vector<float> r;
  std::optional<ColourFlux> colour_flux;
  std::optional<WorldLines> world_lines;  ///< `monomers` and `dimers` are then empty
  /// By link, the quarks along it less those against it, of all flavours. Empty in continuous time.
  std::vector<std::int8_t> currents;
};

}  // namespace mdp
