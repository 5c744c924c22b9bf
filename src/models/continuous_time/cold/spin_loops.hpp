#pragma once

#include <cstdint>
#include <vector>

#include "core/stream.hpp"
#include "models/continuous_time/history.hpp"
#include "models/continuous_time/world_lines.hpp"

namespace mdp::internal::continuous_time {

/// Redraws a History, in either basis, by way of a sum over loops that is the same in both.
///
/// A spin N/2 is N spins ½ that are permuted at the end of time. Up to a constant, −H is then 1/4N times a
/// swap and a turn for each pair of them across a link, and 2m times a cut for each. A swap exchanges the two
/// lines. A turn joins them below it, and begins two joined lines above. A cut projects on σˣ = 1. Along a
/// line σˣ stays the same, and σᶻ changes at each turn and is free at a cut.
///
/// Drawing these operators given the spins, and then the spins given the operators, are two heatbaths in the
/// joint distribution. So a History in equilibrium in one basis gives one in equilibrium in the other.
class SpinLoops {
 public:
  SpinLoops(const WorldLines& lines, double mass);

  void redraw(History& history, Basis basis, Stream& stream);

 private:
  /// Twice the number of a piece of line, plus 1 if its spin is the opposite of that piece's. Piece 0 is up.
  using Strand = std::uint32_t;

  /// An operator, which is a kink if its first spin ½ differs between the two strands.
  struct Vertex {
    Kink kink;  // whose partner's change is for a change of +1
    Strand below;
    Strand above;
  };
  struct Bond {
    Site site;
    std::uint32_t partner;
    Direction direction;
  };

  void begin(const History& history);
  void add_diagonal(std::uint32_t slab, std::int64_t time, Stream& stream);
  void add_kink(const Kink& kink, Stream& stream);
  void close_in_time(Stream& stream);
  void draw_spins(History& history, Stream& stream);

  /// Chooses a spin ½ that can make that change, and makes it.
  Strand& flip(std::size_t site, int change, Stream& stream);
  void swap(Kink kink, Strand& first, Strand& second);
  void turn(Kink kink, Strand& first, Strand& second);
  void cut(const Kink& kink, Strand& strand);
  Strand new_piece();
  Strand root_of(Strand strand);
  void join(Strand first, Strand second);

  const Torus& space_;
  int colours_;
  std::size_t slabs_;
  double slab_time_;
  double mass_;

  Basis from_ = Basis::kZ;
  Basis to_ = Basis::kZ;
  std::vector<Site> spins_;
  std::vector<Bond> bonds_;  // between two spins
  double bond_rate_ = 0;     // of the candidates for diagonal operators
  double cut_rate_ = 0;
  std::vector<std::uint8_t> levels_;
  std::vector<Strand> strands_;  // N for each site, of which the first `level` are up in the old basis
  std::vector<Strand> parents_;  // of each piece; never a later piece
  std::vector<Vertex> vertices_;
};

}  // namespace mdp::internal::continuous_time
