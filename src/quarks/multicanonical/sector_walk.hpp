#pragma once

#include "chain/method_options.hpp"
#include "core/phase.hpp"
#include "core/point.hpp"
#include "quarks/multicanonical/sector_weights.hpp"
#include "series/measurements.hpp"

namespace mdp::internal {

/// A multicanonical chain's weights, and the records of its walk that methods/reweighting.hpp needs.
class SectorWalk {
 public:
  static std::uint64_t learning_sweeps(const Parameters& point) {
    constexpr std::uint64_t kSweepsPerSector = 600;  // the time to cross the range grows with its length
    return kSweepsPerSector * space_volume(point);
  }
  /// For this chain, and for some that are being analysed.
  static std::size_t bytes_per_sector(std::size_t observables) {
    return 5 * SectorSeries::kBins * (2 * observables + Visits::kFields) * sizeof(double);
  }

  explicit SectorWalk(const Parameters& point, double pace = 1)
      : weights(static_cast<std::int64_t>(space_volume(point)), pace), sectors_(space_volume(point) + 1) {}

  /// After all other observables.
  void declare(Measurements& record) {
    walk_ = &record.declare(MulticanonicalOption::kWalk, Weighting::kPlain);
    crossings_ = &record.declare_move(MulticanonicalOption::kCrossings);
    meetings_ = &record.declare_move(MulticanonicalOption::kMeetings);
    record.declare_sectors(sectors_, Visits::kFields);
  }

  void begin_pass(Phase phase) {
    if (phase == Phase::kMeasuring) weights.freeze();
  }
  void end_pass(Phase phase, Measurements& record) {
    if (phase == Phase::kThermalizing) return weights.learn();
    weights.drain([&](std::int64_t sector, const auto& visits) { record.add_to_sector(sector, visits); });
    const SectorJourneys::Counts counts = weights.journeys().take_counts();
    ++crossings_->attempts;
    crossings_->accepted += counts.crossings;
    ++meetings_->attempts;
    meetings_->accepted += counts.meetings;
  }
  /// Once in each measured sweep.
  void observe(std::int64_t baryons) { walk_->add(static_cast<double>(baryons)); }

  SectorWeights weights;

 private:
  std::size_t sectors_;
  Observable* walk_ = nullptr;
  MoveCount* crossings_ = nullptr;
  MoveCount* meetings_ = nullptr;
};

}  // namespace mdp::internal
