#include "models/continuous_time/flavours/flavour_worm.hpp"

#include "chain/method_options.hpp"
#include "core/point.hpp"
#include "models/continuous_time/flavours/twists.hpp"

namespace mdp::internal::continuous_time {
namespace {

using steps::Family;

struct StepPair {
  int head = steps::kNone;
  int monomer = steps::kNone;
};

/// For each head and monomer, the other pair of those families that has their commutator.
constexpr auto kExchangedPairs = [] {
  std::array<std::array<StepPair, steps::kCount>, steps::kCount> pairs{};
  for (int head = steps::kInFamily; head < steps::kCount; ++head) {
    const int first = steps::first_of(steps::family(head));
    for (int other = first; other < first + steps::kInFamily; ++other) {
      for (int both = 0; both < steps::kInFamily * steps::kInFamily; ++both) {
        const auto [own, others] = std::pair(both / steps::kInFamily, both % steps::kInFamily);
        const int sum = steps::sum(head, own);
        if (other != head && sum != steps::kNone && sum == steps::sum(other, others))
          pairs[head][own] = {other, others};
      }
    }
  }
  return pairs;
}();

constexpr auto kStepSums = [] {
  std::array<std::array<int, steps::kCount>, steps::kCount> sums{};
  for (int first = 0; first < steps::kCount; ++first) {
    for (int second = 0; second < steps::kCount; ++second) sums[first][second] = steps::sum(first, second);
  }
  return sums;
}();

/// The weight of the head before that step, less that of the head after it.
int commutator(const SiteStates& states, int before, int head, int step, int after) {
  return states.between(before, head, step, after).total() -
         states.between(before, step, head, after).total();
}

/// Far from equilibrium, the potential may hold a head against an event that it cannot pass. It is let go
/// after a thousand times the steps that cover the lattice, which no worm in equilibrium comes near.
std::int64_t patience_for(const LineCells& lines, const Parameters& point, const WormRates& rates) {
  constexpr double kLeast = 1e6;
  constexpr double kCovers = 1e3;
  constexpr double kStepsPerCell = 6;
  const auto cells = static_cast<double>(volume_of(point) * lines.slabs());
  return std::llround(
      std::min(kLeast + kCovers * cells * (kStepsPerCell + rates.total * lines.slab_time()), 1e18));
}

}  // namespace

FlavourWorm::StopRates::StopRates(const Parameters& point, Family family, bool is_loosener) {
  // A loosener's work grows as 1/T. This keeps it near a tenth of all.
  constexpr double kForEachTurn = 0.2;
  const double isospin = family == Family::kNeutral ? 0 : std::abs(mu_isospin(point));
  turning = 2 * isospin;
  if (is_loosener || family == Family::kIsospin) return;
  jumping = WormRates::kJumpRate * 2 * static_cast<double>(point.lattice.size());
  for_monomers = 2 * std::min(point.mass, isospin);
  loosening = kForEachTurn * point.temperature + for_monomers;
}

FlavourWorm::FlavourWorm(FlavourLines& lines, const Parameters& point, Fugacity* fugacity, Family family,
                         bool is_loosener)
    : lines_(lines),
      states_(lines.states()),
      family_(family),
      fugacity_(fugacity),
      is_walk_(MulticanonicalOption::is_chosen(point)),
      mu_isospin_(family == Family::kNeutral ? 0 : mu_isospin(point)),
      stops_(point, family, is_loosener),
      rates_(lines, 2, family == Family::kNeutral ? point.mass : 0,
             stops_.turning + stops_.jumping + stops_.loosening),
      patience_(patience_for(lines, point, rates_)),
      slabs_(lines.slabs()) {
  constexpr std::size_t kNearSlabs = 3;
  jump_share_ = stops_.jumping / rates_.total;
  loosening_share_ = stops_.loosening / rates_.total;
  if (stops_.loosening > 0)
    hop_loosener_ = std::make_unique<FlavourWorm>(lines, point, fugacity, Family::kIsospin, true);
  if (stops_.for_monomers > 0) {
    monomers_share_ = stops_.for_monomers / stops_.loosening;
    monomer_loosener_ = std::make_unique<FlavourWorm>(lines, point, fugacity, Family::kNeutral, true);
    monomer_loosener_->slabs_ = std::min(slabs_, kNearSlabs);
  }
}

bool FlavourWorm::open(Stream& stream) { return open_at(lines_.space().random_site(stream()), stream); }

bool FlavourWorm::open_at(Site site, Stream& stream) {
  steps_ = jumps_ = twists_ = 0;
  head_.site = site;
  carriers_sign_ = sign_beside(fugacity_, 1);
  sign_ = carriers_sign_ * lines_.sign();
  if (std::abs(lines_.baryon(head_.site)) == LineCells::kMostBaryons) return false;
  const std::uint64_t random = stream();
  head_.slab =
      first_slab_ + Stream::scale(static_cast<std::uint32_t>(random >> 32), static_cast<int>(slabs_));
  if (head_.slab >= lines_.slabs()) head_.slab -= lines_.slabs();
  head_.is_rising = (random & 1) != 0;
  head_.step = steps::first_of(family_) + static_cast<int>(random & 2);
  return stream.uniform() < rates_.pair_share ? open_with_pair(stream) : open_at_monomer(stream);
}

bool FlavourWorm::open_with_pair(Stream& stream) {
  const Event* const cell = lines_.cell_with_room(head_.site, head_.slab);
  head_.time = static_cast<std::int64_t>(stream() % Event::kTicks);
  const int place = LineCells::find(cell, head_.time);
  const std::uint64_t random = stream();
  const int first = draw_step(cell[place].level(), head_.step, static_cast<std::uint32_t>(random >> 32));
  if (first == steps::kNone || cell[place].time() == head_.time) return false;
  head_.step = head_.is_rising ? steps::adjoint(first) : first;
  insert_pair(head_, place, first, Event::kMonomer, static_cast<std::uint32_t>(random));
  lines_.count_monomers(1);
  return true;
}

bool FlavourWorm::open_at_monomer(Stream& stream) {
  Event* const cell = lines_.cell(head_.site, head_.slab);
  const int place = draw_monomer(cell, stream);
  // The ends of a waiting worm are held as monomers.
  if (place == 0 || steps::family(cell[place].step()) != Family::kNeutral) return false;
  head_.place = place - 1;
  head_.time = cell[place].time();
  head_.step = cell[place].step();
  head_.above = cell[place].level();
  LineCells::erase(cell + place);
  lines_.count_monomers(-1);
  return true;
}

void FlavourWorm::insert_as_monomer(const Head& head) {
  LineCells::insert(lines_.cell_with_room(head.site, head.slab) + head.place + 1,
                    Event::at(head.time, head.above, Event::kMonomer, head.step));
}

bool FlavourWorm::try_to_settle(Head head, double random) {
  if (!may_settle(lines_.cell(head.site, head.slab), random)) return false;
  insert_as_monomer(head);
  lines_.count_monomers(1);
  return true;
}

FlavourWorm::Head FlavourWorm::loosen(Head head, Stream& stream) {
  insert_as_monomer(head);
  FlavourWorm& loosener =
      monomer_loosener_ && stream.uniform() < monomers_share_ ? *monomer_loosener_ : *hop_loosener_;
  loosener.anchor_ = head.site;
  loosener.first_slab_ = (head.slab + slabs_ - loosener.slabs_ / 2) % slabs_;
  if (loosener.open_at(head.site, stream)) loosener.close(stream, [](const Head&, std::int64_t, double) {});
  Event* const cell = lines_.cell(head.site, head.slab);
  head.place = LineCells::find(cell, head.time) - 1;
  head.above = cell[head.place + 1].level();
  LineCells::erase(cell + head.place + 1);
  update_sign();
  return head;
}

void FlavourWorm::update_sign() {
  if (!is_walk_) carriers_sign_ = sign_beside(fugacity_, 1);
  sign_ = carriers_sign_ * lines_.sign();
}

bool FlavourWorm::try_to_twist(std::span<const Site> sites, Stream& stream) {
  const auto twist = [&] {
    for (const Site site : sites) lines_.twist(site);
  };
  const bool is_twisted = try_signs(fugacity_, sites, stream, twist, twist);
  twists_ += is_twisted ? 1 : 0;
  update_sign();
  return is_twisted;
}

void FlavourWorm::leave(Head& head, Event* cell, int place, int step, int after, Stream& stream) const {
  const int before = cell[place - 1].level();
  head.is_rising = commutator(states_, before, head.step, step, after) < 0;
  const SiteStates::Weights& middles = head.is_rising ? states_.between(before, step, head.step, after)
                                                      : states_.between(before, head.step, step, after);
  const int middle = middles.state_at(stream.below(middles.total()));
  head.place = place - (head.is_rising ? 0 : 1);
  head.above = head.is_rising ? after : middle;
  cell[place] = Event::at(head.time, head.is_rising ? middle : after, cell[place].kind(), step);
}

bool FlavourWorm::exchange_at_monomer(Head& head, Event* cell, int pick, Stream& stream) {
  const int place = head.place + (head.is_rising ? 1 : 0);
  const int after = head.is_rising ? cell[place].level() : head.above;
  const StepPair other = kExchangedPairs[head.step][cell[place].step()];
  // Estimators follow the monomers while a meson's worm is open, so a loosener leaves them alone.
  if (anchor_ || other.head == steps::kNone ||
      pick >= std::abs(commutator(states_, cell[place - 1].level(), other.head, other.monomer, after)))
    return false;
  if (family_ == Family::kCharged && !try_to_twist({&head.site, 1}, stream)) return false;
  head.step = other.head;
  leave(head, cell, place, other.monomer, after, stream);
  return true;
}

bool FlavourWorm::exchange_at_hop(Head& head, Event* cell, int excess, Stream& stream) {
  const int place = head.place + (head.is_rising ? 1 : 0);
  Event& own = cell[place];
  const int joined = kStepSums[head.step][own.step()];
  if (family_ != Family::kIsospin || joined == steps::kNone) return false;
  const int after = head.is_rising ? own.level() : head.above;
  const std::array<Site, 2> ends = {head.site, lines_.space().neighbour(head.site, own.kind())};
  if (anchor_ && ends[0] != *anchor_ && ends[1] != *anchor_) return false;
  Event* const there = lines_.cell(ends[1], head.slab);
  const int far = LineCells::find(there, head.time);
  const auto [below, above] = std::pair(there[far - 1].level(), there[far].level());

  const int present = excess * states_.element(below, there[far].step(), above);
  const int exchanged = states_.element(cell[place - 1].level(), joined, after) *
                        std::abs(commutator(states_, below, head.step, steps::adjoint(joined), above));
  if (exchanged < present && stream.below(present) >= exchanged) return false;
  if (steps::crosses_seam(joined) != steps::crosses_seam(own.step()) && !try_to_twist(ends, stream))
    return false;
  own = Event::at(head.time, after, own.kind(), joined);
  head.site = ends[1];
  leave(head, there, far, steps::adjoint(joined), above, stream);
  ++jumps_;
  return true;
}

}  // namespace mdp::internal::continuous_time
