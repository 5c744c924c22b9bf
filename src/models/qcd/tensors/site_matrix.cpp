#include "models/qcd/tensors/site_matrix.hpp"
#include "quarks/defects/ring_signs.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <utility>

namespace mdp::internal::qcd {
namespace {

constexpr double kSmallestAmplitude = 1e-11;
constexpr std::uint32_t kNoPlace = std::numeric_limits<std::uint32_t>::max();

/// In a table whose size is a power of two.
std::size_t slot_of(std::uint64_t key, std::size_t size) {
  constexpr std::uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
  return (key * kGoldenRatio >> 36) & (size - 1);
}

/// The sign of sorting the colours of the second index in behind those of the first; 0 if they share one.
constexpr auto kSignOfAppending = [] {
  std::array<std::array<std::int8_t, 1 << kMaxFluxColours>, 1 << kMaxFluxColours> signs{};
  for (unsigned used = 0; used < signs.size(); ++used) {
    for (unsigned more = 0; more < signs.size(); ++more) {
      int passed = 0;
      for (unsigned bits = more; bits != 0; bits &= bits - 1)
        passed += std::popcount(used >> std::countr_zero(bits));
      signs[used][more] = static_cast<std::int8_t>((used & more) != 0 ? 0 : 1 - 2 * (passed % 2));
    }
  }
  return signs;
}();

/// One of a star's open links, or none, which has one state that adds nothing.
class OpenLink {
 public:
  OpenLink(Direction direction, bool has_flux, const LinkBasis* basis)
      : direction_(direction), has_flux_(has_flux), basis_(basis) {}

  [[nodiscard]] std::size_t states() const { return basis_ != nullptr ? basis_->states.size() : 1; }
  [[nodiscard]] LinkState state(std::size_t i) const {
    return basis_ != nullptr ? basis_->states[i] : LinkState();
  }
  [[nodiscard]] bool is_frozen(std::size_t i) const { return state(i).is_frozen(has_flux_); }
  [[nodiscard]] int dimers(std::size_t i) const { return is_frozen(i) ? 0 : state(i).along; }
  [[nodiscard]] Quarks quarks(std::size_t i) const {
    return {state(i).leaving(direction_) - dimers(i), state(i).arriving(direction_) - dimers(i)};
  }
  /// Plain dimers add nothing to the contraction.
  [[nodiscard]] std::span<const LinkBasis::Entry> vector(std::size_t i) const {
    static constexpr LinkBasis::Entry kOne = {0, 0, {}, 1};
    return is_frozen(i) ? std::span(basis_->vectors[i]) : std::span(&kOne, 1);
  }

 private:
  Direction direction_;
  bool has_flux_;
  const LinkBasis* basis_;
};

}  // namespace

void Contraction::Factors::clear(std::uint32_t closed_fields) {
  closed_fields_ = closed_fields;
  factors_.clear();
}

inline void Contraction::Factors::add(std::uint32_t corners, const Term& own) {
  factors_.push_back({corners & closed_fields_, kNoPlace, own});
  factors_.back().own.corners = corners & ~closed_fields_;
}

void Contraction::Factors::index() {
  firsts_.assign(std::bit_ceil(2 * factors_.size()), kNoPlace);
  for (std::uint32_t i = 0; i < factors_.size(); ++i)
    factors_[i].next = std::exchange(firsts_[slot_of(factors_[i].closed, firsts_.size())], i);
}

template <class Visit>
void Contraction::Factors::multiply(const std::vector<Term>& terms, const Visit& visit) const {
  for (const Term& term : terms) {
    const std::uint32_t wanted = term.corners & closed_fields_;
    for (std::uint32_t i = firsts_[slot_of(wanted, firsts_.size())]; i != kNoPlace; i = factors_[i].next) {
      const Term& own = factors_[i].own;
      const int sign = kSignOfAppending[term.leaving][own.leaving] *
                       kSignOfAppending[term.arriving][own.arriving] * (factors_[i].closed == wanted ? 1 : 0);
      visit(Term{(term.corners & ~closed_fields_) | own.corners,
                 static_cast<std::uint8_t>(term.leaving | own.leaving),
                 static_cast<std::uint8_t>(term.arriving | own.arriving), own.state,
                 sign * term.value * own.value});
    }
  }
}

/// Where a Term keeps the index of each corner, and which of those the links so far have opened.
class Contraction::Fields {
 public:
  /// Of one link's corners.
  struct OfLink {
    const LinkBasis* basis = nullptr;
    boost::container::static_vector<int, kMaxDirections - 1> shifts = {};
    std::uint32_t closed = 0;
    std::uint32_t pinned = 0;
    bool is_backward = false;

