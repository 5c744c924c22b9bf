#include "models/qcd/moves/quark_worm.hpp"

namespace mdp::internal::qcd {
namespace {

constexpr int kLongestQuarkWorm = 24;  // longer ones span too much flux to be accepted

}  // namespace

void QuarkWorm::sweep(Site from, Direction direction) {
  comb_step(system_.torus, from, direction, offset_, [&](Site origin, int mu, int nu, int boxes) {
    change_.add_boxes({origin, mu, nu}, boxes);
  });
}

std::optional<Direction> QuarkWorm::displace(Site site, Stream& stream) {
  int slot = stream.below(system_.flux.group().colours);
  for (Direction direction = 0; direction < system_.torus.directions(); ++direction) {
    const Site source = system_.torus.neighbour(site, direction);
    const int quarks = change_.quarks(source, opposite(direction));
    if ((slot -= quarks) >= 0) continue;
    ratio_ /= quarks;
    change_.add_quarks(source, opposite(direction), -1);
    return direction;
  }
  return std::nullopt;
}

bool QuarkWorm::run(Site tail, Stream& stream) {
  Site pivot = tail;
  std::optional<Direction> displaced = displace(tail, stream);
  for (int step = 0; displaced && step < kLongestQuarkWorm; ++step) {
    const Site head = system_.torus.neighbour(pivot, *displaced);
    const Direction drawn = stream.below(system_.torus.directions());
    sweep(pivot, *displaced);
    sweep(head, drawn);
    pivot = system_.torus.neighbour(head, drawn);
    if (pivot != tail) displaced = displace(pivot, stream);
    change_.add_quarks(head, drawn, 1);
    ratio_ *= change_.quarks(head, drawn);
    if (pivot == tail) return true;
  }
  return false;
}

void QuarkWorm::attempt(Phase /*phase*/, Stream& stream, Tally& tally) {
  change_.clear();
  offset_ = {};
  ratio_ = 1;
  ++tally.attempts;
  const Site tail = system_.torus.random_site(stream());
  if (stream.below(2) == 0) {
    if (!run(tail, stream)) return;
  } else {
    // One path: a worm, the link between the tails, the other worm and that link again. The reversed move
    // sweeps the opposite surface if its path starts from the same tail, so either tail is as likely.
    const Direction across = stream.below(system_.torus.directions());
    const Site other = system_.torus.neighbour(tail, across);
    const bool starts_with_first = stream.below(2) == 0;
    if (!starts_with_first) sweep(other, opposite(across));
    if (!run(tail, stream)) return;
    sweep(tail, across);
    if (!run(other, stream)) return;
    if (starts_with_first) sweep(other, opposite(across));
  }
  if (offset_ == Offset{} && change_.try_bounded([&](const auto& /*faces*/) { return ratio_; }, stream))
    ++tally.accepted;
}

}  // namespace mdp::internal::qcd
