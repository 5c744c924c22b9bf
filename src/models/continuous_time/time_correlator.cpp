#include "models/continuous_time/time_correlator.hpp"

#include <cmath>

#include "core/measured_sizes.hpp"

namespace mdp::internal::continuous_time {

std::string TimeCorrelator::name(bool of_pion, int distance) {
  return numbered(of_pion ? "pion_correlator" : "correlator", distance);
}

std::vector<Formula> TimeCorrelator::masses(const Parameters& point, const std::string& particle,
                                            double tilt) {
  constexpr int kFirst = 4;
  const double span = 2 / (point.temperature * kSlices);
  const auto at = [&](int distance) { return numbered(particle + "_correlator", distance); };
  std::vector<Formula> formulas;
  for (int t = kFirst; t <= kSlices / 2 - 2; ++t) {
    formulas.push_back({t == kFirst ? particle + "_mass" : numbered("effective_" + particle + "_mass", t),
                        {at(t - 2), at(t), at(t + 2)},
                        [span, step = std::exp(tilt * span)](std::span<const double> c) {
                          return std::acosh((c[0] * step + c[2] / step) / (2 * c[1])) / span;
                        }});
  }
  return formulas;
}

TimeCorrelator::TimeCorrelator(const LineCells& lines, int flavours, Measurements& record)
    : lines_(lines), flavours_(flavours), slices_(lines) {
  for (int t = 0; t <= kSlices / 2; ++t) {
    for (const int of_pion : {0, 1})
      observables_[t][of_pion] = &record.declare(name(of_pion != 0, t), Weighting::kSigned);
  }
}

void TimeCorrelator::count(std::size_t slab, std::int64_t time, int pion_sign, int monomers) {
  const int slice = slices_.slice_of(slab, time);
  monomers_[slice] += monomers;
  pion_signs_[slice] += monomers * pion_sign;
}

void TimeCorrelator::begin_pass() {
  monomers_ = pion_signs_ = {};
  if (lines_.monomers() == 0) return;
  lines_.for_each_event([&](Site /*site*/, std::size_t slab, Event before, Event event) {
    if (event.kind() == Event::kMonomer) count(slab, event.time(), lines_.pion_sign(before, event), 1);
  });
}

void TimeCorrelator::note_monomer(const HeadPlace& head, int pion_sign, int added, bool is_opening) {
  if (!is_opening) pair_visits(pion_sign);
  // The head is like a monomer that it was or becomes, and the opposite of one that it leaves or removes.
  count(head.slab, head.time, (added > 0) == is_opening ? -pion_sign : pion_sign, added);
}

void TimeCorrelator::pair_visits(int pion_sign) {
  for (int slice = 0; slice < kSlices; ++slice) {
    if (visits_[slice] == 0) continue;
    for (int distance = 0; distance < kSlices; ++distance) {
      sums_[0][distance] += visits_[slice] * monomers_[(slice + distance) % kSlices];
      sums_[1][distance] -= visits_[slice] * pion_sign * pion_signs_[(slice + distance) % kSlices];
    }
  }
  visits_ = {};
}

void TimeCorrelator::report(std::int64_t worms, double signs) {
  for (const int of_pion : {0, 1}) {
    const double scale =
        1 / (slices_.width() * static_cast<double>(2 * worms * (of_pion != 0 ? flavours_ : 1)));
    for (int t = 0; t <= kSlices / 2; ++t)
      observables_[t][of_pion]->add(scale * (sums_[of_pion][t] + sums_[of_pion][(kSlices - t) % kSlices]),
                                    signs);
  }
  sums_ = {};
}

}  // namespace mdp::internal::continuous_time
