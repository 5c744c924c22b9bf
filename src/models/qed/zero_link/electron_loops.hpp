#pragma once

#include <cstdint>
#include <vector>

#include "core/staggered_phases.hpp"
#include "core/stream.hpp"
#include "gauge/complex_field.hpp"
#include "models/qed/corner_states.hpp"
#include "quarks/carriers/fugacity.hpp"
#include "quarks/covering.hpp"
#include "quarks/loop.hpp"
#include "quarks/loops/loop_move.hpp"
#include "quarks/loops/loop_worm.hpp"

namespace mdp::internal::qed {

/// One loop of weight σ · 2 Re Ũ(ℓ). The covering gives it an orientation, which accounts for the 2.
struct ElectronLoop {
  Complex phase;  ///< Ũ(ℓ)/|Ũ(ℓ)|
  int length = 0;
  int fermion_sign = 1;
  unsigned odd_windings = 0;  ///< a bit for each axis

  [[nodiscard]] int sign() const { return phase.real() < 0 ? -fermion_sign : fermion_sign; }
};

/// The electron loops of a one-colour covering in the background of effective links Ũ.
class ElectronLoops {
 public:
  static constexpr bool kOriented = false;

  /// Each loop that a worm touches costs acceptance, so most worms are kept short.
  static std::int64_t worm_limit(Stream& stream) { return random_limit(stream); }

  ElectronLoops(Covering& covering, const StaggeredPhases& phases, const ComplexField& effective_links);

  [[nodiscard]] Covering& covering() const { return covering_; }

  static std::size_t bytes_per_site(int dimensions);

  /// Null unless the chain serves an expansion.
  [[nodiscard]] const Fugacity* fugacity() const { return fugacity_; }
  void set_fugacity(Fugacity& fugacity) { fugacity_ = &fugacity; }
  /// What a loop adds to the fugacity's count.
  [[nodiscard]] int carriers_in(const ElectronLoop& loop) const {
    return fugacity_ == nullptr ? 0 : fugacity_->counts(loop.sign(), loop.length);
  }
  /// As Fugacity::admits.
  bool admits(int change, Stream& stream) { return change == 0 || fugacity_->admits(change, stream); }

  /// Finds the loops and their phases afresh. Needed before move() whenever the links have changed.
  void refresh();

  /// One worm of at most `limit` steps. It samples the local weight Π|Ũ| exactly, with 1 for a dimer, so a
  /// Metropolis test on Π|cos arg Ũ(ℓ)| over the loops that it touched completes detailed balance.
  LoopMove move(Site start, std::int64_t limit, Stream& stream);

  std::int64_t update_near(Site head, Stream& stream) {
    return loop_worm_near(*this, covering_.torus(), head, stream);
  }

  /// The label of the loop through a site, by the site's index.
  [[nodiscard]] int label(std::size_t site) const { return labels_[site]; }
  [[nodiscard]] const ElectronLoop& loop(int label) const { return loops_[label]; }
  /// Records that links of a loop have changed.
  void set_phase(int label, Complex phase);

  // These record what another move has done to the covering at one plaquette's corners. The new loop's phase
  // may be given as Ũ(ℓ) times any positive number.
  void add_plaquette_loop(const Corners& corners, const ElectronLoop& loop);
  void remove_plaquette_loop(const Corners& corners);
  void reroute(int label, const Corners& corners, const ElectronLoop& loop);

  /// ln Π|Re Ũ(ℓ)| with the fugacity, right after refresh().
  [[nodiscard]] double log_weight() const;

  [[nodiscard]] int sign() const { return sign_; }
  [[nodiscard]] int sign_of(const Loop& loop) const { return loops_[label(loop.start.index())].sign(); }

  /// The sign, or 0 where it is known to cancel. Negating all links that cross one slice keeps the weight of
  /// Q and R, and flips the sign if the loops cross the slice an odd number of times. Leaving such
  /// configurations out of signed sums changes no mean, and removes their noise.
  /// A fugacity does without that: they cancel only at λ = −1, which no series could foresee.
  [[nodiscard]] int measured_sign() const {
    if (fugacity_ != nullptr) return sign_ * fugacity_->sign();
    return odd_windings_ == 0 ? sign_ : 0;
  }

  /// Throws unless the labels, phases and sign equal a recount.
  void check() const;

 private:
  static constexpr int kNoLoop = -1;

  template <class Visit>
  ElectronLoop trace(Site start, Visit&& visit) const;
  double collect_changes();
  [[nodiscard]] int carriers_gained() const;
  void adopt_changes();
  int enrol(const ElectronLoop& loop);

  Covering& covering_;
  const StaggeredPhases& phases_;
  const ComplexField& links_;
  Fugacity* fugacity_ = nullptr;
  LoopWorm worm_;
  std::vector<double> moduli_;  // |Ũ| by site and direction
  std::vector<int> labels_;
  std::vector<ElectronLoop> loops_;
  std::vector<int> free_labels_;
  int sign_ = 1;
  unsigned odd_windings_ = 0;

  // The proposal under test. A site or label belongs to it if its stamp is the current one.
  std::uint64_t stamp_ = 0;
  std::vector<std::uint64_t> site_stamps_;
  std::vector<std::uint64_t> label_stamps_;
  std::vector<int> old_labels_;
  std::vector<ElectronLoop> new_loops_;
  std::vector<std::pair<std::size_t, int>> new_sites_;  // a site, and its index in new_loops_ or kNoLoop
};

}  // namespace mdp::internal::qed
