#include "models/surface_worm.hpp"

namespace mdp::internal {

bool SurfaceWorm::move(Stream& stream) {
  constexpr std::int64_t kLongest = 48;  // longer worms span too much flux to be accepted
  constexpr ArrowWeights kEqual = {1, 1, 1, 1, 1, 1, 1, 1};
  const auto weights = [&](Site, Direction) -> const ArrowWeights& { return kEqual; };
  if (worm_.run<false>(torus_.random_site(stream()), kLongest, stream, weights) != LoopWorm::Outcome::kClosed)
    return false;

  surface_.clear();
  Offset offset{};
  worm_.replay([&](Site head, Direction removed, Direction drawn) {
    sweep_step(torus_.neighbour(head, removed), opposite(removed), offset);
    sweep_step(head, drawn, offset);
  });
  if (flux_.try_changes(surface_, stream)) return true;
  worm_.undo();
  return false;
}

/// Slides one step of the path along the later axes, until it lies level with the tail on them.
void SurfaceWorm::sweep_step(Site from, Direction direction, Offset& offset) {
  const int mu = axis_of(direction);
  const int current = orientation(direction);
  Site origin = current > 0 ? from : torus_.neighbour(from, direction);
  for (int nu = torus_.dimensions() - 1; nu > mu; --nu) {
    for (int left = offset[nu]; left > 0; --left) {
      origin = torus_.neighbour(origin, backward(nu));
      surface_.emplace_back(&flux_.at(origin, flux_.plane(mu, nu)), current);
    }
    for (int left = offset[nu]; left < 0; ++left) {
      surface_.emplace_back(&flux_.at(origin, flux_.plane(mu, nu)), -current);
      origin = torus_.neighbour(origin, forward(nu));
    }
  }
  offset[mu] += current;
}

}  // namespace mdp::internal
