#pragma once

#include <optional>

#include "chain/move.hpp"
#include "chain/pass.hpp"
#include "chain/worm_count.hpp"
#include "models/continuous_time/flavours/flavour_worm.hpp"
#include "models/continuous_time/time_correlator.hpp"
#include "models/continuous_time/worm_filing.hpp"

namespace mdp::internal::continuous_time {

/// The worms of one pass whose heads carry isospin. Those of the charged mesons measure the charged pion.
class ChargedWorms final : public Move {
 public:
  /// With t from 0 to TimeCorrelator::kSlices − 1.
  static std::string correlator_name(int distance);
  static std::vector<Formula> pion_masses(const Parameters& point);

  ChargedWorms(FlavourLines& lines, const Parameters& point, steps::Family family, WormFiling filing,
               Measurements& record);

  void attempt(Phase phase, Stream& stream, Tally& tally) override;
  /// As many worms, which neither measure nor learn.
  void stir(Stream& stream);
  void archive(const Archive& archive) override { count_.archive(archive.group("pace")); }

 private:
  void close_and_measure(Stream& stream);
  /// Adds the sums to the observables, as their part of a measured pass.
  void report();

  FlavourLines& lines_;
  WormFiling filing_;
  FlavourWorm worm_;
  WormCount count_;
  MoveCount& steps_;
  MoveCount& twists_;
  TimeSlices slices_;
  std::vector<Observable*> correlator_;
  TimeSlices::Sums sums_{};
  double signs_ = 0;  // of the closed states
};

}  // namespace mdp::internal::continuous_time
