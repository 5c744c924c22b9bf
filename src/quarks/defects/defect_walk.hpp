#pragma once

#include <memory>
#include <string>
#include <vector>

#include "chain/move.hpp"
#include "quarks/baryons/baryon_loops.hpp"
#include "quarks/defects/medium.hpp"
#include "quarks/defects/stage_weights.hpp"
#include "series/measurements.hpp"

namespace mdp::internal {

/// Measures ratios Z′/Z, however small, where Z′ has defects. It leaves the chain as it was.
///
/// The defects grow through a series of stages, each with a learned weight, of which stage 0 has none. An
/// excursion starts there from the chain's configuration, and goes on with detailed balance among all stages
/// until it is back. By Kac's theorem, its steps at a stage are on average that stage's weight times its
/// Z′/Z. That also counts the states from which the defects could not simply be taken out.
///
/// An attempt in the move's counts is an excursion, and is accepted unless it had to be given up.
class DefectWalk : public Move {
 public:
  void attempt(Phase phase, Stream& stream, Tally& tally) final;
  void archive(const Archive& archive) final;

 protected:
  static constexpr std::size_t kClosed = 0;

  /// What a step in the present state adds to one observable, besides its sign.
  struct Term {
    std::size_t target = 0;
    double factor = 0;
  };

  /// The walk has its own random numbers, which it derives from `stream`.
  DefectWalk(const std::string& name, std::unique_ptr<Medium> medium, const BaryonLoops& baryons,
             const Stream& stream, Measurements& record);

  /// Before the targets, for one of two walks whose sums add up to them.
  void halve(bool is_second) {
    share_ = 0.5;
    is_second_ = is_second;
  }
  /// Declares an observable, and returns its number. Unless it `is_zero`, excursions have to reach it.
  std::size_t add_target(const std::string& name, bool is_zero = false);
  /// After the targets. `usual_updates` are the plaquettes that are relaxed between two steps.
  void set_stages(std::size_t stages, double usual_updates);

  [[nodiscard]] const Torus& torus() const { return baryons_.covering().torus(); }
  [[nodiscard]] const Medium& medium() const { return *medium_; }
  [[nodiscard]] std::size_t stage() const { return stage_; }
  /// As Medium::try_change. `ratio` is the probability to propose the reverse over that of this.
  bool try_stage(std::size_t stage, const Square& square, const Medium::Corners& after, double ratio,
                 Stream& stream);

 private:
  /// Tries once to change the defects. From the closed stage, it first chooses a place at random.
  virtual void step(Stream& stream) = 0;
  [[nodiscard]] virtual Term term() const = 0;
  // Of an open stage, and not of the configuration:
  /// A site near which the next step needs room.
  virtual Site front(Stream& stream) const = 0;
  [[nodiscard]] virtual double updates() const = 0;

  struct Target {
    Observable* observable;
    MoveCount* reached;  ///< may be null
    double sum = 0;
    bool is_reached = false;
  };

  /// Returns its work. While learning, it learns from all but the first `unlearned_work`.
  double excursion(double unlearned_work, Tally& tally);
  /// What the longest excursions take with level weights.
  [[nodiscard]] double longest_work() const {
    return 10 * static_cast<double>(weights_.stages() * weights_.stages()) * usual_updates_;
  }
  [[nodiscard]] bool is_in_dense_sector() const;
  void relax();
  void count();

  std::unique_ptr<Medium> medium_;
  const BaryonLoops& baryons_;
  Measurements& record_;
  Stream stream_;
  std::vector<Target> targets_;
  StageWeights weights_{1};
  double usual_updates_ = 1;
  double share_ = 1;  // of its targets' denominators
  bool is_second_ = false;
  std::size_t stage_ = kClosed;
  bool is_learning_ = false;
  double lessons_ = 0;  // the passes of thermalization so far
};

/// A Check for the observables that excursions have reached too seldom.
void check_defect_walks(PointResult& result);

}  // namespace mdp::internal
