#include "models/qed/zero_link/electron_heatbath.hpp"

#include <algorithm>
#include <cmath>

namespace mdp::internal::qed {

ElectronHeatbath::ElectronHeatbath(Covering& covering, ElectronLoops& loops,
                                   const ComplexField& effective_links, double mass)
    : covering_(covering),
      loops_(loops),
      links_(effective_links),
      scan_(covering),
      weights_(mass),
      planes_(corner_planes(covering.torus())) {}

std::int64_t ElectronHeatbath::half_sweep(int sublattice, Stream& stream, MoveCount& count) {
  constexpr std::size_t kLooksPerUpdate = 4;  // about the ratio of their times
  const std::size_t plaquettes = covering_.torus().volume() / 2 * planes_.size();
  auto work = static_cast<std::int64_t>(1 + plaquettes / kLooksPerUpdate);
  scan_.run_on_sublattice(sublattice, [&](const Corners& corners, int plane, bool /*is_open*/) {
    const bool changed = update(corners, planes_[plane], stream);
    count.accepted += changed ? 1 : 0;
    ++work;
    return changed;
  });
  count.attempts += plaquettes;
  return work;
}

inline bool ElectronHeatbath::update(const Corners& corners, const CornerPlane& plane, Stream& stream) {
  const CornerStates::Choice& choice = plane.states.read(covering_, corners);
  if (choice.strands > 1) return false;
  const CornerState& current = *choice.current;
  const CornerWeights::ByCirculation& fillings = weights_.of(choice);
  const std::array<Complex, 4> links = {links_.get(plane.mu, corners[0].index()),
                                        links_.get(plane.nu, corners[1].index()),
                                        std::conj(links_.get(plane.mu, corners[3].index())),
                                        std::conj(links_.get(plane.nu, corners[0].index()))};
  const Complex around = (links[0] * links[1]) * (links[2] * links[3]);

  if (choice.strands == 0) {
    const double loop = std::abs(around.real());
    const int circulation = stream.draw_of<3>({loop, fillings[1].weight, loop}) - 1;
    const CornerState& drawn = fillings[circulation + 1].draw(stream);
    if (&drawn == &current) return false;
    const ElectronLoop made{oriented(around, circulation), static_cast<int>(corners.size())};
    if (!loops_.admits((std::abs(circulation) - std::abs(current.circulation)) * loops_.carriers_in(made),
                       stream))
      return false;
    plane.states.write(drawn, corners, covering_);
    if (current.circulation != 0) loops_.remove_plaquette_loop(corners);
    if (circulation != 0) loops_.add_plaquette_loop(corners, made);
    return true;
  }

  // The strand goes one way around the plaquette or the other. Both weights are multiplied by Π|Ũ| over the
  // present way, and divided by that over the rest of the loop.
  int turn = 0;
  int label = 0;
  int lengthening = 0;
  double present_way = 1;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const int along = static_cast<int>(current.out[i] == CornerState::kNext) -
                      static_cast<int>(current.in[i] == CornerState::kNext);
    turn = along != 0 ? -along : turn;
    lengthening += along != 0 ? -1 : 1;
    present_way *= along != 0 ? squared_modulus(links[i]) : 1;
    label = std::max(label, loops_.label(corners[i].index()));
  }
  const Complex phase = loops_.loop(label).phase;
  const Complex turned = phase * oriented(around, turn);
  const Fillings& here = fillings[current.circulation + 1];
  const Fillings& there = fillings[current.circulation + 1 + turn];
  const double stay = std::abs(phase.real()) * present_way * here.weight;
  const double go = std::abs(turned.real()) * there.weight;
  const bool goes = stream.uniform() * stay < go;
  const CornerState& drawn = (goes ? there : here).draw(stream);
  if (&drawn == &current) return false;
  const ElectronLoop& old = loops_.loop(label);
  const ElectronLoop rerouted{turned, old.length + lengthening, old.fermion_sign * drawn.sign * current.sign,
                              old.odd_windings};
  if (goes && !loops_.admits(loops_.carriers_in(rerouted) - loops_.carriers_in(old), stream)) return false;
  plane.states.write(drawn, corners, covering_);
  if (goes) loops_.reroute(label, corners, rerouted);
  return true;
}

}  // namespace mdp::internal::qed
