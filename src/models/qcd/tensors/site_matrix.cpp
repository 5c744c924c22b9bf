#include "models/qcd/tensors/site_matrix.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <utility>

namespace mdp::internal::qcd {
namespace {

constexpr double kSmallestAmplitude = 1e-11;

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

/// Quarks at one end of one or more frozen links.
struct Quarks {
  int leaving = 0;
  int arriving = 0;
};

/// One of a star's open links, or none, which has one state that adds nothing.
class OpenLink {
 public:
  OpenLink(const Star& star, Direction direction, const Contraction::BasisOf& basis_of)
      : direction_(direction),
        has_flux_(star.has_flux(direction)),
        basis_(direction == Star::kNone ? nullptr : &basis_of(star.flux_on(direction))) {}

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

/// Call a leaving quark's field u and an arriving one's v. A link's pairs u v, a along the ring and b against
/// it, are first sorted into u^a v^b at its start and v^a u^b at its end. At a site, the fields of the fixed
/// links, the incoming one and the outgoing one are then sorted into all u before all v, and those into
/// pairs.
int sign_of_sorting(Quarks fixed, Quarks in, Quarks out) {
  const auto pairs = [](int n) { return n * (n - 1) / 2; };
  const int of_link = pairs(out.leaving) + pairs(out.arriving) + out.arriving * (out.leaving + out.arriving);
  const int of_site = (in.leaving + out.leaving) * (fixed.arriving + in.arriving) +
                      pairs(fixed.leaving + in.leaving + out.leaving);
  return 1 - 2 * ((of_link + of_site) % 2);
}

}  // namespace

/// Where a Term keeps the index of each corner, and which of those the links so far have opened.
class Contraction::Fields {
 public:
  /// Of one link's corners.
  struct OfLink {
    boost::container::static_vector<int, kMaxDirections - 1> shifts;
    std::uint32_t closed = 0;
    std::uint32_t pinned = 0;
    bool is_backward = false;

    /// Sorted by what they close, and then in one order with every standard library.
    void list(std::span<const LinkBasis::Entry> vector, std::vector<Factor>& factors) const {
      factors.clear();
      for (const auto& [along, against, indices, value] : vector) {
        std::uint32_t bits = 0;
        for (std::size_t i = 0; i < shifts.size(); ++i) bits |= std::uint32_t{indices[i]} << shifts[i];
        if ((bits & pinned) != 0) continue;
        factors.push_back(
            {bits & closed,
             {bits & ~closed, is_backward ? against : along, is_backward ? along : against, value}});
      }
      if (closed == 0) return;
      std::sort(factors.begin(), factors.end(), [](const Factor& a, const Factor& b) {
        return a.closed != b.closed ? a.closed < b.closed : a.own.key() < b.own.key();
      });
    }
  };

  /// The limits of Tensors keep them within a word.
  Fields(int colours, const Star& star) : colours_(colours), star_(star), shifts_{0} {
    for (const Corner& corner : star.corners) {
      const auto largest = static_cast<unsigned>(corner.irrep.dimension(colours)) - 1;
      shifts_.push_back(shifts_.back() + static_cast<int>(std::bit_width(largest)));
    }
  }

  /// For the next link that is contracted.
  OfLink take(Direction direction) {
    OfLink link{.shifts = {}, .is_backward = orientation(direction) < 0};
    std::uint32_t touched = 0;
    for (std::size_t i = 0; i < star_.corners.size(); ++i) {
      if (star_.corners[i].first != direction && star_.corners[i].second != direction) continue;
      link.shifts.push_back(shifts_[i]);
      const std::uint32_t field = (1U << shifts_[i + 1]) - (1U << shifts_[i]);
      touched |= field;
      if (pinned_ != 0) continue;
      pinned_ = field;
      pinned_dimension_ = star_.corners[i].irrep.dimension(colours_);
    }
    link.pinned = pinned_;
    link.closed = touched & open_;
    open_ ^= touched;
    return link;
  }

  /// By Schur's lemma, all values of any one index add the same to an amplitude. So the first is pinned to 0.
  [[nodiscard]] double pinned_dimension() const { return pinned_dimension_; }

