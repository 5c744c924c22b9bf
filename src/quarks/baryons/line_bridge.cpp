#include "quarks/baryons/line_bridge.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace mdp::internal {
namespace {

// These set only the speed, which hardly changes within a factor of two of any of them.
constexpr int kWalksPerLine = 2;
constexpr int kLongestWorm = 2;       // steps: few that have not found the line by then ever do
constexpr double kSlowestFall = 0.4;  // of G(n) − 1, from one n to the next
constexpr double kMonomerSharePerMass = 1.5;
constexpr double kLargestMonomerShare = 0.9;
constexpr double kSmallestLift = 0.1;  // G(n) − 1 is cut off below this
constexpr int kWormsPerSlot = 32;      // a walk that takes more is undone

}  // namespace

LineBridge::LineBridge(Covering& covering, double mass, double mu, double gamma)
    : covering_(covering),
      torus_(covering.torus()),
      onward_(mu < 0 ? backward(torus_.time_axis()) : forward(torus_.time_axis())),
      sum_(covering.colours(), torus_.extents().back(), mass, gamma),
      monomer_weight_(2 * mass),
      monomer_share_(std::min(kMonomerSharePerMass * mass, kLargestMonomerShare)),
      temporal_share_(gamma * gamma / (gamma * gamma + torus_.dimensions() - 1)),
      baryon_weight_(std::exp(sum_.log_baryon_weight(std::abs(mu)))),
      // The coordinates of space lie between the index and the coordinate of time.
      place_mask_((torus_.parity_bit(torus_.time_axis()) - 1) & ~(torus_.parity_bit(0) - 1)),
      line_(torus_.extents().back()),
      spatial_(line_.size()),
      temporal_(line_.size()) {}

std::optional<int> LineBridge::select(Site origin) {
  // Beyond this the walks would overflow, and the other moves are left to themselves.
  if (!(baryon_weight_ > 1e-100 && baryon_weight_ < 1e100)) return std::nullopt;
  const Direction later = forward(torus_.time_axis());
  const Covering::Word baryon = Covering::loop_word({opposite(onward_), onward_});
  is_baryon_ = covering_.word(origin) == baryon;
  place_ = origin.bits & place_mask_;
  rungs_.clear();
  dimers_ = 0;
  has_changed_ = false;
  Site site = origin;
  for (int t = 0; t < static_cast<int>(line_.size()); ++t, site = torus_.neighbour(site, later)) {
    if (is_baryon_ ? covering_.word(site) != baryon
                   : covering_.on_loop(site) || covering_.has_frozen_links(site))
      return std::nullopt;
    line_[t] = site;
    spatial_[t] = 0;
    for (Direction outward = 0; outward < later; ++outward) {
      const Site outer = torus_.neighbour(site, outward);
      if (covering_.on_loop(outer)) continue;
      rungs_.push_back({t, outer, opposite(outward)});
      spatial_[t] += dimers_on(rungs_.back());
    }
    dimers_ += spatial_[t];
  }
  raising_flow_ = 1 / static_cast<double>(std::max<std::size_t>(rungs_.size(), 1));
  return is_baryon_ ? 1 : 0;
}

int LineBridge::update(double favour, Stream& stream) {
  weight_ = sum_.weight(spatial_);
  if (!std::isnormal(weight_)) return 0;
  const double baryon = baryon_weight_ * favour;
  // Where mesons and the baryon compete, n is about Poisson's with the mean ln(baryon).
  const double typical = std::log(1 + baryon) / 2;
  lifts_.assign(1, baryon);
  while (lifts_.back() > kSmallestLift)
    lifts_.push_back(lifts_.back() * std::min(static_cast<double>(lifts_.size()) / typical, kSlowestFall));
  for (int i = 0; i < kWalksPerLine; ++i) walk(stream);
  if (has_changed_) write_line(stream);
  return is_baryon_ ? 1 : 0;
}

