#include "models/qcd/tensors/link_basis.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/invariant.hpp"
#include "models/qcd/tensors/representation.hpp"

namespace mdp::internal::qcd {
namespace {

constexpr double kSmallestEntry = 1e-12;

/// The upper indices of a factor's tensors less their lower ones.
int charge_of(const LinkFlux::Factor& factor, Group group) {
  const Weight highest = factor.irrep.highest_weight(group.colours);
  const int boxes = std::accumulate(highest.begin(), highest.end(), 0) -
                    (group.special ? group.colours * highest[group.colours / 2] : 0);
  return factor.is_conjugate ? -boxes : boxes;
}

/// The order in which the factors are coupled: 0 and 1 are the quarks, and the flux follows. The quarks along
/// the link come first, then the flux that runs with them, then that against them, and last the other quarks.
/// Of the orders that were tried, this one mostly has the mildest sign.
std::vector<std::size_t> coupling_order(const LinkFlux& flux, Group group) {
  std::vector<std::size_t> order(flux.factors.size());
  std::iota(order.begin(), order.end(), 2);
  std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    return charge_of(flux.factors[a - 2], group) > charge_of(flux.factors[b - 2], group);
  });
  order.insert(order.begin(), 0);
  order.push_back(1);
  return order;
}

}  // namespace

LinkBasis::LinkBasis(Group group, const LinkFlux& flux) {
  const int n = group.colours;
  std::vector<Representation> factors(2);
  for (const auto& [irrep, is_conjugate] : flux.factors)
    factors.push_back(is_conjugate ? conjugate(representation_of(irrep, n)) : representation_of(irrep, n));
  const std::vector<std::size_t> order = coupling_order(flux, group);

  for (int quarks = 0; quarks < (n + 1) * (n + 1); ++quarks) {
    LinkState state{static_cast<std::uint8_t>(quarks / (n + 1)), static_cast<std::uint8_t>(quarks % (n + 1))};
    const std::array sets = {colour_sets(n, state.along), colour_sets(n, state.against)};
    factors[0] = exterior_power(n, state.along);
    factors[1] = conjugate(exterior_power(n, state.against));
    std::vector<Representation> ordered;
    ordered.reserve(order.size());
    for (const std::size_t factor : order) ordered.push_back(factors[factor]);

    for (const std::vector<double>& invariant : invariant_vectors(ordered, group)) {
      std::vector<Entry>& entries = vectors.emplace_back();
      for (std::size_t index = 0; index < invariant.size(); ++index) {
        if (std::abs(invariant[index]) < kSmallestEntry) continue;
        std::array<std::size_t, kMaxDirections + 1> digits{};
        for (std::size_t rest = index; const std::size_t factor : order) {
          digits[factor] = rest % factors[factor].weights.size();
          rest /= factors[factor].weights.size();
        }
        Entry& entry = entries.emplace_back(Entry{static_cast<std::uint8_t>(sets[0][digits[0]]),
                                                  static_cast<std::uint8_t>(sets[1][digits[1]]),
                                                  {},
                                                  invariant[index]});
        std::copy(digits.begin() + 2, digits.end(), entry.indices.begin());
      }
      states.push_back(state);
      ++state.invariant;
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
