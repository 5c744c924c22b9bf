#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "models/qcd/tensors/link_basis.hpp"
#include "models/qcd/tensors/star.hpp"

namespace mdp::internal::qcd {

/// A site's amplitudes for all states of the two open links of its star that find room, or the one amplitude
/// if none is open. It does not own them.
///
/// An amplitude contracts the invariant vectors of the frozen links. A δ joins the two links of each corner.
/// One ε takes the colours of the quarks that leave and another those that arrive, both in the order of the
/// directions, and a δ joins the two in each of the remaining slots.
///
/// With open links, an amplitude also has the sign of sorting the Grassmann fields of this site and of its
/// outgoing link. The product around a ring is then the configuration's sign, but for the staggered phases,
/// for a −1 if the closing link has an odd number of quarks, and for a factor that the ring cannot change.
class SiteMatrix {
 public:
  struct Entry {
    double amplitude;
    LinkState in_state;
    LinkState out_state;
    std::uint16_t in;  ///< the places of those among the states of their links
    std::uint16_t out;
    std::uint8_t capacity;  ///< the slots that frozen links leave
    std::uint8_t dimers;    ///< of those, the ones that `taken` and plain dimers on the open links fill
    bool is_out_frozen;
  };

  SiteMatrix() = default;
  SiteMatrix(std::span<const Entry> entries, std::size_t out_states)
      : first_(entries.data()),
        size_(static_cast<std::uint32_t>(entries.size())),
        out_states_(static_cast<std::uint32_t>(out_states)) {}

  /// Without the zeros, and in the order of `in`.
  [[nodiscard]] std::span<const Entry> entries() const { return {first_, size_}; }
  [[nodiscard]] std::size_t out_states() const { return out_states_; }

 private:
  const Entry* first_ = nullptr;
  std::uint32_t size_ = 0;
  std::uint32_t out_states_ = 0;
};

/// Computes site matrices. At weak coupling a chain needs thousands a second, so it keeps its memory.
class Contraction {
 public:
  using BasisOf = std::function<const LinkBasis&(const LinkFlux&)>;

  /// The result lasts until the next call.
  SiteMatrix matrix_of(int colours, const Star& star, const BasisOf& basis_of);

 private:
  struct Term {
    std::uint32_t corners;  // the indices of the corners that are half contracted, as fields of bits
    std::uint8_t leaving;   // the colours that are taken
    std::uint8_t arriving;
    double value;

    [[nodiscard]] std::uint64_t key() const { return std::uint64_t{corners} << 16 | leaving << 8 | arriving; }
  };
  /// An entry of a link's vector: the fields that it closes, and the rest.
  struct Factor {
    std::uint32_t closed;
    Term own;
  };
  class Fields;

  void contract_fixed_links(const Star& star, Fields& fields, const BasisOf& basis_of);
  /// Calls visit(term) for each product that the colours allow.
  template <class Visit>
  static void multiply(const std::vector<Term>& terms, std::span<const Factor> factors, std::uint32_t closed,
                       const Visit& visit);
  void contract(const std::vector<Term>& terms, std::uint32_t closed, std::vector<Term>& result);

  std::vector<Term> fixed_;
  std::vector<Term> half_;  // with the incoming link too
  std::vector<Factor> factors_;
  std::vector<std::vector<Factor>> out_factors_;  // by state
  std::vector<std::uint32_t> places_;
  std::vector<SiteMatrix::Entry> entries_;
};

}  // namespace mdp::internal::qcd