void LineBridge::walk(Stream& stream) {
  old_words_.clear();
  old_spatial_ = spatial_;
  monomers_gained_ = 0;
  for (int left = kWormsPerSlot * covering_.colours() * static_cast<int>(line_.size()); left > 0; --left) {
    if (!rungs_.empty()) try_worm(stream);
    const bool is_meson = stream.uniform() * lift(dimers_) < 1;
    if (!is_meson && dimers_ > 0) continue;
    has_changed_ = has_changed_ || !old_words_.empty() || is_baryon_ == is_meson;
    is_baryon_ = !is_meson;
    covering_.monomer_count_ += monomers_gained_;
    return;
  }
  undo_to(0);
  spatial_ = old_spatial_;
  dimers_ = std::accumulate(spatial_.begin(), spatial_.end(), 0);
  weight_ = sum_.weight(spatial_);
}

void LineBridge::write_line(Stream& stream) {
  if (is_baryon_) return covering_.set_static_loop(line_.front(), charge());
  const Direction later = forward(torus_.time_axis());
  sum_.draw(spatial_, temporal_, stream);
  auto rung = rungs_.begin();
  int before = temporal_.back();
  for (int t = 0; t < static_cast<int>(line_.size()); before = temporal_[t++]) {
    Covering::Word word = before * Covering::dimer(opposite(later)) + temporal_[t] * Covering::dimer(later);
    for (; rung != rungs_.end() && rung->time == t; ++rung)
      word += dimers_on(*rung) * Covering::dimer(opposite(rung->inward));
    covering_.set_word(line_[t], word);
  }
}

double LineBridge::lift(int dimers) const {
  return 1 + (dimers < static_cast<int>(lifts_.size()) ? lifts_[dimers] : 0);
}

void LineBridge::try_worm(Stream& stream) {
  const std::size_t kept = old_words_.size();
  const Worm worm = dimers_ > 0 && (stream() & 1) != 0 ? start_by_lowering(stream) : start_by_raising(stream);
  if (worm.flow > 0) {
    const int dimers = dimers_ + worm.change[0] + worm.change[1];
    for (const int end : {0, 1}) spatial_[worm.time[end]] += worm.change[end];
    const double weight = sum_.weight(spatial_);
    // Without dimers a worm can only start by raising, and does so twice as often.
    const double choice = (dimers == 0 ? 2.0 : 1.0) / (dimers_ == 0 ? 2.0 : 1.0);
    if (std::isnormal(weight) &&
        stream.uniform() * weight_ * lift(dimers_) < choice * worm.flow * weight * lift(dimers)) {
      weight_ = weight;
      dimers_ = dimers;
      monomers_gained_ += worm.monomers;
      return;
    }
    for (const int end : {0, 1}) spatial_[worm.time[end]] -= worm.change[end];
  }
  undo_to(kept);
}

// Between its ends a worm takes the steps of MesonWorm, whose flows are the same in both directions. These
// are the flows from the line into an open state, relative to those.
double LineBridge::lowering_flow(int on_line, int on_rung) const {
  return (1 - monomer_share_) / (on_line * (covering_.colours() + 1 - on_rung));
}

LineBridge::Worm LineBridge::start_by_lowering(Stream& stream) {
  auto rung = rungs_.begin();
  int pick = stream.below(dimers_);
  while ((pick -= dimers_on(*rung)) >= 0) ++rung;
  Worm worm{{rung->time}, {-1}, 0, 1 / lowering_flow(dimers_, dimers_on(*rung))};
  add_to_word(rung->outer, -Covering::dimer(rung->inward));
  if (stream.uniform() < monomer_share_)
    return {worm.time, worm.change, 1, monomer_weight_ * dimers_ * raising_flow_ / monomer_share_};
  continue_from(rung->outer, worm, stream);
  return worm;
}

LineBridge::Worm LineBridge::start_by_raising(Stream& stream) {
  const Rung& rung = rungs_[stream.below(static_cast<int>(rungs_.size()))];
  if (dimers_on(rung) == covering_.colours()) return {};
  const Direction lowered = draw_slot(rung.outer, rung.inward, stream);
  if (lowered == Covering::kMissing) return {};
  if (lowered == Covering::kNoArrow) {
    add_to_word(rung.outer, Covering::dimer(rung.inward));
    return {{rung.time}, {1}, -1, monomer_share_ / (monomer_weight_ * (dimers_ + 1) * raising_flow_)};
  }
  add_to_word(rung.outer, Covering::dimer(rung.inward) - Covering::dimer(lowered));
  const Site head = torus_.neighbour(rung.outer, lowered);
  if (is_on_line(head)) return {{rung.time, rung.time}, {1, -1}, 0, 1};
  add_to_word(head, -Covering::dimer(opposite(lowered)));
  Worm worm{{rung.time}, {1}, 0, 1 / raising_flow_};
  continue_from(head, worm, stream);
  return worm;
}

