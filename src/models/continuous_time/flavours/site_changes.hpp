#pragma once

#include <array>
#include <boost/random/discrete_distribution.hpp>
#include <functional>
#include <vector>

#include "chain/move.hpp"
#include "models/continuous_time/flavours/fading.hpp"
#include "models/continuous_time/flavours/site_trace.hpp"
#include "quarks/carriers/fugacity.hpp"

namespace mdp::internal::continuous_time {

/// Changes the baryon number, the isospin and the strength of each site in turn, and leaves its hops as they
/// are. It proposes another state at time 0, tests the two by their SiteTrace, and draws a way for the
/// winner.
class SiteChanges final : public Move {
 public:
  /// With `sectors`, it samples their weights and layers too, and counts a visit after each site. Without, it
  /// goes on until no site is faded, and calls stir() between its sweeps. `fugacity` may be null.
  SiteChanges(FlavourLines& lines, const Parameters& point, double mu, SectorWeights* sectors,
              Fugacity* fugacity, std::function<void(Stream&)> stir);

  void attempt(Phase phase, Stream& stream, Tally& tally) override;
  void archive(const Archive& archive) override { fading_.lost_hops().archive(archive); }

 private:
  /// How states are proposed for one kind of site.
  struct Proposal {
    boost::random::discrete_distribution<int> states;
    std::vector<double> log_weights;  // of each state alone, over its chance
  };
  struct Candidate {
    int state;
    int stage;
  };

  [[nodiscard]] Proposal make_proposal(const Parameters& point, double mu, bool has_hops) const;
  [[nodiscard]] int stages_of(int state) const { return fading_.stages(states_[state].baryon); }

  void change(Site site, Phase phase, Stream& stream, Tally& tally);
  Candidate draw_state(Candidate present, Stream& stream);
  int draw_stage(Candidate present, Stream& stream);

  FlavourLines& lines_;
  const SiteStates& states_;
  SectorWeights* sectors_;
  Fugacity* fugacity_;
  std::function<void(Stream&)> stir_;
  SiteTrace trace_;
  Fading fading_;
  std::array<Proposal, 2> proposals_;  // for a site without hops, and with them
  std::vector<double> stage_weights_;
};

}  // namespace mdp::internal::continuous_time
