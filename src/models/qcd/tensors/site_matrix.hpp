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
  SiteMatrix matrix_of(Group group, const Star& star, const BasisOf& basis_of);

 private:
  struct Term {
    std::uint32_t corners;  // the indices of the corners that are half contracted, as fields of bits
    std::uint8_t leaving;   // the colours that are taken
    std::uint8_t arriving;
    std::uint16_t state;  // of the outgoing link, if it is a factor of that
    double value;

    [[nodiscard]] std::uint64_t key() const { return std::uint64_t{corners} << 16 | leaving << 8 | arriving; }
  };
  /// The entries of one link's vectors, by the fields that they close.
  class Factors {
   public:
    void clear(std::uint32_t closed_fields);
    void add(std::uint32_t corners, const Term& own);
    /// After the last has been added.
    void index();
    /// Calls visit(term) for the products, some of which are 0.
    template <class Visit>
    void multiply(const std::vector<Term>& terms, const Visit& visit) const;

   private:
    struct Factor {
      std::uint32_t closed;
      std::uint32_t next;  // with the same hash
      Term own;
    };

    std::uint32_t closed_fields_ = 0;
    std::vector<Factor> factors_;
    std::vector<std::uint32_t> firsts_;
  };
  class Fields;

  void contract_fixed_links(Group group, const Star& star, Fields& fields);
  /// With factors_.
  void contract(const std::vector<Term>& terms, std::vector<Term>& result);

  std::vector<Term> fixed_;
  std::vector<Term> half_;  // with the incoming link too
  Factors factors_;
  Factors out_factors_;
  std::vector<std::uint32_t> places_;
  std::vector<double> amplitudes_;  // by the state of the outgoing link
  std::vector<SiteMatrix::Entry> entries_;
};

}  // namespace mdp::internal::qcd
