#include "models/qcd/moves/strip_change.hpp"

#include <algorithm>
#include <cmath>

namespace mdp::internal::qcd {

StripChange::StripChange(System& system)
    : system_(system), of_kept_monomers_(system.weights_at(0.5)), surface_(system) {}

void StripChange::lay_out(const Strip& strip) {
  const Torus& torus = system_.torus;
  const Site start = first_along(torus, strip.lower, strip.along);
  paths_[0].go_straight(torus, start, strip.along);
  paths_[1].go_straight(torus, torus.neighbour(start, forward(strip.across)), strip.along);
  surface_.clear();
  for (const Site site : paths_[0].sites)
    surface_.add_boxes({site, std::min(strip.along, strip.across), std::max(strip.along, strip.across)},
                       strip.boxes);
}

RingSum::Outcome StripChange::weigh(Side& side, bool keeps_monomers, Stream* stream) {
  const Direction across = forward(side.rungs.front().axis);
  side.log_of_rungs = 0;
  for (auto& [origin, axis, state] : side.rungs) {
    const Star star = system_.flux.star(origin);
    if (!system_.tensors.fits(star)) return RingSum::Outcome::kTooLarge;
    const auto choices = static_cast<int>(system_.tensors.basis(star.flux_on(across, system_.flux.group()))
                                              .multiplicity(state.along, state.against));
    if (choices == 0) return RingSum::Outcome::kZero;
    if (stream != nullptr) state.invariant = static_cast<std::uint16_t>(stream->below(choices));
    // The factors of γ and μ do not change.
    side.log_of_rungs +=
        std::log(choices * system_.weights.link(state, state.is_frozen(star.has_flux(across)), false));
  }
  for (const std::size_t i : {0, 1}) {
    const RingSum::Outcome outcome =
        side.lines[i].sum(system_, paths_[i], keeps_monomers ? of_kept_monomers_ : system_.weights,
                          {side.rungs, i == 0 ? across : opposite(across), keeps_monomers, {}});
    if (outcome != RingSum::Outcome::kSummed) return outcome;
  }
  return RingSum::Outcome::kSummed;
}

int StripChange::draw_links(Stream& stream) {
  links_ = new_.rungs;
  int quarks = 0;
  for (const std::size_t i : {0, 1}) {
    new_.lines[i].draw(paths_[i], stream, line_);
    links_.insert(links_.end(), line_.begin(), line_.end());
    const auto [origin, axis, state] = line_.front();
    const LinkState old = system_.flux.link(origin, forward(axis));
    if (axis == system_.torus.time_axis()) quarks += state.along - state.against - old.along + old.against;
  }
  return quarks / system_.flux.group().colours;
}

bool StripChange::update(const Strip& strip, const Options& options, Stream& stream) {
  lay_out(strip);
  const double ratio = surface_.draw_sheet(0, options.was_drawn_by_flux, stream);
  if (ratio == 0) return false;
  system_.tensors.trim();
  old_.rungs.clear();
  for (const Site site : paths_[0].sites)
    old_.rungs.push_back({site, strip.across, system_.flux.link(site, forward(strip.across))});
  new_.rungs = old_.rungs;

  const auto set_flux = [&](bool is_after) {
    surface_.apply(is_after);
    if (options.change_more) options.change_more(is_after);
  };
  set_flux(true);
  const RingSum::Outcome outcome = weigh(new_, options.keeps_monomers, &stream);
  set_flux(false);
  if (outcome == RingSum::Outcome::kTooLarge) surface_.refuse(ratio, stream);
  if (outcome != RingSum::Outcome::kSummed ||
      weigh(old_, options.keeps_monomers, nullptr) != RingSum::Outcome::kSummed)
    return false;
  const double log_of_links = new_.log_of_rungs - old_.log_of_rungs + new_.lines[0].log_over(old_.lines[0]) +
                              new_.lines[1].log_over(old_.lines[1]);
  if (!(stream.uniform() < ratio * std::exp(log_of_links))) return false;
  const int baryons = draw_links(stream);
  if (system_.baryons.sectors() != nullptr && stream.uniform() >= system_.baryons.favour(baryons))
    return false;

  system_.patch.clear();
  for (const LinkUpdate& link : links_) system_.patch.add(link.origin, forward(link.axis));
  const bool is_kept = system_.rewrite_patch(links_, stream, [&] { set_flux(true); });
  if (is_kept) system_.baryons.account_for(1, baryons);
  return is_kept;
}

}  // namespace mdp::internal::qcd