    void add(std::span<const LinkBasis::Entry> vector, std::size_t state, Factors& factors) const {
      for (const auto& [along, against, indices, value] : vector) {
        std::uint32_t bits = 0;
        for (std::size_t i = 0; i < shifts.size(); ++i) bits |= std::uint32_t{indices[i]} << shifts[i];
        if ((bits & pinned) != 0) continue;
        factors.add(bits, {0, is_backward ? against : along, is_backward ? along : against,
                           static_cast<std::uint16_t>(state), value});
      }
    }
    void list(std::span<const LinkBasis::Entry> vector, Factors& factors) const {
      factors.clear(closed);
      add(vector, 0, factors);
      factors.index();
    }
  };

  /// The limits of Tensors keep them within a word.
  Fields(Group group, const Star& star, const BasisOf& basis_of)
      : group_(group), star_(star), basis_of_(basis_of), shifts_{0} {
    for (const Corner& corner : star.corners) {
      const auto largest = static_cast<unsigned>(corner.irrep.dimension(group.colours)) - 1;
      shifts_.push_back(shifts_.back() + static_cast<int>(std::bit_width(largest)));
    }
  }

  /// For the next link that is contracted.
  OfLink take(Direction direction) {
    if (direction == Star::kNone) return {};
    const LinkFlux flux = star_.flux_on(direction, group_);
    OfLink link{.basis = &basis_of_(flux), .is_backward = orientation(direction) < 0};
    std::uint32_t touched = 0;
    for (const LinkFlux::Factor& factor : flux.factors) {
      link.shifts.push_back(shifts_[factor.corner]);
      const std::uint32_t field = (1U << shifts_[factor.corner + 1]) - (1U << shifts_[factor.corner]);
      touched |= field;
      if (pinned_ != 0) continue;
      pinned_ = field;
      pinned_dimension_ = factor.irrep.dimension(group_.colours);
    }
    link.pinned = pinned_;
    link.closed = touched & open_;
    open_ ^= touched;
    return link;
  }

  /// By Schur's lemma, all values of any one index add the same to an amplitude. So the first is pinned to 0.
  [[nodiscard]] double pinned_dimension() const { return pinned_dimension_; }

