#pragma once

#include <cmath>
#include <cstdint>

#include "core/archive.hpp"
#include "core/staggered_phases.hpp"
#include "core/stream.hpp"
#include "quarks/carriers/fugacity.hpp"
#include "quarks/covering.hpp"
#include "quarks/loop.hpp"
#include "quarks/loops/loop_move.hpp"
#include "quarks/loops/loop_worm.hpp"
#include "quarks/multicanonical/sector_weights.hpp"
#include "series/filing.hpp"

namespace mdp::internal {

/// The baryon loops of a covering: their worm, and the sign and baryon number that all their moves keep.
class BaryonLoops {
 public:
  static constexpr bool kOriented = true;

  /// Those that the moves sample.
  struct Couplings {
    double mass;
    double mu;
    double gamma;
  };

  /// For a covering that has no loops yet. With `sectors`, the moves sample its weights too.
  BaryonLoops(Covering& covering, const StaggeredPhases& phases, Couplings couplings,
              SectorWeights* sectors = nullptr);

  [[nodiscard]] Covering& covering() const { return covering_; }
  [[nodiscard]] const StaggeredPhases& phases() const { return phases_; }
  [[nodiscard]] const Couplings& couplings() const { return couplings_; }
  /// Null unless the chain is multicanonical.
  [[nodiscard]] SectorWeights* sectors() const { return sectors_; }
  /// In a StraightLayer, where the moves that could bend one have to rest.
  [[nodiscard]] bool must_be_straight() const { return sectors_ != nullptr && sectors_->layer() != 0; }
  /// Null unless the chain serves an expansion.
  [[nodiscard]] Fugacity* fugacity() const { return fugacity_; }
  void set_fugacity(Fugacity& fugacity) { fugacity_ = &fugacity; }

  /// One of the classes that are made from a covering and the couplings.
  template <class Part, class... More>
  [[nodiscard]] Part make(More... more) const {
    return {covering_, couplings_.mass, couplings_.mu, couplings_.gamma, more...};
  }

  /// Puts a static baryon (+1) or antibaryon (−1) on every line.
  void fill(int baryons);

  /// A worm takes some V steps in dense matter and a few in the vacuum. No one number of worms would suit a
  /// chain that visits both. And a long one changes so many carriers that a fugacity would refuse it.
  std::int64_t worm_limit(Stream& stream) const {
    const bool is_tested = sectors_ != nullptr || (fugacity_ != nullptr && fugacity_->value() != 1);
    return is_tested ? random_limit(stream) : kAnyLength;
  }

  /// One baryonic worm of at most `limit` steps.
  LoopMove move(Site start, std::int64_t limit, Stream& stream);

  /// While the mesonic worm is open. It may change the baryon number: in two dimensions that is the only way
  /// for the head to get to the other side of a loop that winds.
  std::int64_t update_near(Site head, Stream& stream) {
    is_worm_open_ = true;
    const std::int64_t work = loop_worm_near(*this, covering_.torus(), head, stream);
    is_worm_open_ = false;
    return work;
  }

  [[nodiscard]] bool is_multicanonical() const { return sectors_ != nullptr; }
  /// What the multicanonical weights multiply a state of that many more baryons by.
  [[nodiscard]] double favour(std::int64_t change) const {
    return sectors_ == nullptr ? 1 : sectors_->ratio(baryon_number_, baryon_number_ + change);
  }
  /// What the fugacity multiplies a static line by.
  [[nodiscard]] double static_favour() const { return static_carriers() > 0 ? fugacity_->value() : 1; }
  /// From now on, a filing without sectors has the phase of that angle for each baryon.
  void turn_by(double angle) { angle_ = angle; }
  /// Where measurements go. Without sectors or an angle it never changes.
  [[nodiscard]] Filing filing() const {
    if (sectors_ == nullptr)
      return {.phase = angle_ == 0 ? 1 : std::cos(angle_ * static_cast<double>(baryon_number_))};
    return {static_cast<std::size_t>(baryon_number_),
            fugacity_ != nullptr ? std::optional(fugacity_->count()) : std::nullopt};
  }

  /// Takes note of what a move has done.
  void account_for(int sign_change, std::int64_t baryons) {
    sign_ *= sign_change;
    baryon_number_ += baryons;
  }
  /// The same from the loops' fermion signs, which count for an odd number of colours.
  void account_for_loops(int fermion_sign_change, std::int64_t baryons) {
    account_for(odd_ ? fermion_sign_change : 1, baryons);
  }
  /// The same for a static line, which has gone from one baryon number to another.
  void account_for_line(int before, int after) {
    account_for_loops(after == 0 || before == 0 ? phases_.static_loop_sign() : 1, after - before);
    if (static_carriers() > 0) fugacity_->account_for(std::abs(after) - std::abs(before));
  }

  [[nodiscard]] int sign() const { return sign_; }
  [[nodiscard]] int measured_sign() const { return sign_beside(fugacity_, sign_); }
  [[nodiscard]] int sign_of(const Loop& loop) const { return odd_ ? loop.fermion_sign : 1; }
  [[nodiscard]] std::int64_t baryon_number() const { return baryon_number_; }

  /// Throws unless the sign and the baryon number equal a recount.
  void check() const;

  void archive(const Archive& archive);

 private:
  bool passes_sector_test(std::int64_t change, Stream& stream);
  bool passes_fugacity_test(Stream& stream);
  /// What a static line adds to the fugacity's count: it is negative only if time is periodic.
  [[nodiscard]] int static_carriers() const {
    if (fugacity_ == nullptr || !odd_) return 0;
    return fugacity_->counts(phases_.static_loop_sign(), covering_.torus().extents().back());
  }

  Covering& covering_;
  const StaggeredPhases& phases_;
  Couplings couplings_;
  SectorWeights* sectors_;
  Fugacity* fugacity_ = nullptr;
  std::vector<Site> rewritten_;
  double angle_ = 0;
  bool is_worm_open_ = false;
  bool odd_;
  UniformArrowWeights step_weights_;
  LoopWorm worm_;
  int sign_ = 1;
  std::int64_t baryon_number_ = 0;
};

}  // namespace mdp::internal
