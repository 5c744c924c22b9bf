#pragma once

#include <vector>

#include "core/stream.hpp"
#include "models/continuous_time/flavours/flavour_lines.hpp"

namespace mdp::internal::continuous_time {

/// The weight of one site with its hops fixed and all else summed, for any state in which it might begin.
///
/// Let M be the sum of the neutral steps, and Λ its largest eigenvalue at the first state's baryon number and
/// isospin. Then exp(m t M) is exp(m t Λ) times the mean product of K = 1 + (M − Λ)/2N over slots that come
/// at the rate 2Nm. A slot holds a monomer or is idle. The largest eigenvalue of K is 1 for every Λ, so the
/// slots of one baryon number suit all others, however heavy the quarks are.
class SiteTrace {
 public:
  SiteTrace(const FlavourLines& lines, double mass);

  /// Λ.
  static int most_monomers(const SiteStates::State& state, int colours) {
    return state.baryon == 0 ? 2 * colours - std::abs(state.twice_isospin)
                             : colours * (2 - std::abs(state.baryon));
  }

  /// Takes the site's events, and draws the idle slots.
  void gather(Site site, Stream& stream);
  [[nodiscard]] const std::vector<FlavourLines::Entry>& gathered() const { return gathered_; }
  [[nodiscard]] int hops() const { return hops_; }

  /// ln of the element of the hops and slots between that state and itself; −∞ if it is 0.
  double log_amplitude(int state);
  /// The events of a random way from that state back to it.
  const std::vector<FlavourLines::Entry>& draw_way(int state, Stream& stream);

 private:
  /// The amplitudes of the states from `first` to `end`, after some entries.
  struct Stage {
    int first;
    int end;
    std::size_t offset;  // in amplitudes_
  };

  /// Calls visit(step, its factor) for the steps of an entry. The identity is kNone.
  template <class Visit>
  void for_each_step(Event event, const Visit& visit) const;
  /// Returns the sum of the new amplitudes.
  double advance(Event event);

  const FlavourLines& lines_;
  const SiteStates& states_;
  double slots_per_slab_;  // for each unit of 2N − Λ

  std::vector<FlavourLines::Entry> gathered_;
  std::vector<FlavourLines::Entry> entries_;  // with the idle slots
  std::vector<FlavourLines::Entry> way_;
  int hops_ = 0;
  int idle_ = 0;  // 2N − Λ of the way that is being summed
  std::vector<Stage> stages_;
  std::vector<double> amplitudes_;
  std::vector<double> scratch_;  // by state; all 0 between two entries
};

}  // namespace mdp::internal::continuous_time