void LineBridge::continue_from(Site head, Worm& worm, Stream& stream) {
  const int spatial_directions = torus_.directions() - 2;
  const auto end = [&](Site site, int change, double flow) {
    worm.time[1] = time_of(site);
    worm.change[1] = change;
    worm.flow *= flow;
  };
  for (int step = 0; step < kLongestWorm; ++step) {
    const int temporal =
        -static_cast<int>(stream.uniform() < temporal_share_);  // a mask: it is unpredictable
    const auto bits = static_cast<std::uint32_t>(stream());
    const Direction raised = (temporal & (spatial_directions + Stream::scale(bits, 2))) |
                             (~temporal & Stream::scale(bits, spatial_directions));
    const Site pivot = torus_.neighbour(head, raised);
    if (is_on_line(pivot)) {
      add_to_word(head, Covering::dimer(raised));
      end(pivot, 1, lowering_flow(dimers_ + worm.change[0] + 1, covering_.dimers(head, raised)));
      return;
    }
    if ((covering_.word(pivot) & (Covering::kLoopFlag | Covering::frozen(opposite(raised)))) != 0) continue;
    const Direction lowered = draw_slot(pivot, opposite(raised), stream);
    // No worm starts from a monomer out there, so none may end on one.
    if (lowered >= Covering::kNoArrow) continue;
    const Site next = torus_.neighbour(pivot, lowered);
    if (step + 1 == kLongestWorm && !is_on_line(next)) break;
    add_to_word(head, Covering::dimer(raised));
    add_to_word(pivot, Covering::dimer(opposite(raised)) - Covering::dimer(lowered));
    head = next;
    if (is_on_line(head)) {
      end(head, -1, raising_flow_);
      return;
    }
    add_to_word(head, -Covering::dimer(opposite(lowered)));
  }
  worm.flow = 0;
}

Direction LineBridge::draw_slot(Site pivot, Direction in, Stream& stream) const {
  const Covering::Word word = covering_.word(pivot) & Covering::kCounts;
  const int slot = stream.below(covering_.colours() - Covering::dimers_in(word, in));
  const Direction drawn =
      Covering::first_direction(Covering::slots_beyond(word & ~(0xff * Covering::dimer(in)), slot));
  const bool is_frozen =
      drawn != Covering::kNoArrow && (covering_.word(pivot) & Covering::frozen(drawn)) != 0;
  return is_frozen ? Covering::kMissing : drawn;
}

void LineBridge::add_to_word(Site site, Covering::Word change) {
  Covering::Word& word = covering_.words_[site.index()];
  old_words_.emplace_back(site.index(), word);
  word += change;
}

void LineBridge::undo_to(std::size_t kept) {
  for (; old_words_.size() > kept; old_words_.pop_back())
    covering_.words_[old_words_.back().first] = old_words_.back().second;
}

void BridgedLines::attempt(Phase /*phase*/, Stream& stream, Tally& tally) {
  const Torus& torus = baryons_.covering().torus();
  for (Site origin; origin.index() < torus.lines(); origin = torus.next(origin)) {
    if (const std::optional<int> before = bridge_.select(origin)) {
      const int after = walk(*before, stream);
      tally.add(after != *before);
      if (after != *before) baryons_.account_for_line(bridge_.charge() * *before, bridge_.charge() * after);
    }
    if (baryons_.sectors() != nullptr) baryons_.sectors()->visit(baryons_.baryon_number());
  }
}

int BridgedLines::walk(int before, Stream& stream) {
  if (baryons_.sectors() == nullptr) return bridge_.update(baryons_.static_favour(), stream);
  const std::int64_t others = baryons_.baryon_number() - before;
  // Among antibaryons, removing this one could leave the range.
  return others < 0 ? before : bridge_.update(baryons_.sectors()->ratio(others, others + 1), stream);
}

}  // namespace mdp::internal
