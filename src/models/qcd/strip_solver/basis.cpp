#include "models/qcd/strip_solver/basis.hpp"

#include <bit>
#include <map>
#include <set>

#include "models/qcd/strip_solver/characters.hpp"

namespace mdp::internal::qcd::transfer {
namespace {

/// At small β the plaquette is about the fundamental irrep's weight. Between these values the cutoff falls
/// with it, which keeps the plaquette's relative error.
constexpr double kSmallPlaquette = 0.1;
constexpr double kSmallestPlaquette = 0.01;

/// What the plaquettes along one link of the circle weigh at most, if one slice has a given irrep there.
struct Share {
  double plain;
  double or_derived;  ///< the larger of that and its derivative by β
};

/// The irreps and their products with the quarks of a site, each found once.
class Spectrum {
 public:
  using Products = std::map<Weight, std::vector<Junction>>;

  Spectrum(Group group, double beta, int length) : group_(group), length_(length), characters_(group, beta) {}

  Characters& characters() { return characters_; }

  /// The irreps in irrep ⊗ Λ^a ⊗ Λ^b ⊗ 1/det, by Pieri's rule. A site at half filling is neutral.
  const Products& products(const Weight& irrep) {
    const auto [place, is_new] = products_.try_emplace(irrep);
    if (!is_new) return place->second;
    std::map<std::pair<Weight, std::array<int, 2>>, int> ways;
    const Colours all = all_colours(group_);
    for (Colours first = 0; first <= all; ++first) {
      const Weight middle = shifted(shifted(irrep, all, -1), first);
      if (!is_dominant(middle)) continue;
      for (Colours second = 0; second <= all; ++second) {
        const Weight end = shifted(middle, second);
        if (is_dominant(end)) ++ways[{reduced(end, group_), {std::popcount(first), std::popcount(second)}}];
      }
    }
    for (const auto& [label, count] : ways) place->second[label.first].push_back({label.second, count});
    return place->second;
  }

  /// The quarks that cross a link change its irrep by one of the same products. So flux dies away gradually
  /// on both sides of a slice, and the slices on the way cost their weights too.
  Share share(const Weight& irrep) {
    const auto [place, is_new] = shares_.try_emplace(irrep);
    if (!is_new) return place->second;
    double others = 1;
    Weight step = irrep;
    for (int distance = 1; 2 * distance <= length_; ++distance) {
      step = heaviest_product(step);
      const double weight = characters_.weight(step);
      if (weight == 1) break;
      others *= 2 * distance < length_ ? weight * weight : weight;
    }
    const double weight = characters_.weight(irrep);
    return place->second = {weight * others, std::max(weight, characters_.slope(irrep)) * others};
  }

 private:
  Weight heaviest_product(const Weight& irrep) {
    const Products& choices = products(irrep);
    const auto is_lighter = [&](const auto& a, const auto& b) {
      return characters_.weight(a.first) < characters_.weight(b.first);
    };
    return std::max_element(choices.begin(), choices.end(), is_lighter)->first;
  }

  Group group_;
  int length_;
  Characters characters_;
  std::map<Weight, Products> products_;
  std::map<Weight, Share> shares_;
};

void add_network(const Weight& first, const Weight& second, Spectrum& spectrum, Basis& basis) {
  Characters& of = spectrum.characters();
  const Network& network = basis.networks.emplace_back(
      Network{{first, second},
              {spectrum.products(second).at(first), spectrum.products(first).at(second)},
              of.weight(first) * of.weight(second),
              of.slope(first) * of.weight(second) + of.weight(first) * of.slope(second)});
  for (const Junction& a : network.junctions[0]) {
    for (const Junction& b : network.junctions[1])
      basis.states[sector_of(a, b, basis.group)] += static_cast<std::size_t>(a.multiplicity) * b.multiplicity;
  }
}

}  // namespace

std::optional<Basis> choose_basis(Group group, double beta, int length, double cutoff,
                                  std::size_t most_states) {
  Spectrum spectrum(group, beta, length);
  Basis basis{group, {}, {}, spectrum.characters().log_trivial()};
  const double plaquette = spectrum.characters().weight(shifted(Weight(group.colours), 1));
  cutoff *= std::clamp(plaquette, kSmallestPlaquette, kSmallPlaquette) / kSmallPlaquette;
  std::vector<Weight> queue = {Weight(group.colours)};
  std::set<Weight> seen = {queue.front()};
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const Weight first = queue[next];
    const Share own = spectrum.share(first);
    if (own.or_derived <= cutoff) continue;
    for (const auto& [second, junctions] : spectrum.products(first)) {
      const Share other = spectrum.share(second);
      if (std::max(own.or_derived * other.plain, own.plain * other.or_derived) > cutoff)
        add_network(first, second, spectrum, basis);
    }
    if (basis.states[kVacuumSector] > most_states) return std::nullopt;  // the largest sector
    for (const Weight& irrep : one_box_away(first, group)) {
      if (seen.insert(irrep).second) queue.push_back(irrep);
    }
  }
  return basis;
}

}  // namespace mdp::internal::qcd::transfer
