#include "models/qed/flux/pair_worm.hpp"

#include <numeric>

#include "quarks/dimer_weights.hpp"

namespace mdp::internal::qed {
namespace {

void set_arrows(Covering& covering, Site site, Arrows arrows) {
  covering.set_word(site, covering.word_of(arrows));
}

}  // namespace

PairWorm::PairWorm(FluxLoops& first, FluxLoops& second, double mass, double mu)
    : first_(first), second_(second), torus_(first.covering().torus()) {
  rise_[forward(torus_.time_axis())] = 1;
  rise_[backward(torus_.time_axis())] = -1;
  for (Direction direction = 0; direction < torus_.directions(); ++direction)
    running_weights_[direction] = bounded_exp(rise_[direction] * mu);
  running_weights_[Covering::kNoArrow] = 4 * mass * mass;
  std::partial_sum(running_weights_.begin(), running_weights_.end(), running_weights_.begin());
}

std::int64_t PairWorm::run(std::int64_t limit, Stream& stream) {
  ascent_ = 0;
  tail_ = torus_.random_site(stream());
  is_open_ = shares_arrow_into(tail_);
  if (is_open_) lift_arrow_into(tail_);
  std::int64_t work = 1;
  for (; is_open_ && work < limit; ++work) {
    const int kind = stream.below(4);
    if (kind > 1) {
      step(stream);
    } else {
      (kind == 0 ? first_ : second_)
          .update_around(torus_.neighbour(head_, stream.below(torus_.directions())), stream);
    }
  }
  return work;
}

void PairWorm::step(Stream& stream) {
  const double pick = stream.uniform() * running_weights_.back();
  Direction drawn = 0;
  for (Direction direction = 0; direction < kMaxDirections; ++direction)
    drawn += static_cast<int>(running_weights_[direction] <= pick);
  const Site from = head_;
  const Site pivot = follow(from, drawn);
  if (pivot == tail_) {
    is_open_ = false;
  } else if (shares_arrow_into(pivot)) {
    lift_arrow_into(pivot);
  } else {
    return;
  }
  ascent_ += rise_[drawn];
  set_out(from, drawn);
  set_in(pivot, drawn == Covering::kNoArrow ? drawn : opposite(drawn));
}

void PairWorm::lift_arrow_into(Site site) {
  const Direction in = first_.covering().arrows(site).in;
  head_ = follow(site, in);
  ascent_ += rise_[in];
  set_in(site, Covering::kMissing);
  set_out(head_, Covering::kMissing);
}

// In the first flavour's terms.
void PairWorm::set_in(Site site, Direction in) {
  set_arrows(first_.covering(), site, {in, first_.covering().arrows(site).out});
  set_arrows(second_.covering(), site, {second_.covering().arrows(site).in, in});
}

void PairWorm::set_out(Site site, Direction out) {
  set_arrows(first_.covering(), site, {first_.covering().arrows(site).in, out});
  set_arrows(second_.covering(), site, {out, second_.covering().arrows(site).out});
}

}  // namespace mdp::internal::qed
