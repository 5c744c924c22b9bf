#include "models/qcd/moves/plaquette_move.hpp"

#include <algorithm>
#include <array>

#include "models/qcd/moves/plaquette_room.hpp"
#include "quarks/defects/ring_signs.hpp"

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
  if (plaquette) tally.add(update(*plaquette, {.was_drawn_by_flux = true}, stream));
}

/// Each neighbour in proportion to a_r/d_r, which is about its weight.
PlaquetteMove::Proposal PlaquetteMove::propose(const Plaquette& plaquette, Irrep old, bool was_drawn_by_flux,
                                               Stream& stream) {
  const CharacterExpansion::Term& from = system_.term(plaquette, old);
  double pick = stream.uniform() * from.neighbours_per_dimension;
  Proposal drawn{old};
  for (const std::size_t side : {0, 1}) {
    for (const auto& [irrep, weight, dimension, share] : from.by_box[side]) {
      if (pick >= 0 && weight > 0) drawn = {irrep, side == 0 ? 1 : -1};
      pick -= share;
    }
  }
  if (drawn.irrep == old || from.weight == 0) return {old};
  const CharacterExpansion::Term& to = system_.term(plaquette, drawn.irrep);
  drawn.growth = to.dimension / from.dimension;
  drawn.ratio = drawn.growth * from.neighbours_per_dimension / to.neighbours_per_dimension;
  if (was_drawn_by_flux) {
    const ColourFlux& flux = system_.flux;
    const std::size_t before = old.is_trivial() ? 0 : 1;
    const std::size_t after = drawn.irrep.is_trivial() ? 0 : 1;
    drawn.ratio *=
        PlaquetteChoice::chance(flux, 1, after, flux.excited().size() + after - before, blind_draws()) /
        PlaquetteChoice::chance(flux, 1, before, flux.excited().size(), blind_draws());
  }
  return drawn;
}

const QuarkWeights& PlaquetteMove::weights_for(const Options& options) const {
  if (!options.keeps_monomers) return system_.weights;
  const auto has_monomers = [&](Site site) { return system_.flux.covering().monomers(site) > 0; };
  return std::any_of(path_.sites.begin(), path_.sites.end(), has_monomers) ? massive_ : massless_;
}

bool PlaquetteMove::changes_monomers() const {
  int hops = 0;
  for (const auto& [origin, axis, state] : states_) {
    const LinkState old = system_.flux.link(origin, forward(axis));
    hops += state.along + state.against - old.along - old.against;
  }
  return hops != 0;
}

std::array<Star, 4> PlaquetteMove::stars() const {
  const ColourFlux& flux = system_.flux;
  return {path_.star_at(flux, 0), path_.star_at(flux, 1), path_.star_at(flux, 2), path_.star_at(flux, 3)};
}

bool PlaquetteMove::change_defects(const Square& square, const Medium::Corners& after, double ratio,
                                   Stream& stream) {
  ColourFlux& flux = system_.flux;
  const Plaquette plaquette = flux.plaquette_at(square.sites[0], square.steps[0], square.steps[1]);
  path_.go_around(system_.torus, plaquette);
  // Before and after, in the order of the path.
  std::array<Medium::Corners, 2> defects;
  bool moves_colour = false;
  for (std::size_t i = 0; i < 4; ++i) {
    defects[0][i] = flux.defects().at(path_.sites[i]);
    defects[1][i] = after[std::ranges::find(square.sites, path_.sites[i]) - square.sites.begin()];
    moves_colour = moves_colour || defects[0][i].has_colour() || defects[1][i].has_colour();
  }
  const auto set_defects = [&](std::size_t which) {
    for (std::size_t i = 0; i < 4; ++i) flux.set_defect(path_.sites[i], defects[which][i]);
  };

  const Irrep old = flux.irrep(plaquette);
  const Proposal proposal =
      moves_colour && stream.below(2) == 0 ? propose(plaquette, old, false, stream) : Proposal{old, 0, 1, 1};
  if (proposal.ratio == 0) return false;
  system_.tensors.trim();
  set_defects(1);
  std::array stars = this->stars();
  set_defects(0);
  for (Star& star : stars) star.set_open_corner(proposal.irrep, proposal.growth);
  if (new_sum_.sum(system_, stars, system_.weights) != RingSum::Outcome::kSummed ||
      old_sum_.sum(system_, this->stars(), system_.weights) != RingSum::Outcome::kSummed ||
      stream.uniform() >= ratio * proposal.ratio * new_sum_.over(old_sum_))
    return false;

  std::array<int, 4> fixed{};
  for (std::size_t i = 0; i < 4; ++i) {
    for (const LinkState link : stars[i].links) fixed[i] += link.along + link.against;
  }
  const int colours = flux.group().colours;
  system_.baryons.account_for(
      sign_of_ends(colours, fixed, defects[0]) * sign_of_ends(colours, fixed, defects[1]), 0);
  new_sum_.draw(path_, stream, states_);
  return rewrite_ring(system_, path_, states_, old_sum_, new_sum_, stream, [&] {
    flux.set_irrep(plaquette, proposal.irrep);
    set_defects(1);
  });
}

bool PlaquetteMove::update(const Plaquette& plaquette, const Options& options, Stream& stream) {
  ColourFlux& flux = system_.flux;
  const PlaquetteRoom room(flux, plaquette);
  const Irrep old = flux.irrep(plaquette);
  // Whether links are drawn afresh must not depend on their states. Those of excited plaquettes are enough.
  const bool is_only_for_flux = options.was_drawn_by_flux && old.is_trivial();
  if (is_only_for_flux && room.is_none()) return false;
  const Proposal proposal =
      options.keeps_irrep ? Proposal{old} : propose(plaquette, old, options.was_drawn_by_flux, stream);
  const bool is_tried = proposal.ratio > 0 && room.admits(proposal.box);
  if (is_only_for_flux && !is_tried) return false;

  system_.tensors.trim();
  path_.go_around(system_.torus, plaquette);
  // The worms take care of links without flux.
  bool has_flux = options.redraws_plain_links;
  for (std::size_t i = 0; i < 4; ++i) has_flux = has_flux || flux.has_flux(path_.sites[i], path_.steps[i]);
  if (!is_tried && !has_flux) return false;
  const QuarkWeights& weights = weights_for(options);
  std::array stars = this->stars();
  if (old_sum_.sum(system_, stars, weights) != RingSum::Outcome::kSummed) return false;
  bool is_accepted = false;
  if (is_tried) {
    for (Star& star : stars) star.set_open_corner(proposal.irrep, proposal.growth);
    const RingSum::Outcome outcome = new_sum_.sum(system_, stars, weights);
    if (outcome == RingSum::Outcome::kTooLarge) system_.refuse(proposal.ratio, stream);
    is_accepted =
        outcome == RingSum::Outcome::kSummed && stream.uniform() < proposal.ratio * new_sum_.over(old_sum_);
  }
  if (!is_accepted && !has_flux) return false;

  const RingSum& sum = is_accepted ? new_sum_ : old_sum_;
  sum.draw(path_, stream, states_);
  if ((options.keeps_monomers && changes_monomers()) || (!is_accepted && holds(flux, states_))) return false;
  if (options.keeps_sign && sign_change(system_, path_, states_, old_sum_, sum) < 0) return false;
  const auto set_irrep = [&] { flux.set_irrep(plaquette, is_accepted ? proposal.irrep : old); };
  return rewrite_ring(system_, path_, states_, old_sum_, sum, stream, set_irrep) && is_accepted;
}

}  // namespace mdp::internal::qcd
