#pragma once

#include <cstdint>
#include <variant>
#include <vector>

#include "chain/move.hpp"
#include "core/stream.hpp"
#include "core/torus.hpp"
#include "quarks/baryons/baryon_loops.hpp"
#include "quarks/baryons/line_table.hpp"
#include "quarks/baryons/long_line_table.hpp"
#include "quarks/covering.hpp"

namespace mdp::internal {

/// Turns a static baryon into a line of mesons and back in one step. The Table is a LineTable or a
/// LongLineTable.
///
/// It sums the monomers and temporal dimers of all lines, which leaves a LineTable's bundles on the links of
/// space. A baryon's bundles are drawn one by one, each to suit the neighbour at its end. The product of the
/// draws' sums and of the line's own correction is the new state's weight over the probability of drawing it,
/// so a Metropolis test on that product, and on its inverse for the way back, keeps detailed balance.
template <class Table>
class LineRegrowth {
 public:
  /// At a negative μ its baryons run backward in time. Only with `has_flux` may links be frozen.
  LineRegrowth(Covering& covering, double mass, double mu, double gamma, bool has_flux = false);

  /// The baryon number of one of its baryons.
  [[nodiscard]] int charge() const { return charge_; }

  /// Between these two, the covering is out of date and only this class may move.
  void read();
  void write(Stream& stream);

  /// Whether the line is one of mesons (0) or a static baryon (1), or else has other loops or frozen links
  /// (−1).
  [[nodiscard]] int baryons(std::size_t line) const { return baryons_[line]; }
  /// Tries to turn the one into the other, whose weight `favour` multiplies. Returns whether it did.
  bool flip(std::size_t line, double favour, Stream& stream) {
    return baryons_[line] == 0 ? clear(line, favour, stream) : regrow(line, favour, stream);
  }
  /// Of the weights in the last of those tests, without the favour.
  [[nodiscard]] double ratio() const { return ratio_; }
  /// Draws every bundle to suit one of its lines, and tests it on the other.
  void redraw_bundles(Stream& stream);

 private:
  using Code = typename Table::Code;
  using Digits = decltype(Table::digit_mask(0));
  /// One end of a bundle.
  struct Bond {
    std::uint32_t neighbour;
    std::uint32_t bundle;
  };

  bool clear(std::size_t line, double favour, Stream& stream);
  bool regrow(std::size_t line, double favour, Stream& stream);
  void write_mesons(Site origin, Stream& stream);
  [[nodiscard]] std::span<const Bond> bonds_of(std::size_t line) const {
    return std::span(bonds_).subspan(line * later_, later_);
  }

  Covering& covering_;
  const Torus& torus_;
  Direction later_;  // also the number of spatial directions
  int charge_;
  Table table_;
  double baryon_weight_;  // over that of a line of mesons without spatial dimers
  Code full_ = 0;         // the profile of a baryon
  std::vector<Bond> bonds_;

  std::vector<std::int8_t> baryons_;
  std::vector<Code> taken_;
  std::vector<Code> bundles_;
  std::vector<Digits> frozen_;  // by bundle: a mask of the digits that have to be 0
  double ratio_ = 0;
  std::vector<int> spatial_;
  std::vector<int> temporal_;
};

/// Tries to regrow every line several times. With sectors it counts as many visits as there are lines.
class RegrownLines final : public Move {
 public:
  static bool is_possible(int colours, int length, double mass, double gamma);
  /// Of its table, with flux.
  static std::size_t bytes(int colours, int length);

  RegrownLines(BaryonLoops& baryons, bool has_flux);
  void attempt(Phase phase, Stream& stream, Tally& tally) override;

 private:
  using Regrowth = std::variant<LineRegrowth<LineTable>, LineRegrowth<LongLineTable>>;

  static Regrowth regrowth_for(BaryonLoops& baryons, bool has_flux);
  template <class Table>
  void sweep(LineRegrowth<Table>& regrowth, Stream& stream, Tally& tally);

  BaryonLoops& baryons_;
  Regrowth regrowth_;
  std::size_t rounds_ = 8;
};

}  // namespace mdp::internal
