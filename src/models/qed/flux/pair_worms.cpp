#include "models/qed/flux/pair_worms.hpp"

namespace mdp::internal::qed {
namespace {

// The pair worms' work in a pass, and the most that they may take, per site.
constexpr double kPairEffort = 4;
constexpr std::int64_t kMostPairWork = 2000;
constexpr double kGuessedPairWork = 10;  // of one worm, until thermalization has measured it

}  // namespace

PairWorms::PairWorms(Flavour& first, Flavour& second, FluxField& flux, int& sign, Fugacity* fugacity,
                     double mass, double mu)
    : first_(first),
      second_(second),
      flux_(flux),
      sign_(sign),
      fugacity_(fugacity),
      worm_(first.loops, second.loops, mass, mu),
      count_(kPairEffort * static_cast<double>(first.covering.torus().volume()), kGuessedPairWork) {}

void PairWorms::attempt(Phase phase, Stream& stream, Tally& tally) {
  const Covering first = first_.covering;
  const Covering second = second_.covering;
  const std::vector<int> fluxes = flux_.fluxes();
  const int sign = sign_;

  std::int64_t left = kMostPairWork * static_cast<std::int64_t>(first.torus().volume());
  std::int64_t winding = 0;
  std::uint64_t changes = 0;
  bool is_stuck = false;
  tally.attempts += count_.run(phase, [&] {
    if (is_stuck) return std::int64_t{1};
    const std::int64_t work = worm_.run(left, stream);
    left -= work;
    is_stuck = worm_.is_open() || left <= 0;
    winding += worm_.winding();
    changes += worm_.winding() != 0 ? 1 : 0;
    return work;
  });
  if (is_stuck) {
    first_.covering.restore(first);
    second_.covering.restore(second);
    flux_.restore(fluxes);
    sign_ = sign;
    if (fugacity_ != nullptr) fugacity_->recount();
    return;
  }
  first_.winding += winding;
  second_.winding -= winding;
  tally.accepted += changes;
}

}  // namespace mdp::internal::qed
