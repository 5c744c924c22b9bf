#include "models/continuous_time/flavours/charged_worms.hpp"

#include <cmath>

#include "chain/method_options.hpp"
#include "core/measured_sizes.hpp"
#include "core/point.hpp"

namespace mdp::internal::continuous_time {
namespace {

constexpr int kChargedSlices = TimeCorrelator::kSlices;

void unwatched(const FlavourWorm::Head& /*head*/, std::int64_t /*ticks*/, double /*weight*/) {}

WormCount count_for(const FlavourLines& lines, const Parameters& point, steps::Family family) {
  // For each cell, in a pass.
  constexpr double kStepsOfMesons = 3;
  constexpr double kStepsOfIsospin = 1;
  const double share = MulticanonicalOption::is_chosen(point) ? 0.5 : 1;
  const auto cells = static_cast<double>(volume_of(point) * lines.slabs());
  WormCount count(share * cells * (family == steps::Family::kCharged ? kStepsOfMesons : kStepsOfIsospin),
                  2 + kStepsOfMesons / (point.mass + 1 / std::sqrt(cells)));
  if (MulticanonicalOption::is_chosen(point)) count.never_forget();
  return count;
}

}  // namespace

std::string ChargedWorms::correlator_name(int distance) {
  return numbered("charged_pion_correlator", distance);
}

std::vector<Formula> ChargedWorms::pion_masses(const Parameters& point) {
  return TimeCorrelator::masses(point, "charged_pion", 2 * mu_isospin(point));
}

ChargedWorms::ChargedWorms(FlavourLines& lines, const Parameters& point, steps::Family family,
                           WormFiling filing, Measurements& record)
    : lines_(lines),
      filing_(std::move(filing)),
      worm_(lines, point, filing_.fugacity, family),
      count_(count_for(lines, point, family)),
      steps_(record.declare_move(family == steps::Family::kCharged ? "charged_step" : "isospin_step")),
      twists_(record.declare_move("twist")),
      slices_(lines) {
  for (int t = 0; family == steps::Family::kCharged && asks_for(point, "correlator") && t < kChargedSlices;
       ++t)
    correlator_.push_back(&record.declare(correlator_name(t), Weighting::kSigned));
}

void ChargedWorms::close_and_measure(Stream& stream) {
  const FlavourWorm::Head tail = worm_.head();
  TimeSlices::Sums visits{};
  worm_.close(stream, [&](const FlavourWorm::Head& head, std::int64_t ticks, double weight) {
    slices_.spread(head, ticks, weight, visits);
  });
  // Time counts from the end that makes a positive pion.
  const int sense = -steps::isospin(tail.step);
  const int start = slices_.slice_of(tail.slab, tail.time);
  for (int slice = 0; slice < kChargedSlices; ++slice)
    sums_[(sense * (slice - start) + kChargedSlices) % kChargedSlices] += visits[slice];
}

void ChargedWorms::report() {
  const auto count = static_cast<double>(count_.worms());
  for (int t = 0; t < kChargedSlices; ++t)
    correlator_[t]->add(sums_[t] / (2 * count * slices_.width()), signs_ / count);
  sums_ = {};
  signs_ = 0;
}

void ChargedWorms::attempt(Phase phase, Stream& stream, Tally& tally) {
  const bool is_measuring = phase == Phase::kMeasuring && !correlator_.empty();
  const auto run_worm = [&] {
    const bool has_opened = worm_.open(stream);
    tally.add(has_opened);
    if (has_opened) is_measuring ? close_and_measure(stream) : void(worm_.close(stream, unwatched));
  };
  count_.run(phase, [&] {
    if (is_measuring) signs_ += sign_beside(filing_.fugacity, lines_.sign());
    filing_.run(is_measuring, run_worm, [&] { report(); });
    steps_.attempts += worm_.steps();
    steps_.accepted += worm_.jumps();
    ++twists_.attempts;
    twists_.accepted += worm_.twists() > 0 ? 1 : 0;
    return 1 + worm_.steps();
  });
  if (is_measuring) report();
}

void ChargedWorms::stir(Stream& stream) {
  for (std::int64_t left = count_.worms(); left > 0; --left) {
    if (worm_.open(stream)) worm_.close(stream, unwatched);
  }
}

}  // namespace mdp::internal::continuous_time
