#include "models/qcd/moves/plaquette_move.hpp"

#include <algorithm>

namespace mdp::internal::qcd {
namespace {

/// Where the monomers' number is kept, any mass serves to propose states. This one often keeps it.
constexpr double kProposingMass = 0.25;

}  // namespace

PlaquetteMove::PlaquetteMove(System& system, const Effort* effort)
    : system_(system),
      effort_(effort),
      massless_(system.weights_at(0)),
      massive_(system.weights_at(kProposingMass)) {}

void PlaquetteMove::attempt(Phase /*phase*/, Stream& stream, Tally& tally) {
  const std::optional<Plaquette> plaquette = PlaquetteChoice::draw(system_.flux, stream, blind_draws());
  if (!plaquette || (blind_draws() > 1 && is_among_static_baryons(*plaquette))) return;
  tally.add(update(*plaquette, {.was_drawn_by_flux = true}, stream));
}

/// Then it has no other state: a quark could go sideways only to a site that is full.
bool PlaquetteMove::is_among_static_baryons(const Plaquette& plaquette) const {
  const Torus& torus = system_.torus;
  const Covering& covering = system_.flux.covering();
  const auto [origin, mu, nu] = plaquette;
  const auto [in, out] = covering.arrows(origin);
  if (!covering.on_loop(origin) || axis_of(out) != torus.time_axis() || in != opposite(out)) return false;
  const Site second = torus.neighbour(origin, forward(mu));
  const std::array others = {second, torus.neighbour(second, forward(nu)),
                             torus.neighbour(origin, forward(nu))};
  return std::all_of(others.begin(), others.end(),
                     [&, word = covering.word(origin)](Site site) { return covering.word(site) == word; });
}

/// Each neighbour in proportion to a_r/d_r, which is about its weight.
PlaquetteMove::Proposal PlaquetteMove::propose(const Plaquette& plaquette, Irrep old, bool was_drawn_by_flux,
                                               Stream& stream) {
  const CharacterExpansion::Term& from = system_.term(plaquette, old);
  double pick = stream.uniform() * from.neighbours_per_dimension;
  Irrep drawn = old;
  for (const auto& neighbours : from.by_box) {
    for (const auto& [irrep, weight, dimension] : neighbours) {
      if (pick >= 0 && weight > 0) drawn = irrep;
      pick -= weight / dimension;
    }
  }
  if (drawn == old || from.weight == 0) return {old, 0};
  const CharacterExpansion::Term& to = system_.term(plaquette, drawn);
  double ratio =
      to.dimension * from.neighbours_per_dimension / (from.dimension * to.neighbours_per_dimension);
  if (was_drawn_by_flux) {
    const ColourFlux& flux = system_.flux;
    const std::size_t before = old.is_trivial() ? 0 : 1;
    const std::size_t after = drawn.is_trivial() ? 0 : 1;
    ratio *= PlaquetteChoice::chance(flux, 1, after, flux.excited().size() + after - before, blind_draws()) /
             PlaquetteChoice::chance(flux, 1, before, flux.excited().size(), blind_draws());
  }
  return {drawn, ratio};
}

const QuarkWeights& PlaquetteMove::weights_for(const Options& options) const {
  if (!options.keeps_monomers) return system_.weights;
  const auto has_monomers = [&](Site site) { return system_.flux.covering().monomers(site) > 0; };
  return std::any_of(path_.sites.begin(), path_.sites.end(), has_monomers) ? massive_ : massless_;
}

/// A corner that no flux touches yet needs a slot for the quark that the new flux brings. Most proposals on
/// trivial plaquettes end here.
bool PlaquetteMove::has_room_for_flux() const {
  const Covering& covering = system_.flux.covering();
  for (std::size_t i = 0; i < path_.sites.size(); ++i) {
    const Site site = path_.sites[i];
    if (covering.on_loop(site) || covering.has_frozen_links(site)) continue;
    const Direction in = opposite(path_.steps[(i + 3) % 4]);
    if (covering.monomers(site) + covering.dimers(site, in) + covering.dimers(site, path_.steps[i]) == 0)
      return false;
  }
  return true;
}

bool PlaquetteMove::changes_monomers() const {
  int hops = 0;
  for (const auto& [origin, axis, state] : states_) {
    const LinkState old = system_.flux.link(origin, forward(axis));
    hops += state.along + state.against - old.along - old.against;
  }
  return hops != 0;
}

bool PlaquetteMove::update(const Plaquette& plaquette, const Options& options, Stream& stream) {
  ColourFlux& flux = system_.flux;
  system_.tensors.trim();
  path_.go_around(system_.torus, plaquette);
  const QuarkWeights& weights = weights_for(options);
  const Irrep old = flux.irrep(plaquette);
  const auto [irrep, ratio] =
      options.keeps_irrep ? Proposal{old, 0} : propose(plaquette, old, options.was_drawn_by_flux, stream);

  auto outcome = RingSum::Outcome::kZero;
  if (ratio > 0 && has_room_for_flux()) {
    flux.set_irrep(plaquette, irrep);
    outcome = new_sum_.sum(system_, path_, weights);
    flux.set_irrep(plaquette, old);
    if (outcome == RingSum::Outcome::kTooLarge) system_.refuse(ratio, stream);
  }
  // The worms take care of links without flux. Drawing the others afresh does not change which those are.
  bool has_flux = false;
  for (std::size_t i = 0; i < path_.sites.size(); ++i)
    has_flux = has_flux || flux.has_flux(path_.sites[i], path_.steps[i]);
  const bool is_possible = outcome == RingSum::Outcome::kSummed;
  if ((!is_possible && !has_flux) || old_sum_.sum(system_, path_, weights) != RingSum::Outcome::kSummed)
    return false;
  const bool is_accepted = is_possible && stream.uniform() < ratio * new_sum_.over(old_sum_);
  if (!is_accepted && !has_flux) return false;

  (is_accepted ? new_sum_ : old_sum_).draw(path_, stream, states_);
  if ((options.keeps_monomers && changes_monomers()) || (!is_accepted && holds(flux, states_))) return false;
  const auto set_irrep = [&, chosen = is_accepted ? irrep : old] { flux.set_irrep(plaquette, chosen); };
  return rewrite_ring(system_, path_, states_, stream, set_irrep) && is_accepted;
}

}  // namespace mdp::internal::qcd
