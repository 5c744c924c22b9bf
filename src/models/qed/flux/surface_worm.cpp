#include "models/qed/flux/surface_worm.hpp"

namespace mdp::internal::qed {
namespace {

constexpr std::int64_t kLongestSurfaceWorm = 48;  // longer worms span too much flux to be accepted
constexpr ArrowWeights kEqual = {1, 1, 1, 1, 1, 1, 1, 1};
constexpr auto kEqualWeights = [](Site, Direction) -> const ArrowWeights& { return kEqual; };

}  // namespace

int SurfaceWorm::move(const StaggeredPhases& phases, Fugacity* fugacity, Stream& stream) {
  surface_.clear();
  const Site tail = torus_.random_site(stream());
  const bool has_second = stream.below(2) != 0;
  if (!(has_second ? move_two(tail, stream) : move_one(tail, stream))) return 0;
  if (fugacity != nullptr && !passes_test(*fugacity, has_second, stream)) return 0;
  return first_.sign_change(phases) * (has_second ? second_.sign_change(phases) : 1);
}

bool SurfaceWorm::passes_test(Fugacity& fugacity, bool has_second, Stream& stream) {
  rewritten_.clear();
  first_.list_sites(rewritten_);
  if (has_second) second_.list_sites(rewritten_);
  const auto undo = [&] {
    if (has_second) second_.undo();
    first_.undo();
  };
  if (fugacity.keeps_change(covering_, rewritten_, stream, undo)) return true;
  for (const auto& [entry, step] : surface_) *entry -= step;
  return false;
}

bool SurfaceWorm::move_one(Site tail, Stream& stream) {
  if (first_.run<false>(tail, kLongestSurfaceWorm, stream, kEqualWeights) != LoopWorm::Outcome::kClosed)
    return false;
  Offset offset{};
  sweep_worm(first_, offset);
  if (flux_.try_changes(surface_, stream)) return true;
  first_.undo();
  return false;
}

bool SurfaceWorm::move_two(Site tail, Stream& stream) {
  const Direction across = stream.below(torus_.directions());
  const Site other = torus_.neighbour(tail, across);
  if (first_.run(tail, kLongestSurfaceWorm, stream, kEqualWeights) != LoopWorm::Outcome::kClosed)
    return false;
  if (second_.run(other, kLongestSurfaceWorm, stream, kEqualWeights) == LoopWorm::Outcome::kClosed) {
    // One path: a worm, the link between the tails, the other worm and that link again. The reversed move
    // sweeps the opposite surface if its path starts from the same tail, so either tail is as likely.
    Offset offset{};
    const bool starts_with_first = stream.below(2) == 0;
    if (!starts_with_first) sweep_step(other, opposite(across), offset);
    sweep_worm(first_, offset);
    sweep_step(tail, across, offset);
    sweep_worm(second_, offset);
    if (starts_with_first) sweep_step(other, opposite(across), offset);
    if (offset == Offset{} && flux_.try_changes(surface_, stream)) return true;
    second_.undo();
  }
  first_.undo();
  return false;
}

void SurfaceWorm::sweep_worm(const LoopWorm& worm, Offset& offset) {
  worm.replay([&](Site head, Direction removed, Direction drawn) {
    sweep_step(torus_.neighbour(head, removed), opposite(removed), offset);
    sweep_step(head, drawn, offset);
  });
}

void SurfaceWorm::sweep_step(Site from, Direction direction, Offset& offset) {
  comb_step(torus_, from, direction, offset, [&](Site origin, int mu, int nu, int units) {
    surface_.emplace_back(&flux_.at(origin, flux_.plane(mu, nu)), units);
  });
}

}  // namespace mdp::internal::qed
