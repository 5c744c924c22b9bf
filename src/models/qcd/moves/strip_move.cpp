#include "models/qcd/moves/strip_move.hpp"

#include <utility>

namespace mdp::internal::qcd {

void StripMove::attempt(Phase /*phase*/, Stream& stream, Tally& tally) {
  tally.add(update(system_.torus.random_site(stream()), stream));
}

bool StripMove::update(Site site, Stream& stream) {
  const Torus& torus = system_.torus;
  const int time = torus.time_axis();
  const Direction sideways = stream.below(2 * time);
  const Direction along = stream.below(2) == 0 ? forward(time) : backward(time);
  const int towards_higher = 2 * stream.below(2) - 1;
  Site lower = orientation(sideways) > 0 ? site : torus.neighbour(site, sideways);

  change_.clear();
  for (int t = 0; t < torus.extent(time); ++t, lower = torus.neighbour(lower, forward(time))) {
    Site source = lower;
    Site target = torus.neighbour(lower, forward(axis_of(sideways)));
    if (towards_higher < 0) std::swap(source, target);
    const Covering& covering = system_.flux.covering();
    if (covering.quarks(source, along) == 0 || covering.monomers(target) == 0) return false;
    change_.add_quarks(source, along, -1);
    change_.add_quarks(target, along, 1);
    change_.add_boxes({lower, axis_of(sideways), time}, -towards_higher * orientation(along));
  }
  return change_.try_bounded(1, stream);
}

}  // namespace mdp::internal::qcd
