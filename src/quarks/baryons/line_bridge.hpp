#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "chain/move.hpp"
#include "core/stream.hpp"
#include "core/torus.hpp"
#include "quarks/baryons/baryon_loops.hpp"
#include "quarks/baryons/line_sum.hpp"
#include "quarks/covering.hpp"

namespace mdp::internal {

/// Turns a line of mesons around the time axis into a static baryon and back, with its spatial dimers.
///
/// The heatbath of StaticLine has to wait until a line happens to have no spatial dimer: at the surface of
/// nuclear matter on four time slices, one pass in hundreds. Here the line's monomers and temporal dimers are
/// summed over, and short worms from the line to the line change its number n of spatial dimers. They sample
/// the true weight times G(n) ≥ 1, which lifts the small n to the weight of the baryon. After each worm the
/// walk ends with probability 1/G(n); G(0) − 1 is the baryon itself. A reversible chain that is seen only on
/// some of its states is reversible on those, so any G is right. A limit on the walk holds for its reverse.
class LineBridge {
 public:
  /// On longer lines it would cost a direct chain too much: each worm sums over the whole line.
  static constexpr int kLongestDirect = 64;

  /// At a negative μ its baryons run backward in time.
  LineBridge(Covering& covering, double mass, double mu, double gamma);

  /// The baryon number of one of its baryons.
  [[nodiscard]] int charge() const { return orientation(onward_); }

  /// Takes up the line through `origin`, and returns its number of baryons. Nothing if a loop other than such
  /// a baryon, or a frozen link, touches it.
  std::optional<int> select(Site origin);
  /// Walks on it, and returns its new number of baryons. `favour` multiplies the baryon's weight.
  int update(double favour, Stream& stream);

 private:
  /// A spatial link of the line.
  struct Rung {
    int time;
    Site outer;
    Direction inward;
  };
  /// What a worm does to the line: one spatial dimer more (+1) or less (−1) at each of its ends.
  struct Worm {
    std::array<int, 2> time{};
    std::array<int, 2> change{};
    int monomers = 0;  ///< gained off the line
    double flow = 0;   ///< of the reversed worm over its own, but for the line's weight; 0 if it is lost
  };

  void walk(Stream& stream);
  void try_worm(Stream& stream);
  Worm start_by_lowering(Stream& stream);
  Worm start_by_raising(Stream& stream);
  void continue_from(Site head, Worm& worm, Stream& stream);
  void write_line(Stream& stream);

  [[nodiscard]] double lift(int dimers) const;
  [[nodiscard]] double lowering_flow(int on_line, int on_rung) const;
  [[nodiscard]] int dimers_on(const Rung& rung) const {
    return Covering::dimers_in(covering_.word(rung.outer) & Covering::kCounts, rung.inward);
  }
  [[nodiscard]] bool is_on_line(Site site) const { return (site.bits & place_mask_) == place_; }
  [[nodiscard]] int time_of(Site site) const { return torus_.coordinate(site, torus_.time_axis()); }
  /// The direction of a random one of the slots of `pivot` off the link to `in`; kNoArrow for a monomer, and
  /// kMissing for a slot of a frozen link.
  Direction draw_slot(Site pivot, Direction in, Stream& stream) const;
  void add_to_word(Site site, Covering::Word change);
  void undo_to(std::size_t kept);

  Covering& covering_;
  const Torus& torus_;
  Direction onward_;  // of a baryon
  LineSum sum_;
  double monomer_weight_;
  double monomer_share_;  // of the worms that start by lowering, those that just leave a monomer
  double temporal_share_;
  double baryon_weight_;  // over that of a line of mesons without spatial dimers
  std::uint64_t place_mask_;

  // The selected line. Its own words are out of date until it is written.
  std::vector<Site> line_;
  std::uint64_t place_ = 0;
  std::vector<Rung> rungs_;  // those that end off the loops
  double raising_flow_ = 0;
  bool is_baryon_ = false;
  bool has_changed_ = false;
  std::vector<int> spatial_;
  std::vector<int> temporal_;
  int dimers_ = 0;
  double weight_ = 1;  // LineSum's
  std::vector<double> lifts_;

  // What undoes a walk.
  std::vector<std::pair<std::size_t, Covering::Word>> old_words_;
  std::vector<int> old_spatial_;
  int monomers_gained_ = 0;
};

/// That walk on every line. With sectors, it counts a visit after each.
class BridgedLines final : public Move {
 public:
  explicit BridgedLines(BaryonLoops& baryons) : baryons_(baryons), bridge_(baryons.make<LineBridge>()) {}
  void attempt(Phase phase, Stream& stream, Tally& tally) override;

 private:
  int walk(int before, Stream& stream);

  BaryonLoops& baryons_;
  LineBridge bridge_;
};

}  // namespace mdp::internal
