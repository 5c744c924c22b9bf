#include "models/continuous_time/time_correlator.hpp"

#include <fmt/format.h>

#include <cmath>

namespace mdp::internal::continuous_time {

std::string TimeCorrelator::name(bool of_pion, int distance) {
  return fmt::format("{}correlator_{}", of_pion ? "pion_" : "", distance);
}

std::vector<Formula> TimeCorrelator::pion_masses(const Parameters& point) {
  constexpr int kFirst = 4;
  const double span = 2 / (point.temperature * kSlices);
  std::vector<Formula> formulas;
  for (int t = kFirst; t <= kSlices / 2 - 2; ++t) {
    formulas.push_back(
        {t == kFirst ? "pion_mass" : fmt::format("effective_pion_mass_{}", t),
         {name(true, t - 2), name(true, t), name(true, t + 2)},
         [span](std::span<const double> c) { return std::acosh((c[0] + c[2]) / (2 * c[1])) / span; }});
  }
  return formulas;
}

TimeCorrelator::TimeCorrelator(const WorldLines& lines, Measurements& record)
    : lines_(lines), slices_per_slab_(kSlices / static_cast<double>(lines.slabs())) {
  for (int t = 0; t <= kSlices / 2; ++t) {
    for (const int of_pion : {0, 1})
      observables_[t][of_pion] = &record.declare(name(of_pion != 0, t), Weighting::kSigned);
  }
}

void TimeCorrelator::count(std::size_t slab, std::int64_t time, int change, int monomers) {
  const int slice = std::min(static_cast<int>(position(slab, time)), kSlices - 1);
  monomers_[slice] += monomers;
  changes_[slice] += monomers * change;
}

void TimeCorrelator::begin_pass() {
  monomers_ = changes_ = {};
  sums_ = {};
  if (lines_.monomers() == 0) return;
  lines_.space().for_each_site([&](Site site) {
    for (std::size_t slab = 0; slab < lines_.slabs(); ++slab) {
      for (const Event* event = lines_.cell(site, slab) + 1; !event->is_end(); ++event) {
        if (event->kind() == Event::kMonomer)
          count(slab, event->time(), event->level() - event[-1].level(), 1);
      }
    }
  });
}

void TimeCorrelator::note_monomer(const Worm::Head& head, int added, bool is_opening) {
  if (!is_opening) pair_visits(head.change);
  // The head is like a monomer that it was or becomes, and the opposite of one that it leaves or removes.
  count(head.slab, head.time, (added > 0) == is_opening ? -head.change : head.change, added);
}

void TimeCorrelator::visit(const Worm::Head& head, std::int64_t ticks, double weight) {
  const double from = position(head.slab, head.time - (head.is_rising ? 0 : ticks));
  const double to = position(head.slab, head.time + (head.is_rising ? ticks : 0));
  for (int slice = static_cast<int>(from); slice < to && slice < kSlices && to > from; ++slice)
    visits_[slice] +=
        weight * (std::min<double>(to, slice + 1) - std::max<double>(from, slice)) / (to - from);
}

void TimeCorrelator::pair_visits(int change) {
  for (int slice = 0; slice < kSlices; ++slice) {
    if (visits_[slice] == 0) continue;
    for (int distance = 0; distance < kSlices; ++distance) {
      sums_[0][distance] += visits_[slice] * monomers_[(slice + distance) % kSlices];
      sums_[1][distance] -= visits_[slice] * change * changes_[(slice + distance) % kSlices];
    }
  }
  visits_ = {};
}

void TimeCorrelator::end_pass(std::int64_t worms) {
  const double scale = slices_per_slab_ / lines_.slab_time() / static_cast<double>(2 * worms);
  for (int t = 0; t <= kSlices / 2; ++t) {
    for (const int of_pion : {0, 1})
      observables_[t][of_pion]->add(scale * (sums_[of_pion][t] + sums_[of_pion][(kSlices - t) % kSlices]));
  }
}

}  // namespace mdp::internal::continuous_time