 private:
  Group group_;
  const Star& star_;
  const BasisOf& basis_of_;
  boost::container::static_vector<int, decltype(Star::corners)::static_capacity + 1> shifts_;
  std::uint32_t open_ = 0;
  std::uint32_t pinned_ = 0;
  double pinned_dimension_ = 1;
};

/// A hash table finds the products that are alike, and leaves their sums in one order.
void Contraction::contract(const std::vector<Term>& terms, std::vector<Term>& result) {
  result.clear();
  factors_.multiply(terms, [&](const Term& product) {
    if (product.value != 0) result.push_back(product);
  });
  places_.assign(std::bit_ceil(2 * result.size()), kNoPlace);
  std::uint32_t kept = 0;
  for (const Term& product : result) {
    std::size_t slot = slot_of(product.key(), places_.size());
    while (places_[slot] != kNoPlace && result[places_[slot]].key() != product.key())
      slot = (slot + 1) & (places_.size() - 1);
    if (places_[slot] == kNoPlace) {
      result[places_[slot] = kept++] = product;
    } else {
      result[places_[slot]].value += product.value;
    }
  }
  result.resize(kept);
}

void Contraction::contract_fixed_links(Group group, const Star& star, Fields& fields) {
  const auto all_if = [&](bool is_end) {
    return static_cast<std::uint8_t>(is_end ? (1 << group.colours) - 1 : 0);
  };
  fixed_.assign(1, {0, all_if(star.is_head), all_if(star.is_tail), 0, 1});
  for (Direction direction = 0; direction < kMaxDirections; ++direction) {
    const LinkState state = star.links[direction];
    if (direction == star.in || direction == star.out || !state.is_frozen(star.has_flux(direction))) continue;
    const Fields::OfLink link = fields.take(direction);
    link.list(link.basis->vector_of(state), factors_);
    contract(fixed_, half_);
    fixed_.swap(half_);
  }
}

SiteMatrix Contraction::matrix_of(Group group, const Star& star, const BasisOf& basis_of) {
  Fields fields(group, star, basis_of);
  contract_fixed_links(group, star, fields);
  Quarks fixed{star.is_head ? group.colours : 0, star.is_tail ? group.colours : 0};
  for (Direction direction = 0; direction < kMaxDirections; ++direction) {
    fixed.leaving += star.links[direction].leaving(direction);
    fixed.arriving += star.links[direction].arriving(direction);
  }
  const Fields::OfLink of_in = fields.take(star.in);
  const Fields::OfLink of_out = fields.take(star.out);
  const OpenLink in(star.in, star.has_flux(star.in), of_in.basis);
  const OpenLink out(star.out, star.has_flux(star.out), of_out.basis);

  // First the pairs of states that find room, without their amplitudes.
  entries_.clear();
  amplitudes_.assign(out.states(), 0);
  out_factors_.clear(of_out.closed);
  for (std::size_t i = 0; i < in.states(); ++i) {
    const Quarks of_i = in.quarks(i);
    for (std::size_t j = 0; j < out.states(); ++j) {
      const Quarks of_j = out.quarks(j);
      const int leaving = fixed.leaving + of_i.leaving + of_j.leaving;
      const int dimers = star.taken + in.dimers(i) + out.dimers(j);
      if (leaving != fixed.arriving + of_i.arriving + of_j.arriving || leaving + dimers > group.colours)
        continue;
      if (std::exchange(amplitudes_[j], 1) == 0) of_out.add(out.vector(j), j, out_factors_);
      const int sign = star.out != Star::kNone ? sign_of_sorting(fixed, of_i, of_j) : 1;
      entries_.push_back({sign * fields.pinned_dimension(), in.state(i), out.state(j),
                          static_cast<std::uint16_t>(i), static_cast<std::uint16_t>(j),
                          static_cast<std::uint8_t>(group.colours - leaving),
                          static_cast<std::uint8_t>(dimers), out.is_frozen(j)});
    }
  }
  out_factors_.index();

  for (auto entry = entries_.begin(); entry != entries_.end();) {
    const std::size_t i = entry->in;
    of_in.list(in.vector(i), factors_);
    contract(fixed_, half_);
    std::ranges::fill(amplitudes_, 0);
    out_factors_.multiply(half_, [&](const Term& term) {
      amplitudes_[term.state] += term.value * (term.leaving == term.arriving ? 1 : 0);
    });
    for (; entry != entries_.end() && entry->in == i; ++entry) entry->amplitude *= amplitudes_[entry->out];
  }
  std::erase_if(entries_, [](const SiteMatrix::Entry& entry) {
    return std::abs(entry.amplitude) < kSmallestAmplitude;
  });
  return {entries_, out.states()};
}

}  // namespace mdp::internal::qcd
