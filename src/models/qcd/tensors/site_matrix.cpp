#include "models/qcd/tensors/site_matrix.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <optional>

namespace mdp::internal::qcd {
namespace {

constexpr double kSmallestAmplitude = 1e-11;

/// The sign of sorting the colours `more` in behind the colours `used`.
int sign_of_appending(unsigned used, unsigned more) {
  int passed = 0;
  for (; more != 0; more &= more - 1) passed += std::popcount(used >> std::countr_zero(more));
  return 1 - 2 * (passed % 2);
}

/// The contraction of some of a star's links.
class Contraction {
 public:
  Contraction(int colours, const Star& star) : star_(&star), terms_{{0, 0, 0, 1}} {
    std::uint32_t stride = 1;
    for (const Corner& corner : star.corners) {
      const auto dimension = static_cast<std::uint32_t>(corner.irrep.dimension(colours));
      digits_.push_back({stride, dimension});
      stride *= dimension;
    }
  }

  [[nodiscard]] int leaving() const { return leaving_; }
  [[nodiscard]] int arriving() const { return arriving_; }

  [[nodiscard]] Contraction with(Direction direction, LinkState state, const LinkBasis& basis) const {
    Contraction next = *this;
    next.terms_.clear();
    next.done_ |= 1U << direction;
    next.states_[direction] = state;
    next.leaving_ += state.leaving(direction);
    next.arriving_ += state.arriving(direction);
    // The links are contracted in any order, and the ε's want that of the directions.
    int passed = 0;
    for (Direction later = direction + 1; later < kMaxDirections; ++later) {
      passed += state.leaving(direction) * states_[later].leaving(later) +
                state.arriving(direction) * states_[later].arriving(later);
    }

    const std::vector<Factor> factors = factors_of(direction, basis.vector_of(state), 1 - 2 * (passed % 2));
    for (const Term& term : terms_) {
      std::uint32_t closed = 0;
      for (std::size_t i = 0; i < digits_.size(); ++i) {
        if (closes(i, direction))
          closed += term.corners / digits_[i].stride % digits_[i].dimension * digits_[i].stride;
      }
      auto factor = std::partition_point(factors.begin(), factors.end(),
                                         [&](const Factor& one) { return one.closed < closed; });
      for (; factor != factors.end() && factor->closed == closed; ++factor) {
        const Term& own = factor->own;
        if ((term.leaving & own.leaving) != 0 || (term.arriving & own.arriving) != 0) continue;
        const int sign =
            sign_of_appending(term.leaving, own.leaving) * sign_of_appending(term.arriving, own.arriving);
        next.terms_.push_back(
            {term.corners - closed + own.corners, static_cast<std::uint8_t>(term.leaving | own.leaving),
             static_cast<std::uint8_t>(term.arriving | own.arriving), sign * term.value * own.value});
      }
    }
    next.merge_terms();
    return next;
  }

  /// Once all frozen links are in.
  [[nodiscard]] double amplitude() const {
    double sum = 0;
    for (const Term& term : terms_) sum += term.leaving == term.arriving ? term.value : 0;
    return sum;
  }

 private:
  struct Term {
    std::uint32_t corners;  // the indices of the corners that are half contracted, as digits
    std::uint8_t leaving;   // the colours that are taken
    std::uint8_t arriving;
    double value;

    [[nodiscard]] std::uint64_t key() const { return std::uint64_t{corners} << 16 | leaving << 8 | arriving; }
  };
  /// An entry of a link's vector: the digits that it closes, and the rest.
  struct Factor {
    std::uint32_t closed;
    Term own;
  };
  struct Digit {
    std::uint32_t stride;
    std::uint32_t dimension;
  };

  [[nodiscard]] bool touches(std::size_t corner, Direction direction) const {
    return star_->corners[corner].first == direction || star_->corners[corner].second == direction;
  }
  [[nodiscard]] bool closes(std::size_t corner, Direction direction) const {
    const Corner& own = star_->corners[corner];
    return touches(corner, direction) && (done_ >> (own.first + own.second - direction) & 1) != 0;
  }

