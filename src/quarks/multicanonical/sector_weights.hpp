#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/archive.hpp"
#include "quarks/multicanonical/sector_journeys.hpp"
#include "quarks/multicanonical/sector_ratios.hpp"

namespace mdp::internal {

/// The time that a chain has spent at baryon number B, scaled so that Z_(B+1) / Z_B is `below` of B + 1 over
/// `above` of B. That holds for any weights, and so for sums over chains that have learned different ones.
struct Visits {
  static constexpr std::size_t kFields = 2;
  static constexpr std::size_t kAbove = 0;  ///< times √(W(B + 1)/W(B))
  static constexpr std::size_t kBelow = 1;  ///< times √(W(B − 1)/W(B))
};

/// The multicanonical weights W of the baryon numbers from 0 to a full lattice. Negative ones are left out:
/// charge conjugation gives them.
///
/// W is learned as Wang and Landau do: each visit lowers it. The step halves whenever the chain has covered
/// the whole range, until it has fallen to Belardinelli and Pereyra's 1/t. ln W keeps swinging about the
/// right values, so measuring uses its mean over that time, and over the chains that have learned together.
///
/// A chain may also have layers above the true one, in which it samples some easier model. Each has its own
/// W, and only the true layer is measured.
class SectorWeights {
 public:
  /// `pace` multiplies the first step, for moves that change B that much more often than most.
  explicit SectorWeights(std::int64_t full, double pace = 1);

  /// Before all else.
  void add_layers(std::size_t more);
  /// For weights that span thousands in ln W. A visit then also lowers those of the baryon numbers around it,
  /// up to a breadth that halves whenever the chain has come within half of it to every one. That fills the
  /// range as fast as a large step would, and leaves no ruts.
  void begin_broadly() { breadth_ = full_ / 4; }
  [[nodiscard]] std::size_t layers() const { return log_weights_.size() / sectors(); }
  [[nodiscard]] std::size_t layer() const { return layer_; }
  void set_layer(std::size_t layer) { layer_ = layer; }

  /// W(to)/W(from) in the present layer; 0 outside the range.
  [[nodiscard]] double ratio(std::int64_t from, std::int64_t to) const;
  [[nodiscard]] double log_ratio(std::int64_t from, std::int64_t to) const {
    if (to < 0 || to > full_) return -std::numeric_limits<double>::infinity();
    return log_weights_[entry(to, layer_)] - log_weights_[entry(from, layer_)];
  }
  [[nodiscard]] double log_ratio_to_layer(std::int64_t baryons, std::size_t layer) const {
    return log_weights_[entry(baryons, layer)] - log_weights_[entry(baryons, layer_)];
  }

  /// Counts the state after a move. The number of visits in a measured pass must not depend on the state.
  void visit(std::int64_t baryons) {
    ++visits_[entry(baryons, layer_)];
    log_weights_[entry(baryons, layer_)] -= step_;
    lowest_ = std::min(lowest_, baryons);
    highest_ = std::max(highest_, baryons);
    journeys_.pass_through(baryons);
  }
  /// For a walk that is too slow to learn from its visits alone. One move then has to feed ratios().
  void learn_from_ratios() { ratios_.emplace(full_); }
  /// Null unless the weights are still learning from them.
  SectorRatios* ratios() { return ratios_ && step_ > 0 ? &*ratios_ : nullptr; }
  SectorJourneys& journeys() { return journeys_; }

  /// Whether the learning has reached its last stage, in which the weights are nearly right.
  [[nodiscard]] bool is_settled() const { return follows_time_; }

  /// Ends a pass of thermalization.
  void learn();
  /// Comes before each measured pass.
  void freeze();
  /// Ends a measured pass: calls take(B, visits) for each baryon number that it has seen.
  template <class Take>
  void drain(const Take& take) {
    for (std::int64_t baryons = lowest_; baryons <= highest_; ++baryons) take(baryons, take_visits(baryons));
    lowest_ = full_;
    highest_ = 0;
  }

  /// Each ln W times the precision of their estimate, and then that precision. These add up over chains.
  /// They stay the same after adopt(), so a chain that has to be run again learns what it did before.
  [[nodiscard]] std::vector<double> lessons() const;
  /// Ends the learning with a sum of lessons.
  void adopt(std::span<const double> lessons);

  /// Between passes.
  void archive(const Archive& archive);

 private:
  [[nodiscard]] std::size_t sectors() const { return full_ + 1; }
  [[nodiscard]] std::size_t entry(std::int64_t baryons, std::size_t layer) const {
    return layer * sectors() + baryons;
  }
  /// Whether the chain has been everywhere since it last had.
  bool has_covered();
  /// For a state that an older release saved without them.
  void close_layers();
  void lower_around_visits();
  void follow_means(bool is_covered);
  /// Their mean, corrected by the mean visits that it has led to.
  [[nodiscard]] std::vector<double> best_log_weights() const;
  std::array<double, Visits::kFields> take_visits(std::int64_t baryons);

  std::int64_t full_;
  std::size_t layer_ = 0;
  std::vector<std::uint8_t> unseen_;  // with layers, where the chain has yet to be in this round
  std::vector<double> log_weights_;
  std::vector<double> visits_;  // of this pass, from lowest_ to highest_
  std::int64_t lowest_;
  std::int64_t highest_ = 0;
  SectorJourneys journeys_;
  std::optional<SectorRatios> ratios_;
  double step_;
  std::int64_t breadth_ = 0;
  bool follows_time_ = false;
  double learning_visits_ = 0;
  std::vector<double> mean_log_weights_;
  std::vector<double> mean_visits_;
  double precision_ = 0;  // of those, in no unit; 0 until the chain has covered the range
};

}  // namespace mdp::internal
