#include "models/continuous_time/cold/cold_baryons.hpp"

#include <algorithm>
#include <boost/random/exponential_distribution.hpp>
#include <cmath>

#include "chain/method_options.hpp"
#include "core/point.hpp"
#include "models/continuous_time/cold/tensions.hpp"
#include "models/continuous_time/lone_spin.hpp"

namespace mdp::internal::continuous_time {
namespace {

// A walk then spends about as long on sweeps as on the loops, which free the sites that have kinks.
constexpr int kRedrawsInWalk = 3;
constexpr int kSweepsInWalk = 16;
constexpr int kSweepsAtOneMu = 2;
constexpr double kRarerKindShare = 0.1;

bool passes_metropolis(double log_ratio, Stream& stream) {
  return boost::random::exponential_distribution<double>()(stream) > -log_ratio;
}

}  // namespace

ColdBaryons::ColdBaryons(WorldLines& lines, const Parameters& point, double mu, SectorWeights* sectors)
    : lines_(lines),
      sectors_(sectors),
      loops_(lines, point.mass),
      directions_(lines.space().directions()),
      mass_field_(2 * point.mass / point.temperature),
      coupling_(1 / (lines.colours() * point.temperature)),
      log_fugacity_(lines.colours() * mu / point.temperature),
      antibaryon_share_(std::clamp((1 - std::tanh(log_fugacity_)) / 2, kRarerKindShare, 1 - kRarerKindShare)),
      reliefs_(surface_reliefs(point)),
      places_(lines.space().volume()) {
  lines.space().for_each_site([&](Site site) {
    for (Direction direction = 0; direction < directions_; ++direction)
      neighbours_.push_back(static_cast<std::uint32_t>(lines.space().neighbour(site, direction).index()));
  });
}

bool ColdBaryons::is_needed(const Parameters& point) {
  // Of an ordered site. The move costs as much as several passes of worms, which only a walk repays early.
  const double most_hops = MulticanonicalOption::is_chosen(point) ? 4 : 7;
  return point.group.special && point.flavours == 1 &&
         4 * static_cast<double>(point.lattice.size()) * surface_tension(point) > most_hops;
}

Rate ColdBaryons::rate(const Parameters& point) {
  constexpr double kInVacuum = 1.0 / 16;
  if (MulticanonicalOption::is_chosen(point)) return Rate::once();
  // A baryon costs the vacuum at least its pressure.
  const double log_due =
      point.group.colours * (std::abs(point.mu) - onset_of_matter(point)) / point.temperature +
      std::log(static_cast<double>(volume_of(point)));
  const double mean = std::max(std::exp(std::min(log_due, 0.0)), kInVacuum);
  return Rate::on_average([mean] { return mean; });
}

std::size_t ColdBaryons::bytes_per_site(const Parameters& point) {
  constexpr std::size_t kForCell = 500;  // the operators of its loops, in lists that may have doubled
  constexpr std::size_t kForSite = 150;
  return WorldLines::slabs_for(point) * kForCell + kForSite + 2 * sizeof(std::uint32_t) * point.group.colours;
}

void ColdBaryons::tell_neighbours(std::size_t site, double spin, int spins) {
  for (Direction direction = 0; direction < directions_; ++direction) {
    Place& place = places_[neighbours_[site * directions_ + direction]];
    place.field += coupling_ * spin;
    place.spins_around += spins;
    place.is_weighed = false;
  }
}

void ColdBaryons::survey() {
  std::ranges::fill(places_, Place{mass_field_, 0, 0, false, false});
  for (std::size_t site = 0; site < places_.size(); ++site) {
    if (history_.baryons[site] == 0) tell_neighbours(site, history_.levels[site] - lines_.colours() / 2.0, 1);
  }
  for (const Kink& kink : history_.kinks) {
    const double slabs_before = kink.slab + static_cast<double>(kink.time) / Event::kTicks;
    const double share_after = 1 - slabs_before / static_cast<double>(lines_.slabs());
    const std::size_t site = kink.site.index();
    const std::size_t partner = neighbours_[site * directions_ + kink.kind];
    tell_neighbours(site, kink.change * share_after, 0);
    tell_neighbours(partner, kink.partner_change * share_after, 0);
    places_[site].has_kinks = places_[partner].has_kinks = true;
  }
  surface_ = 0;
  for (std::size_t site = 0; site < places_.size(); ++site)
    surface_ += history_.baryons[site] != 0 ? places_[site].spins_around : 0;
}

inline double ColdBaryons::log_gain(Place& place, int kind) const {
  if (!std::exchange(place.is_weighed, true)) {
    const double fall = std::exp(-std::abs(place.field));
    double sum = 1;
    for (int level = 0; level < lines_.colours(); ++level) sum = 1 + fall * sum;
    place.log_weight = std::log(sum) + std::abs(place.field) * lines_.colours() / 2;
  }
  const double relief = sectors_ != nullptr ? reliefs_[sectors_->layer()] : 0;
  return kind * log_fugacity_ - place.log_weight + relief * (2 * place.spins_around - directions_);
}

/// A geometric distribution that is wrapped around keeps its ratios.
int ColdBaryons::draw_level(double field, Stream& stream) const {
  constexpr double kWeakestField = 1e-9;
  const double turns =
      boost::random::exponential_distribution<double>()(stream) / std::max(std::abs(field), kWeakestField);
  const auto turned = static_cast<int>(static_cast<std::int64_t>(turns) % (lines_.colours() + 1));
  return field > 0 ? lines_.colours() - turned : turned;
}

void ColdBaryons::sweep(int kind, Stream& stream, Tally& tally) {
  for (std::size_t site = 0; site < places_.size(); ++site) {
    Place& place = places_[site];
    const std::int8_t before = history_.baryons[site];
    if (!place.has_kinks && before != -kind) {
      const int baryons = before == 0 ? 1 : -1;  // more, of either kind
      double log_ratio = baryons * log_gain(place, kind);
      if (sectors_ != nullptr)
        log_ratio += sectors_->log_ratio(baryon_number_, baryon_number_ + baryons * kind);
      const bool is_accepted = passes_metropolis(log_ratio, stream);
      tally.add(is_accepted);
      if (is_accepted) {
        if (before != 0) history_.levels[site] = static_cast<std::uint8_t>(draw_level(place.field, stream));
        history_.baryons[site] = static_cast<std::int8_t>(kind - before);
        tell_neighbours(site, -baryons * (history_.levels[site] - lines_.colours() / 2.0), -baryons);
        baryon_number_ += std::int64_t{baryons} * kind;
        surface_ += std::int64_t{baryons} * (2 * place.spins_around - directions_);
      }
    }
    if (sectors_ != nullptr) sectors_->visit(baryon_number_);
  }
}

void ColdBaryons::try_other_layer(Stream& stream) {
  const std::size_t from = sectors_->layer();
  const std::size_t to = stream.below(2) == 0 ? from + 1 : from - 1;
  if (to >= reliefs_.size()) return;
  const double log_ratio = (reliefs_[to] - reliefs_[from]) * static_cast<double>(surface_) +
                           sectors_->log_ratio_to_layer(baryon_number_, to);
  if (passes_metropolis(log_ratio, stream)) sectors_->set_layer(to);
}

void ColdBaryons::attempt(Phase /*phase*/, Stream& stream, Tally& tally) {
  const bool is_walk = sectors_ != nullptr;
  lines_.write_to(history_);
  baryon_number_ = lines_.baryon_number();
  for (int redraws = is_walk ? kRedrawsInWalk : 1; redraws > 0; --redraws) {
    loops_.redraw(history_, Basis::kX, stream);
    survey();
    for (int sweeps = is_walk ? kSweepsInWalk : kSweepsAtOneMu; sweeps > 0; --sweeps) {
      sweep(stream.uniform() < antibaryon_share_ ? -1 : 1, stream, tally);
      if (is_walk) try_other_layer(stream);
    }
  }
  loops_.redraw(history_, Basis::kZ, stream);
  lines_.assign(history_);
}

}  // namespace mdp::internal::continuous_time
