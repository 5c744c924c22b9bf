#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "chain/move.hpp"
#include "core/stream.hpp"
#include "core/torus.hpp"
#include "quarks/baryons/baryon_loops.hpp"
#include "quarks/covering.hpp"

namespace mdp::internal {

/// Turns a path around the time axis that has spatial steps, or kinks, from mesons into a baryon and back.
///
/// A heavy baryon has most of its weight on such paths. The baryonic worm needs a full link for each pair of
/// kinks, so it seldom makes them, and they last for hundreds of passes. Here a random walk from a random
/// site proposes the path, and it counts only if all dimers of its sites lie along it. Those states are
/// summed by transfer matrices. The reverse move starts from the same site on the baryon, and draws one of
/// them. A Metropolis test on the baryon's weight, over that sum and the walk's probability, gives detailed
/// balance.
class KinkedLine {
 public:
  /// Whether kinks would last without it, and a baryon does not far outweigh the mesons on its path.
  static bool is_useful(int colours, int time_extent, double mass);

  /// At a negative μ its baryons run backward in time.
  KinkedLine(Covering& covering, double mass, double mu, double gamma);

  /// The baryon number of one of its baryons.
  [[nodiscard]] int charge() const { return orientation(onward_); }

  /// Returns the change in the number of baryons that has passed its test, or 0. `favours` multiply the
  /// weights of one less and one more.
  int propose(const std::array<double, 2>& favours, Stream& stream);
  /// Makes that change.
  void write(int change, Stream& stream);

  struct Step {
    Site from;
    Direction direction;
  };
  /// Of the last update, if it changed anything.
  [[nodiscard]] const std::vector<Step>& path() const { return path_; }

 private:
  bool trace_baryon(Site start);
  bool walk_mesons(Site start, Stream& stream);
  [[nodiscard]] bool holds_only_path(Site site, Direction arrival, Direction departure) const;
  /// Whether a closed path goes once around time, and is not straight.
  [[nodiscard]] bool is_kinked() const;

  /// The weight of `after` dimers on the link of a step, with the site before it, which has `before` too.
  [[nodiscard]] double transfer(const Step& step, int before, int after) const {
    return transfers_[((step.direction == onward_ ? states_ : 0) + before) * states_ + after];
  }
  /// Fills tails_ for that many dimers on the last link, and returns their term of the sum.
  double close_with(int closing);
  /// The mesons' weight times the walk's probability, over the baryon's weight.
  double mesons_over_baryon();
  void write_mesons(Stream& stream);
  void write_baryon();

  Covering& covering_;
  const Torus& torus_;
  Direction onward_;
  int states_;  // of a link: N + 1
  std::size_t longest_;
  double kink_probability_;
  std::vector<double>
      transfers_;  // each times the probability of its step, over that step's weight in a baryon

  std::vector<Step> path_;
  std::vector<double> tails_;  // [i][k]: the weight of the steps from i on, with k dimers before them
  std::vector<double> closings_;
  std::vector<double> terms_;
};

/// One such path.
class KinkedLines final : public Move {
 public:
  explicit KinkedLines(BaryonLoops& baryons) : baryons_(baryons), line_(baryons.make<KinkedLine>()) {}
  void attempt(Phase phase, Stream& stream, Tally& tally) override;

 private:
  BaryonLoops& baryons_;
  KinkedLine line_;
};

}  // namespace mdp::internal
