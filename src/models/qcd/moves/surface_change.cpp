#include "models/qcd/moves/surface_change.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "quarks/dimer_weights.hpp"

namespace mdp::internal::qcd {

void SurfaceChange::clear() {
  surface_.clear();
  hops_.clear();
}

int SurfaceChange::quarks(Site site, Direction direction) const {
  int quarks = system_.flux.covering().quarks(site, direction);
  for (const Hop& hop : hops_) quarks += hop.site == site && hop.direction == direction ? hop.quarks : 0;
  return quarks;
}

bool SurfaceChange::try_closed(int euler_number, Stream& stream, bool was_drawn_by_flux) {
  const double ratio = surface_.draw_sheet(euler_number, was_drawn_by_flux, stream);
  return ratio > 0 && test_links(ratio, stream);
}

void SurfaceChange::collect_links() {
  Patch& patch = system_.patch;
  const Torus& torus = system_.torus;
  patch.clear();
  for (const Surface::Face& face : surface_.faces()) {
    const auto [origin, mu, nu] = face.plaquette;
    patch.add(origin, forward(mu));
    patch.add(origin, forward(nu));
    patch.add(torus.neighbour(origin, forward(mu)), forward(nu));
    patch.add(torus.neighbour(origin, forward(nu)), forward(mu));
  }
  for (const Hop& hop : hops_) {
    if (quarks(hop.site, hop.direction) != system_.flux.covering().quarks(hop.site, hop.direction))
      patch.add(hop.site, hop.direction);
  }
  old_links_ = new_links_ = patch.links();
  for (std::size_t i = 0; i < old_links_.size(); ++i) {
    const auto [origin, axis, unset] = old_links_[i];
    old_links_[i].state = system_.flux.link(origin, forward(axis));
    new_links_[i].state = {
        static_cast<std::uint8_t>(quarks(origin, forward(axis))),
        static_cast<std::uint8_t>(quarks(torus.neighbour(origin, forward(axis)), backward(axis)))};
  }
}

std::optional<double> SurfaceChange::draw_links(Stream& stream) {
  system_.tensors.trim();
  collect_links();
  if (new_links_.empty()) return 0;
  surface_.apply(true);
  const std::optional<double> after = weigh(new_links_, &stream);
  surface_.apply(false);
  if (!after) return std::nullopt;
  return *after == kLogZero ? 0 : std::exp(*after - weigh(old_links_, nullptr).value());
}

bool SurfaceChange::test_links(double ratio, Stream& stream) {
  const std::optional<double> of_links = draw_links(stream);
  if (!of_links) surface_.refuse(ratio, stream);
  if (of_links.value_or(0) == 0 || stream.uniform() >= ratio * *of_links) return false;
  return system_.rewrite_patch(new_links_, stream, [&] { surface_.apply(true); });
}

SurfaceChange::Prospect SurfaceChange::look_at_links(double ratio, Stream& stream) {
  const double of_links = draw_links(stream).value_or(0);
  if (of_links == 0) return {};
  const int sign = system_.baryons.sign();
  system_.flux.begin_trial();
  system_.rewrite_patch(new_links_, stream, [&] { surface_.apply(true); });
  system_.flux.roll_back();
  const int change = sign * system_.baryons.sign();
  system_.baryons.account_for(change, 0);
  return {ratio * of_links, change < 0};
}

/// The site's weight if that link completes it, and else 1. Monomers stay where they are, so only the ways to
/// place them count.
double SurfaceChange::weight_with(std::size_t place, Direction direction, LinkState state) {
  if (undecided_[place] != 1U << direction) return 1;
  Star star = sites_[place];
  star.decide(direction, state);
  // The amplitude does not depend on them, so one entry of the cache serves for any number.
  const int dimers = std::exchange(star.taken, 0);
  const std::span<const SiteMatrix::Entry> single = system_.tensors.matrix(star).entries();
  if (single.empty()) return 0;
  double weight = std::abs(single[0].amplitude);
  for (int dimer = 0; dimer < dimers; ++dimer) weight *= single[0].capacity - dimer;
  return weight;
}

std::optional<double> SurfaceChange::weigh(std::vector<LinkUpdate>& links, Stream* stream) {
  const Patch& patch = system_.patch;
  sites_.clear();
  undecided_.clear();
  for (const auto& [site, inside] : patch.sites()) {
    sites_.push_back(system_.flux.star_around(site, inside));
    undecided_.push_back(inside);
    if (!system_.tensors.fits(sites_.back())) return std::nullopt;
  }
  double log_weight = 0;
  for (auto& [origin, axis, state] : links) {
    const std::size_t here = patch.place_of(origin);
    const std::size_t there = patch.place_of(system_.torus.neighbour(origin, forward(axis)));
    const LinkFlux around = sites_[here].flux_on(forward(axis), system_.flux.group());
    shares_.resize(system_.tensors.basis(around).multiplicity(state.along, state.against));
    for (std::size_t i = 0; i < shares_.size(); ++i) {
      const LinkState option{state.along, state.against, static_cast<std::uint16_t>(i)};
      shares_[i] = weight_with(here, forward(axis), option) * weight_with(there, backward(axis), option);
    }
    const double total = std::accumulate(shares_.begin(), shares_.end(), 0.0);
    if (total == 0) return kLogZero;
    if (stream != nullptr) state.invariant = static_cast<std::uint16_t>(stream->draw_index(shares_));
    log_weight += std::log(total * system_.weights.link(state, state.is_frozen(!around.factors.empty()),
                                                        axis == system_.torus.time_axis()));
    for (const auto& [place, direction] : {std::pair{here, forward(axis)}, {there, backward(axis)}}) {
      sites_[place].decide(direction, state);
      undecided_[place] &= ~(1U << direction);
    }
  }
  return log_weight;
}

}  // namespace mdp::internal::qcd
