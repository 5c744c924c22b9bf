#include "quarks/mesons/meson_correlator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace mdp::internal {

MesonCorrelator::MesonCorrelator(const Covering& covering, Measurements& record)
    : covering_(covering), slices_(covering.torus().extents().back()), visits_(slices_) {
  for (int t = 0; t <= slices_ / 2; ++t) {
    observables_.push_back({&record.declare(fmt::format("correlator_{}", t), Weighting::kSigned),
                            &record.declare(fmt::format("pion_correlator_{}", t), Weighting::kSigned)});
  }
}

void MesonCorrelator::count(Site site, int monomers) {
  const Torus& torus = covering_.torus();
  monomers_[torus.sublattice(site)][torus.coordinate(site, torus.time_axis())] += monomers;
}

void MesonCorrelator::begin_pass() {
  for (const int side : {0, 1}) {
    monomers_[side].assign(slices_, 0);
    sums_[side].assign(slices_, 0);
  }
  covering_.torus().for_each_site([&](Site site) { count(site, covering_.monomers(site)); });
}

void MesonCorrelator::open(Site start, Site head) {
  count(start, head == start ? -1 : 1);
  monomers_while_open_ = covering_.monomer_count();
}

void MesonCorrelator::pair_visits(Site head) {
  const int own = covering_.torus().sublattice(head);
  for (int slice = 0; slice < slices_; ++slice) {
    if (visits_[slice] == 0) continue;
    for (int other = 0; other < slices_; ++other) {
      const int distance = other >= slice ? other - slice : other - slice + slices_;
      for (const int side : {0, 1}) sums_[side][distance] += visits_[slice] * monomers_[own ^ side][other];
    }
    visits_[slice] = 0;
  }
}

void MesonCorrelator::follow(std::span<const Site> sites, Site head, int change) {
  pair_visits(head);
  for (const Site site : sites) count(site, change * covering_.monomers(site));
  count(head, -change);
}

void MesonCorrelator::close(const MesonWorm& worm) {
  pair_visits(worm.head());
  if (covering_.monomer_count() == monomers_while_open_) {
    count(worm.head(), 1);
  } else {
    count(worm.absorbed(), -1);
  }
}

void MesonCorrelator::end_pass(std::int64_t worms, double sign) {
  const auto count = static_cast<double>(worms);
  for (int t = 0; t <= slices_ / 2; ++t) {
    const auto folded = [&](int side) {
      return (sums_[side][t] + sums_[side][(slices_ - t) % slices_]) / (2 * count);
    };
    observables_[t][0]->add(folded(1) + folded(0), sign / count);
    observables_[t][1]->add(folded(1) - folded(0), sign / count);
  }
  for (std::vector<double>& sums : sums_) sums.assign(slices_, 0);
}

}  // namespace mdp::internal
