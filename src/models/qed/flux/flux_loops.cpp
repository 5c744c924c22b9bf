#include "models/qed/flux/flux_loops.hpp"

#include <algorithm>
#include <cmath>

#include "core/invariant.hpp"

namespace mdp::internal::qed {

FluxLoops::FluxLoops(Covering& covering, const StaggeredPhases& phases, FluxField& flux, int& sign,
                     double mass)
    : covering_(covering),
      phases_(phases),
      flux_(flux),
      sign_(sign),
      worm_(covering, flux),
      planes_(corner_planes(covering.torus())),
      scan_(covering),
      weights_(mass) {}

inline bool FluxLoops::adopt(const CornerState& drawn, const CornerState& current, const Corners& corners,
                             int plane, Stream& stream) {
  const auto write = [&] { planes_[plane].states.write(drawn, corners, covering_); };
  if (&drawn == &current || !try_change(fugacity_, covering_, corners, stream, write)) return false;
  flux_.at(corners[0], plane) += current.circulation - drawn.circulation;
  sign_ *= drawn.sign * current.sign;
  return true;
}

inline bool FluxLoops::update(const Corners& corners, int plane, Stream& stream, Averages& sums) {
  const CornerStates::Choice& choice = planes_[plane].states.read(covering_, corners);
  const CornerWeights::ByCirculation& fillings = weights_.of(choice);
  const FluxWeights& gauge = flux_.weights();
  const int highest_flux = flux_.at(corners[0], plane) + choice.current->circulation + 1;

  std::array<double, 3> weights{};
  Averages own;
  for (int i = 0; i < 3; ++i) {
    weights[i] = fillings[i].weight * gauge.weight(highest_flux - i);
    const double inserted = fillings[i].weight * gauge.derivative(highest_flux - i);
    own.plaquette += fillings[i].sign * inserted;
    own.sign += fillings[i].sign * weights[i];
    own.plain_plaquette += inserted;
  }
  const double share = 1 / (weights[0] + weights[1] + weights[2]);
  const double signed_share = measured_sign() * choice.current->sign * share;
  sums.plaquette += signed_share * own.plaquette;
  sums.sign += signed_share * own.sign;
  sums.plain_plaquette += share * own.plain_plaquette;
  return adopt(fillings[stream.draw_of(weights)].draw(stream), *choice.current, corners, plane, stream);
}

bool FluxLoops::update_keeping_monomers(const Corners& corners, int plane, Stream& stream) {
  const CornerStates::Choice& choice = planes_[plane].states.read(covering_, corners);
  const int uncirculated = flux_.at(corners[0], plane) + choice.current->circulation;
  std::array<double, 9> running;
  double total = 0;
  for (std::size_t i = 0; i < choice.alternatives.size(); ++i) {
    const CornerState& state = choice.alternatives[i];
    running[i] = total += static_cast<double>(state.monomers == choice.current->monomers) *
                          flux_.weights().weight(uncirculated - state.circulation);
  }
  const double pick = stream.uniform() * total;
  const CornerState* drawn = choice.alternatives.data();
  for (std::size_t i = 0; i + 1 < choice.alternatives.size(); ++i) drawn += running[i] <= pick ? 1 : 0;
  return adopt(*drawn, *choice.current, corners, plane, stream);
}

FluxLoops::Averages FluxLoops::sweep(Stream& stream, MoveCount& count) {
  const Torus& torus = covering_.torus();
  Averages sums;
  torus.for_each_site([&](Site site) {
    for (int plane = 0; plane < static_cast<int>(planes_.size()); ++plane) {
      const Corners corners = corners_of(torus, site, planes_[plane].mu, planes_[plane].nu);
      count.accepted += update(corners, plane, stream, sums) ? 1 : 0;
    }
  });
  const std::size_t plaquettes = torus.volume() * planes_.size();
  count.attempts += plaquettes;
  return sums / static_cast<double>(plaquettes);
}

FluxLoops::Averages FluxLoops::sweep_open_plaquettes(Stream& stream, MoveCount& count) {
  const auto planes = static_cast<std::int64_t>(planes_.size());
  const std::int64_t plaquettes = static_cast<std::int64_t>(covering_.torus().volume()) * planes;
  Averages sums;
  // The plaquettes that the scan passes over have no flux, and each counts with the sign at its turn.
  std::int64_t next = 0;
  std::int64_t passed = 0;
  std::int64_t passed_signs = 0;
  const auto pass_over_up_to = [&](std::int64_t number) {
    passed += number - next;
    passed_signs += measured_sign() * (number - next);
    next = number + 1;
  };
  scan_.refresh();
  scan_.run([&](std::size_t site) { return flux_.planes_with_flux(site); },
            [&](const Corners& corners, int plane, bool is_open) {
              pass_over_up_to(static_cast<std::int64_t>(corners[0].index()) * planes + plane);
              if (is_open) {
                const bool changed = update(corners, plane, stream, sums);
                count.accepted += changed ? 1 : 0;
                return changed;
              }
              const double value = flux_.weights().plaquette(flux_.at(corners[0], plane));
              sums += {measured_sign() * value, static_cast<double>(measured_sign()), value};
              return false;
            });
  pass_over_up_to(plaquettes);
  const double without_flux = flux_.weights().plaquette(0);
  const auto signs = static_cast<double>(passed_signs);
  sums += {signs * without_flux, signs, static_cast<double>(passed) * without_flux};
  count.attempts += plaquettes;
  return sums / static_cast<double>(plaquettes);
}

bool FluxLoops::run_worm(Stream& stream) {
  const int change = worm_.move(phases_, fugacity_, stream);
  if (change != 0) sign_ *= change;
  return change != 0;
}

std::int64_t FluxLoops::update_near(Site& head, Stream& stream) {
  constexpr int kUpdatesPerWorm = 32;  // a worm costs about as much as that many heatbaths
  const Torus& torus = covering_.torus();
  if (stream.below(kUpdatesPerWorm) == 0) run_worm(stream);
  // Of eight heatbaths, one is anywhere, two are beside the head and five are at it.
  const int kind = stream.below(8);
  const bool at_head = kind >= 3;
  Site site = head;
  if (kind == 0) site = torus.random_site(stream());
  if (kind == 1 || kind == 2) site = torus.neighbour(head, stream.below(torus.directions()));

  const auto [corners, plane] = draw_plaquette_at(site, stream);

  // The head may move only in a plaquette that was chosen for holding it: from its new corner, that choice is
  // just as likely.
  const auto corner =
      static_cast<std::size_t>(std::find(corners.begin(), corners.end(), head) - corners.begin());
  if (!at_head && corner < corners.size()) return 1;
  if (update_keeping_monomers(corners, plane, stream) && at_head && covering_.monomers(head) == 0) {
    head = corners[(corner + 2) % 4];
  }
  return 1;
}

void FluxLoops::update_around(Site site, Stream& stream) {
  const auto [corners, plane] = draw_plaquette_at(site, stream);
  Averages unused;
  update(corners, plane, stream, unused);
}

std::pair<Corners, int> FluxLoops::draw_plaquette_at(Site site, Stream& stream) const {
  const Torus& torus = covering_.torus();
  const int drawn = stream.below(4 * static_cast<int>(planes_.size()));
  const CornerPlane& plane = planes_[drawn / 4];
  const std::array<Site, 2> along_mu = {site, torus.neighbour(site, backward(plane.mu))};
  const std::array<Site, 2> along_nu = {along_mu[drawn % 2],
                                        torus.neighbour(along_mu[drawn % 2], backward(plane.nu))};
  return {corners_of(torus, along_nu[drawn / 2 % 2], plane.mu, plane.nu), drawn / 4};
}

void check_flux_and_sign(const std::vector<const Covering*>& flavours, const StaggeredPhases& phases,
                         const FluxField& flux, int sign) {
  for (const Covering* covering : flavours)
    for_each_loop(*covering, phases, [&](const Loop& loop) { sign *= loop.fermion_sign; });
  require_invariant(sign == 1, "the kept sign equals a recount");
  const Torus& torus = flavours.front()->torus();
  torus.for_each_site([&](Site site) {
    for (int axis = 0; axis < torus.dimensions(); ++axis) {
      int total = flux.boundary(site, axis);
      for (const Covering* covering : flavours) total += covering->current({site.index(), axis});
      require_invariant(total == 0, "the loops cancel the boundary of the flux");
    }
  });
}

}  // namespace mdp::internal::qed
