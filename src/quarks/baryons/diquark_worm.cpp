#include "quarks/baryons/diquark_worm.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "quarks/dimer_weights.hpp"
#include "quarks/loops/loop_worm.hpp"

namespace mdp::internal {
namespace {

// These set only the speed, and are from short scans on 8⁴ at m = 0.05.
constexpr double kClosingShare = 0.5;         // the weight of closing, over that of all arrows
constexpr double kLongestChainTimesMass = 3;  // a chain has about 1/m sites
constexpr int kLongestChain = 255;

/// A worm that takes more steps is undone, as its reverse would be. Most end after some mV.
std::int64_t longest_worm(const Torus& torus) { return 2 * static_cast<std::int64_t>(torus.volume()) + 256; }

}  // namespace

DiquarkWorm::DiquarkWorm(Covering& covering, double mass, double mu, double gamma)
    : covering_(covering),
      torus_(covering.torus()),
      later_(forward(torus_.time_axis())),
      up_to_earlier_(later_ + gamma * gamma * bounded_exp(-2 * mu)),
      all_arrows_(up_to_earlier_ + gamma * gamma * bounded_exp(2 * mu)),
      loop_opening_(std::min(1.0, 4 * mass * mass / (kClosingShare * all_arrows_))),
      chain_opening_(std::min(1.0, kClosingShare * all_arrows_ / (4 * mass * mass))),
      closing_weight_(kClosingShare * all_arrows_),
      longest_chain_(static_cast<int>(std::min<double>(4 + kLongestChainTimesMass / mass, kLongestChain))),
      places_(torus_.volume()) {
  for (int time = -longest_chain_; time <= longest_chain_; ++time)
    acceptances_.push_back(std::exp(std::min(2 * mu * time, 0.0)));
}

DiquarkWorm::Outcome DiquarkWorm::run(Site tail, Stream& stream) {
  outcome_ = {};
  const bool is_open = covering_.monomers(tail) > 0 ? open_chain(tail, stream) : open_loop(tail, stream);
  if (is_open) {
    outcome_.is_closed = walk(stream);
    if (outcome_.is_closed) {
      outcome_.baryons = time_gained_ / torus_.extents().back();
    } else {
      undo();
    }
    first_chain_.clear();
    displaced_.clear();
  }
  unmark_from(0);
  return outcome_;
}

bool DiquarkWorm::open_chain(Site tail, Stream& stream) {
  mark(head_ = tail, 0);
  for (Covering::Word ahead = covering_.word(tail); ahead != 0;) {
    if (std::ssize(marks_) == longest_chain_) return false;
    const Direction out = std::countr_zero(ahead) / 8;
    mark(head_ = torus_.neighbour(head_, out), opposite(out));
    ahead = covering_.word(head_) - Covering::dimer(opposite(out));
  }
  time_gained_ = marks_.back().time;
  if (stream.uniform() >= chain_opening_ * acceptance(marks_.back().time)) return false;
  first_chain_ = marks_;
  // The arrows that the line lacks at its two ends may point anywhere.
  for (std::size_t i = 0; i < marks_.size(); ++i) {
    const Direction out = i + 1 < marks_.size() ? opposite(marks_[i + 1].in) : 0;
    covering_.set_word(marks_[i].site, covering_.word_of({marks_[i].in, out}));
  }
  return true;
}

bool DiquarkWorm::open_loop(Site tail, Stream& stream) {
  if (stream.uniform() >= loop_opening_ || !covering_.has_arrows(tail)) return false;
  const Direction in = covering_.arrows(tail).in;
  head_ = torus_.neighbour(tail, in);
  time_gained_ = time_of(in);
  mark(tail, 0);
  mark_line();
  return true;
}

bool DiquarkWorm::walk(Stream& stream) {
  const Site tail = marks_.front().site;
  while (outcome_.steps < longest_worm(torus_)) {
    ++outcome_.steps;
    const bool is_short = marks_.back().site == head_;
    const double pick = stream.uniform() * (all_arrows_ + (is_short ? closing_weight() : 0));
    if (is_short && pick >= all_arrows_) {
      time_gained_ -= marks_.back().time;
      write_chain(marks_);
      return true;
    }
    const Direction drawn = pick_arrow(pick, later_, up_to_earlier_);
    const Site pivot = torus_.neighbour(head_, drawn);
    if (!covering_.has_arrows(pivot)) continue;

    const Arrows displaced = covering_.arrows(pivot);
    covering_.set_arrows(head_, {covering_.arrows(head_).in, drawn});
    covering_.set_arrows(pivot, {opposite(drawn), displaced.out});
    time_gained_ += time_of(drawn);
    if (pivot == tail) return true;
    time_gained_ += time_of(displaced.in);
    displaced_.push_back(static_cast<std::uint8_t>(displaced.in));
    head_ = torus_.neighbour(pivot, displaced.in);
    if (places_[pivot.index()] != 0) {
      unmark_from(places_[pivot.index()]);  // the rest of the line has become a loop
    } else if (is_short) {
      mark_line();
    }
  }
  return false;
}

void DiquarkWorm::undo() {
  const auto point_head = [&](Direction out) {
    covering_.set_arrows(head_, {covering_.arrows(head_).in, out});
  };
  for (; !displaced_.empty(); displaced_.pop_back()) {
    const Direction back = displaced_.back();
    point_head(opposite(back));
    const Site pivot = torus_.neighbour(head_, opposite(back));
    const Arrows arrows = covering_.arrows(pivot);
    covering_.set_arrows(pivot, {back, arrows.out});
    head_ = torus_.neighbour(pivot, arrows.in);
  }
  if (first_chain_.empty()) point_head(opposite(covering_.arrows(marks_.front().site).in));
  write_chain(first_chain_);
}

/// A chain opens from either end, and a site with two monomers in only one way.
double DiquarkWorm::closing_weight() const {
  return closing_weight_ * (marks_.size() > 1 ? 2 : 1) * acceptance(-marks_.back().time);
}

void DiquarkWorm::mark(Site site, Direction in) {
  places_[site.index()] = static_cast<std::uint8_t>(marks_.size());
  marks_.push_back({site, in, marks_.empty() ? 0 : marks_.back().time - time_of(in)});
  ++outcome_.traced;
}

void DiquarkWorm::mark_line() {
  for (Site site = marks_.back().site; site != head_ && std::ssize(marks_) < longest_chain_;) {
    const Direction out = covering_.arrows(site).out;
    mark(site = torus_.neighbour(site, out), opposite(out));
  }
}

void DiquarkWorm::unmark_from(std::size_t place) {
  for (; marks_.size() > place; marks_.pop_back()) places_[marks_.back().site.index()] = 0;
}

void DiquarkWorm::write_chain(const std::vector<Mark>& path) {
  for (std::size_t i = 0; i < path.size(); ++i) {
    const Covering::Word behind = i > 0 ? Covering::dimer(path[i].in) : 0;
    const Covering::Word ahead = i + 1 < path.size() ? Covering::dimer(opposite(path[i + 1].in)) : 0;
    covering_.set_word(path[i].site, behind + ahead);
  }
}

}  // namespace mdp::internal