  [[nodiscard]] std::vector<Factor> factors_of(Direction direction,
                                               const std::vector<LinkBasis::Entry>& vector, int sign) const {
    std::vector<Factor> factors;
    for (const LinkBasis::Entry& entry : vector) {
      Factor& factor = factors.emplace_back(Factor{0, {0, entry.along, entry.against, sign * entry.value}});
      if (orientation(direction) < 0) std::swap(factor.own.leaving, factor.own.arriving);
      for (std::size_t i = 0, index = 0; i < digits_.size(); ++i) {
        if (touches(i, direction))
          (closes(i, direction) ? factor.closed : factor.own.corners) +=
              entry.indices[index++] * digits_[i].stride;
      }
    }
    std::stable_sort(factors.begin(), factors.end(),
                     [](const Factor& a, const Factor& b) { return a.closed < b.closed; });
    return factors;
  }

  /// A stable sort, so that the sums have one order with every standard library.
  void merge_terms() {
    std::stable_sort(terms_.begin(), terms_.end(),
                     [](const Term& a, const Term& b) { return a.key() < b.key(); });
    std::vector<Term> merged;
    for (const Term& term : terms_) {
      if (merged.empty() || merged.back().key() != term.key()) {
        merged.push_back(term);
      } else {
        merged.back().value += term.value;
      }
    }
    terms_ = std::move(merged);
  }

  const Star* star_;
  boost::container::static_vector<Digit, decltype(Star::corners)::static_capacity> digits_;
  std::vector<Term> terms_;
  unsigned done_ = 0;
  std::array<LinkState, kMaxDirections> states_{};
  int leaving_ = 0;
  int arriving_ = 0;
};

/// One of a star's open links, or none, which has one state that adds nothing.
class OpenLink {
 public:
  OpenLink(const Star& star, Direction direction, const SiteMatrix::BasisOf& basis_of)
      : direction_(direction),
        has_flux_(star.has_flux(direction)),
        basis_(direction == Star::kNone ? nullptr : basis_of(star.flux_on(direction))) {}

  [[nodiscard]] std::vector<LinkState> states() const {
    return basis_ ? basis_->states : std::vector<LinkState>(1);
  }
  [[nodiscard]] int dimers(LinkState state) const { return state.is_frozen(has_flux_) ? 0 : state.along; }
  [[nodiscard]] int leaving(LinkState state) const { return state.leaving(direction_) - dimers(state); }
  [[nodiscard]] int arriving(LinkState state) const { return state.arriving(direction_) - dimers(state); }
  [[nodiscard]] Contraction added_to(const Contraction& so_far, LinkState state) const {
    return state.is_frozen(has_flux_) ? so_far.with(direction_, state, *basis_) : so_far;
  }

 private:
  Direction direction_;
  bool has_flux_;
  std::shared_ptr<const LinkBasis> basis_;
};

}  // namespace

SiteMatrix::SiteMatrix(Group group, const Star& star, const BasisOf& basis_of)
    : out_has_flux(star.has_flux(star.out)) {
  Contraction fixed(group.colours, star);
  for (Direction direction = 0; direction < kMaxDirections; ++direction) {
    if (direction != star.in && direction != star.out &&
        star.links[direction].is_frozen(star.has_flux(direction)))
      fixed = fixed.with(direction, star.links[direction], *basis_of(star.flux_on(direction)));
  }
  const OpenLink in(star, star.in, basis_of);
  const OpenLink out(star, star.out, basis_of);
  in_states = in.states();
  out_states = out.states();
  for (std::size_t i = 0; i < in_states.size(); ++i) {
    std::optional<Contraction> half;
    for (std::size_t j = 0; j < out_states.size(); ++j) {
      const int leaving = fixed.leaving() + in.leaving(in_states[i]) + out.leaving(out_states[j]);
      const int arriving = fixed.arriving() + in.arriving(in_states[i]) + out.arriving(out_states[j]);
      const int dimers = in.dimers(in_states[i]) + out.dimers(out_states[j]);
      if (leaving != arriving || leaving + dimers > group.colours) continue;
      if (!half) half = in.added_to(fixed, in_states[i]);
      const double amplitude = out.added_to(*half, out_states[j]).amplitude();
      if (std::abs(amplitude) < kSmallestAmplitude) continue;
      entries.push_back({static_cast<std::uint16_t>(i), static_cast<std::uint16_t>(j),
                         static_cast<std::uint8_t>(group.colours - leaving),
                         static_cast<std::uint8_t>(dimers), amplitude});
    }
  }
  entries.shrink_to_fit();
}

std::size_t SiteMatrix::bytes() const {
  return sizeof(*this) + (in_states.size() + out_states.size()) * sizeof(LinkState) +
         entries.size() * sizeof(Entry);
}

}  // namespace mdp::internal::qcd
