#pragma once

#include <functional>
#include <utility>

#include "chain/method_options.hpp"
#include "chain/pass.hpp"
#include "core/point.hpp"
#include "quarks/carriers/fugacity.hpp"
#include "quarks/multicanonical/sector_weights.hpp"
#include "series/measurements.hpp"

namespace mdp::internal {

/// A multicanonical chain's weights, and the records of its walk that methods/reweighting.hpp needs.
class SectorWalk {
 public:
  static std::uint64_t learning_sweeps(const Parameters& point) {
    constexpr std::uint64_t kSweepsPerSector = 600;  // the time to cross the range grows with its length
    return kSweepsPerSector * most_baryons(point);
  }
  static std::size_t blocks_of(const Parameters& point) { return fugacity_of(point) ? Filing::kBlocks : 1; }
  /// For this chain, and for some that are being analysed.
  static std::size_t bytes_per_sector(std::size_t observables) {
    return 5 * SectorSeries::kBins * (2 * observables + Visits::kFields) * sizeof(double);
  }

  /// `baryons` gives their present number.
  SectorWalk(const Parameters& point, std::function<std::int64_t()> baryons, double pace = 1)
      : weights(static_cast<std::int64_t>(most_baryons(point)), pace),
        baryons_(std::move(baryons)),
        sectors_((most_baryons(point) + 1) * blocks_of(point)) {}

  // Its three places in the chain's list.

  void add_beginning(Pass& pass) {
    pass.add_step(When::kMeasuredPass, [this](Phase) { weights.freeze(); });
  }

  /// After the estimators, with no move between. A pass comes to that place that many `times`.
  void add_filing(Pass& pass, Measurements& record, int times = 1, const Fugacity* fugacity = nullptr) {
    pass.add_step(When::kMeasuredPass, [this, &record, fugacity, share = 1.0 / times](Phase) {
      file(record, fugacity != nullptr ? std::optional(fugacity->count()) : std::nullopt, share);
    });
  }

  /// After all moves and estimators.
  void add_end(Pass& pass, Measurements& record) {
    crossings_ = &record.declare_move(MulticanonicalOption::kCrossings);
    meetings_ = &record.declare_move(MulticanonicalOption::kMeetings);
    pass.add_step(When::kEveryPass, [this, &record](Phase phase) { end_pass(phase, record); });
    pass.add_measure<PlainMean>(
        When::kMeasuredSweep, MulticanonicalOption::kWalk, [this] { return static_cast<double>(baryons_()); },
        record);
    record.declare_sectors(sectors_, Visits::kFields);
  }

  /// What has been measured so far, with that many negative carriers.
  void file(Measurements& record, std::optional<std::int64_t> carriers, double share = 1) const {
    if (weights.layer() != 0) return record.forget_added();
    record.file_under({static_cast<std::size_t>(baryons_()), carriers}, share);
  }

  SectorWeights weights;

 private:
  void end_pass(Phase phase, Measurements& record) {
    if (phase == Phase::kThermalizing) return weights.learn();
    weights.drain([&](std::int64_t sector, const auto& visits) { record.add_to_sector(sector, visits); });
    const SectorJourneys::Counts counts = weights.journeys().take_counts();
    ++crossings_->attempts;
    crossings_->accepted += counts.crossings;
    ++meetings_->attempts;
    meetings_->accepted += counts.meetings;
  }
  std::function<std::int64_t()> baryons_;
  std::size_t sectors_;
  MoveCount* crossings_ = nullptr;
  MoveCount* meetings_ = nullptr;
};

}  // namespace mdp::internal