 private:
  int colours_;
  const Star& star_;
  boost::container::static_vector<int, decltype(Star::corners)::static_capacity + 1> shifts_;
  std::uint32_t open_ = 0;
  std::uint32_t pinned_ = 0;
  double pinned_dimension_ = 1;
};

template <class Visit>
void Contraction::multiply(const std::vector<Term>& terms, std::span<const Factor> factors,
                           std::uint32_t closed, const Visit& visit) {
  for (const Term& term : terms) {
    const std::uint32_t wanted = term.corners & closed;
    auto factor = std::partition_point(factors.begin(), factors.end(),
                                       [&](const Factor& one) { return one.closed < wanted; });
    for (; factor != factors.end() && factor->closed == wanted; ++factor) {
      const Term& own = factor->own;
      const int sign =
          kSignOfAppending[term.leaving][own.leaving] * kSignOfAppending[term.arriving][own.arriving];
      if (sign == 0) continue;
      visit(Term{(term.corners & ~closed) | own.corners,
                 static_cast<std::uint8_t>(term.leaving | own.leaving),
                 static_cast<std::uint8_t>(term.arriving | own.arriving), sign * term.value * own.value});
    }
  }
}

/// With factors_. A hash table finds the products that are alike, and leaves their sums in one order.
void Contraction::contract(const std::vector<Term>& terms, std::uint32_t closed, std::vector<Term>& result) {
  constexpr std::uint32_t kFree = std::numeric_limits<std::uint32_t>::max();
  constexpr std::uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
  result.clear();
  multiply(terms, factors_, closed, [&](const Term& product) { result.push_back(product); });
  places_.assign(std::bit_ceil(2 * result.size()), kFree);
  const std::size_t last = places_.size() - 1;
  std::uint32_t kept = 0;
  for (const Term& product : result) {
    std::size_t slot = (product.key() * kGoldenRatio >> 36) & last;
    while (places_[slot] != kFree && result[places_[slot]].key() != product.key()) slot = (slot + 1) & last;
    if (places_[slot] == kFree) {
      result[places_[slot] = kept++] = product;
    } else {
      result[places_[slot]].value += product.value;
    }
  }
  result.resize(kept);
}

void Contraction::contract_fixed_links(const Star& star, Fields& fields, const BasisOf& basis_of) {
  fixed_.assign(1, {0, 0, 0, 1});
  for (Direction direction = 0; direction < kMaxDirections; ++direction) {
    const LinkState state = star.links[direction];
    if (direction == star.in || direction == star.out || !state.is_frozen(star.has_flux(direction))) continue;
    const Fields::OfLink link = fields.take(direction);
    link.list(basis_of(star.flux_on(direction)).vector_of(state), factors_);
    contract(fixed_, link.closed, half_);
    fixed_.swap(half_);
  }
}

SiteMatrix Contraction::matrix_of(int colours, const Star& star, const BasisOf& basis_of) {
  Fields fields(colours, star);
  contract_fixed_links(star, fields, basis_of);
  Quarks fixed;
  for (Direction direction = 0; direction < kMaxDirections; ++direction) {
    fixed.leaving += star.links[direction].leaving(direction);
    fixed.arriving += star.links[direction].arriving(direction);
  }
  const OpenLink in(star, star.in, basis_of);
  const OpenLink out(star, star.out, basis_of);
  const Fields::OfLink of_in = fields.take(star.in);
  const Fields::OfLink of_out = fields.take(star.out);
  out_factors_.resize(std::max(out_factors_.size(), out.states()));
  for (std::size_t j = 0; j < out.states(); ++j) out_factors_[j].clear();

  entries_.clear();
  for (std::size_t i = 0; i < in.states(); ++i) {
    const Quarks of_i = in.quarks(i);
    bool has_half = false;
    for (std::size_t j = 0; j < out.states(); ++j) {
      const Quarks of_j = out.quarks(j);
      const int leaving = fixed.leaving + of_i.leaving + of_j.leaving;
      const int dimers = star.taken + in.dimers(i) + out.dimers(j);
      if (leaving != fixed.arriving + of_i.arriving + of_j.arriving || leaving + dimers > colours) continue;
      if (!std::exchange(has_half, true)) {
        of_in.list(in.vector(i), factors_);
        contract(fixed_, of_in.closed, half_);
      }
      if (out_factors_[j].empty()) of_out.list(out.vector(j), out_factors_[j]);
      double amplitude = 0;
      multiply(half_, out_factors_[j], of_out.closed,
               [&](const Term& term) { amplitude += term.leaving == term.arriving ? term.value : 0; });
      amplitude *= fields.pinned_dimension();
      if (std::abs(amplitude) < kSmallestAmplitude) continue;
      if (star.out != Star::kNone) amplitude *= sign_of_sorting(fixed, of_i, of_j);
      entries_.push_back({amplitude, in.state(i), out.state(j), static_cast<std::uint16_t>(i),
                          static_cast<std::uint16_t>(j), static_cast<std::uint8_t>(colours - leaving),
                          static_cast<std::uint8_t>(dimers), out.is_frozen(j)});
    }
  }
  return {entries_, out.states()};
}

}  // namespace mdp::internal::qcd
