#include "models/qcd/tensors/link_basis.hpp"

#include <algorithm>
#include <cmath>

#include "core/invariant.hpp"
#include "models/qcd/tensors/representation.hpp"

namespace mdp::internal::qcd {
namespace {

constexpr double kSmallestEntry = 1e-12;

}  // namespace

// The quarks along the link are coupled first, then the flux, and last the other quarks.
LinkBasis::LinkBasis(Group group, const LinkFlux& flux) {
  const int n = group.colours;
  std::vector<Representation> factors(1);
  for (const auto& [irrep, is_conjugate, corner, charge] : flux.factors)
    factors.push_back(is_conjugate ? conjugate(representation_of(irrep, n)) : representation_of(irrep, n));
  factors.emplace_back();

  for (int along = 0; along <= n; ++along) {
    factors.front() = exterior_power(n, along);
    const std::vector<unsigned> sets_along = colour_sets(n, along);
    for (int against = 0; against <= n; ++against) {
      factors.back() = conjugate(exterior_power(n, against));
      const std::vector<unsigned> sets_against = colour_sets(n, against);
      LinkState state{static_cast<std::uint8_t>(along), static_cast<std::uint8_t>(against)};
      for (const std::vector<double>& invariant : invariant_vectors(factors, group)) {
        std::vector<Entry>& entries = vectors.emplace_back();
        for (std::size_t index = 0; index < invariant.size(); ++index) {
          if (std::abs(invariant[index]) < kSmallestEntry) continue;
          Entry entry{
              static_cast<std::uint8_t>(sets_along[index % sets_along.size()]), 0, {}, invariant[index]};
          std::size_t rest = index / sets_along.size();
          for (std::size_t i = 0; i < flux.factors.size(); rest /= factors[++i].weights.size())
            entry.indices[i] = static_cast<std::uint8_t>(rest % factors[i + 1].weights.size());
          entry.against = static_cast<std::uint8_t>(sets_against[rest]);
          entries.push_back(entry);
        }
        states.push_back(state);
        ++state.invariant;
      }
    }
  }
}

int LinkBasis::multiplicity(int along, int against) const {
  return static_cast<int>(std::count_if(states.begin(), states.end(), [&](LinkState state) {
    return state.along == along && state.against == against;
  }));
}

const std::vector<LinkBasis::Entry>& LinkBasis::vector_of(LinkState state) const {
  const auto found = std::find(states.begin(), states.end(), state);
  require_invariant(found != states.end(), "a link's state is one of its invariant vectors");
  return vectors[found - states.begin()];
}

std::size_t LinkBasis::bytes() const {
  std::size_t bytes = sizeof(*this) + states.capacity() * sizeof(LinkState);
  for (const std::vector<Entry>& entries : vectors)
    bytes += sizeof(std::vector<Entry>) + entries.capacity() * sizeof(Entry);
  return bytes;
}

}  // namespace mdp::internal::qcd
