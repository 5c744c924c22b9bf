#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/stream.hpp"
#include "core/torus.hpp"
#include "quarks/covering.hpp"

namespace mdp::internal {

/// The worm of two colours that turns chains of dimers into baryons, and back.
///
/// For N = 2, a chain of single dimers between two monomers weighs (2m)² for each of its directions, and an
/// open baryon line on the same path e^(2μΔ), where Δ is its extent in time. This is a baryonic worm that can
/// also open by turning a chain into such a line, and close by turning its line into a chain. That way of
/// closing is one more choice of the head's heatbath, and its weight makes the flow equal to that of the
/// opening. It trades some 1/m sites at once between the chiral and the diquark condensate, where the other
/// worms trade two.
class DiquarkWorm {
 public:
  static constexpr std::size_t kBytesPerSite = 3;

  struct Outcome {
    std::int64_t steps = 0;
    std::int64_t traced = 0;   ///< sites of chains and lines
    bool is_closed = false;    ///< otherwise nothing has changed
    std::int64_t baryons = 0;  ///< gained
  };

  /// For m > 0, and a covering without frozen links.
  DiquarkWorm(Covering& covering, double mass, double mu, double gamma);

  /// `tail` is uniformly random.
  Outcome run(Site tail, Stream& stream);

 private:
  /// A site near the start of the open line.
  struct Mark {
    Site site;
    Direction in;
    int time;  ///< since the tail
  };

  bool open_chain(Site tail, Stream& stream);
  bool open_loop(Site tail, Stream& stream);
  bool walk(Stream& stream);
  void undo();

  void mark(Site site, Direction in);
  void mark_line();
  void unmark_from(std::size_t place);
  void write_chain(const std::vector<Mark>& path);
  [[nodiscard]] double closing_weight() const;
  [[nodiscard]] int time_of(Direction step) const {
    return static_cast<int>(step == later_) - static_cast<int>(step == opposite(later_));
  }
  /// min(1, e^(2μΔ))
  [[nodiscard]] double acceptance(int time) const { return acceptances_[time + longest_chain_]; }

  Covering& covering_;
  const Torus& torus_;
  Direction later_;
  double up_to_earlier_;  // running sums of the arrows' weights: space, back in time, and onward
  double all_arrows_;
  double loop_opening_;  // the probabilities of the two ways
  double chain_opening_;
  double closing_weight_;
  int longest_chain_;  // in sites
  std::vector<double> acceptances_;

  Site head_;
  std::int64_t time_gained_ = 0;
  Outcome outcome_;
  std::vector<Mark> marks_;           // the line from its tail on, as far as a chain can be long
  std::vector<std::uint8_t> places_;  // in marks_, by site; 0 also for a site that has none
  // What undoes the worm.
  std::vector<Mark> first_chain_;
  std::vector<std::uint8_t> displaced_;  // from the pivot of each step to the next head
};

}  // namespace mdp::internal
