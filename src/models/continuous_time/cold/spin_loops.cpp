#include "models/continuous_time/cold/spin_loops.hpp"

#include <algorithm>
#include <boost/random/exponential_distribution.hpp>
#include <numeric>

namespace mdp::internal::continuous_time {

SpinLoops::SpinLoops(const WorldLines& lines, double mass)
    : space_(lines.space()),
      colours_(lines.colours()),
      slabs_(lines.slabs()),
      slab_time_(lines.slab_time()),
      mass_(mass),
      strands_(space_.volume() * colours_) {}

inline SpinLoops::Strand SpinLoops::new_piece() {
  const auto strand = static_cast<Strand>(2 * parents_.size());
  parents_.push_back(strand);
  return strand;
}

inline SpinLoops::Strand SpinLoops::root_of(Strand strand) {
  for (Strand parent = parents_[strand / 2]; parent / 2 != strand / 2; parent = parents_[strand / 2]) {
    const Strand grandparent = parents_[strand / 2] = parents_[parent / 2] ^ (parent & 1);
    strand = grandparent ^ (strand & 1);
  }
  return strand;
}

inline void SpinLoops::join(Strand first, Strand second) {
  first = root_of(first);
  second = root_of(second);
  const Strand later = std::max(first, second);
  parents_[later / 2] = std::min(first, second) ^ (later & 1);
}

inline void SpinLoops::swap(Kink kink, Strand& first, Strand& second) {
  kink.partner_change = -1;
  vertices_.push_back({kink, first, second});
  std::swap(first, second);
}

inline void SpinLoops::turn(Kink kink, Strand& first, Strand& second) {
  const Strand opposed = to_ == Basis::kZ ? 1 : 0;
  const Strand piece = new_piece();
  kink.partner_change = to_ == Basis::kZ ? -1 : 1;
  vertices_.push_back({kink, first, piece});
  join(first, second ^ opposed);
  first = piece;
  second = piece ^ opposed;
}

inline void SpinLoops::cut(const Kink& kink, Strand& strand) {
  if (to_ == Basis::kX) return join(std::exchange(strand, 0), 0);
  const Strand piece = new_piece();
  vertices_.push_back({kink, std::exchange(strand, piece), piece});
}

inline SpinLoops::Strand& SpinLoops::flip(std::size_t site, int change, Stream& stream) {
  Strand* const own = &strands_[site * colours_];
  const int level = levels_[site];
  const int border = change > 0 ? level : level - 1;
  std::swap(own[border], own[border + change * stream.below(change > 0 ? colours_ - level : level)]);
  levels_[site] = static_cast<std::uint8_t>(level + change);
  return own[border];
}

inline void SpinLoops::add_kink(const Kink& kink, Stream& stream) {
  Strand& first = flip(kink.site.index(), kink.change, stream);
  if (kink.kind == Event::kMonomer) return cut(kink, first);
  Strand& second = flip(space_.neighbour(kink.site, kink.kind).index(), kink.partner_change, stream);
  const bool is_swap = from_ == Basis::kZ ? (stream() & 1) != 0 : kink.change != kink.partner_change;
  is_swap ? swap(kink, first, second) : turn(kink, first, second);
}

/// Along z, equal spins ½ take a swap and opposite ones a turn, and any takes a cut. Along x, equal ones take
/// both, and only one that is up takes a cut, at twice the rate.
inline void SpinLoops::add_diagonal(std::uint32_t slab, std::int64_t time, Stream& stream) {
  const std::uint64_t places = stream();
  const std::uint64_t colours = stream();
  const auto place = static_cast<std::uint32_t>(places >> 32);
  const int first = Stream::scale(static_cast<std::uint32_t>(colours >> 32), colours_);
  if (cut_rate_ > 0 && stream.uniform() * (bond_rate_ + cut_rate_) >= bond_rate_) {
    const Site site = spins_[Stream::scale(place, static_cast<int>(spins_.size()))];
    if (from_ == Basis::kZ || first < levels_[site.index()])
      cut({time, site, slab, Event::kMonomer, 0, 0}, strands_[site.index() * colours_ + first]);
    return;
  }
  const Bond& bond = bonds_[Stream::scale(place, static_cast<int>(bonds_.size()))];
  const int second = Stream::scale(static_cast<std::uint32_t>(colours), colours_);
  const bool are_equal = (first < levels_[bond.site.index()]) == (second < levels_[bond.partner]);
  if (from_ == Basis::kX && !are_equal) return;
  const Kink kink{time, bond.site, slab, static_cast<std::int8_t>(bond.direction), 0, 0};
  Strand& own = strands_[bond.site.index() * colours_ + first];
  Strand& other = strands_[std::size_t{bond.partner} * colours_ + second];
  (from_ == Basis::kZ ? are_equal : (places & 1) != 0) ? swap(kink, own, other) : turn(kink, own, other);
}

void SpinLoops::begin(const History& history) {
  spins_.clear();
  bonds_.clear();
  space_.for_each_site([&](Site site) {
    if (history.baryons[site.index()] != 0) return;
    spins_.push_back(site);
    for (int axis = 0; axis < space_.dimensions(); ++axis) {
      const auto partner = static_cast<std::uint32_t>(space_.neighbour(site, forward(axis)).index());
      if (history.baryons[partner] == 0) bonds_.push_back({site, partner, forward(axis)});
    }
  });
  const double per_tick = (from_ == Basis::kX ? 2 : 1) * colours_ * slab_time_ / Event::kTicks;
  bond_rate_ = per_tick * static_cast<double>(bonds_.size()) / 4;
  cut_rate_ = per_tick * static_cast<double>(spins_.size()) * mass_;

  levels_ = history.levels;
  vertices_.clear();
  parents_.assign(1, 0);
  for (Strand& strand : strands_) strand = new_piece();
}

/// Each spin ½ goes on as a random one of those that began with its value.
void SpinLoops::close_in_time(Stream& stream) {
  for (const Site site : spins_) {
    const std::size_t first = site.index() * colours_;
    const int level = levels_[site.index()];
    Strand* const own = &strands_[first];
    for (int i = 0; i < colours_; ++i) {
      std::swap(own[i], own[i + stream.below((i < level ? level : colours_) - i)]);
      join(own[i], static_cast<Strand>(2 * (1 + first + i)));
    }
  }
}

void SpinLoops::draw_spins(History& history, Stream& stream) {
  std::vector<Strand>& is_up = parents_;  // each replaces its parent, which no later piece needs
  is_up[0] = 1;
  for (std::size_t piece = 1; piece < parents_.size(); ++piece) {
    const Strand parent = parents_[piece];
    is_up[piece] = parent / 2 == piece ? stream() & 1 : is_up[parent / 2] ^ (parent & 1);
  }
  for (const Site site : spins_) {
    const auto first = is_up.begin() + static_cast<std::ptrdiff_t>(1 + site.index() * colours_);
    history.levels[site.index()] = static_cast<std::uint8_t>(std::accumulate(first, first + colours_, 0U));
  }
  const auto spin = [&](Strand strand) { return static_cast<int>(is_up[strand / 2] ^ (strand & 1)); };
  history.kinks.clear();
  for (const Vertex& vertex : vertices_) {
    const int change = spin(vertex.above) - spin(vertex.below);
    if (change == 0) continue;
    Kink& kink = history.kinks.emplace_back(vertex.kink);
    kink.change = static_cast<std::int8_t>(change);
    kink.partner_change = static_cast<std::int8_t>(change * kink.partner_change);
  }
}

void SpinLoops::redraw(History& history, Basis basis, Stream& shared_stream) {
  Stream stream = shared_stream;  // a local copy stays in registers
  from_ = std::exchange(history.basis, basis);
  to_ = basis;
  begin(history);
  const double mean_gap = 1 / std::max(bond_rate_ + cut_rate_, std::numeric_limits<double>::min());
  const auto gap = [&] {
    const double ticks = mean_gap * boost::random::exponential_distribution<double>()(stream);
    return static_cast<std::int64_t>(std::min<double>(ticks, Event::kTicks)) + 1;
  };
  auto kink = history.kinks.cbegin();
  for (std::uint32_t slab = 0; slab < slabs_; ++slab) {
    for (std::int64_t time = gap();; time += gap()) {
      // No two events of a site may have one time.
      bool is_taken = false;
      for (; kink != history.kinks.cend() && kink->slab == slab && kink->time <= time; ++kink) {
        add_kink(*kink, stream);
        is_taken = kink->time == time;
      }
      if (time >= Event::kTicks) break;
      if (!is_taken) add_diagonal(slab, time, stream);
    }
  }
  close_in_time(stream);
  draw_spins(history, stream);
  shared_stream = stream;
}

}  // namespace mdp::internal::continuous_time
