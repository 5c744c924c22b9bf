#include "models/qcd/strip_solver/intertwiners.hpp"

#include <Eigen/Cholesky>
#include <bit>

#include "core/eigensystem.hpp"
#include "core/invariant.hpp"

namespace mdp::internal::qcd::transfer {
namespace {

/// The sum of the squares of the raising generators is 0 to rounding on a highest vector. Its other
/// eigenvalues are of order 1, but may be less than 1.
constexpr double kRaisingGap = 1e-6;

std::vector<Colours> sets_of_size(int size, int colours) {
  std::vector<Colours> sets;
  for (Colours set = 0; set < (1U << colours); ++set) {
    if (std::popcount(set) == size) sets.push_back(set);
  }
  return sets;
}

/// With the colours of each set in rising order, a step to the next colour passes no other and has no sign.
Representation exterior_power(const std::vector<Colours>& sets, int colours) {
  Representation power;
  power.lowering.resize(colours - 1);
  for (int from = 0; from < static_cast<int>(sets.size()); ++from) {
    power.weights.push_back(shifted(Weight(colours), sets[from]));
    for (int c = 0; c + 1 < colours; ++c) {
      if (((sets[from] >> c) & 3U) != 1) continue;
      const auto to = std::find(sets.begin(), sets.end(), sets[from] ^ (3U << c)) - sets.begin();
      power.lowering[c].push_back({from, static_cast<int>(to), 1});
    }
  }
  return power;
}

Representation tensor_product(const Representation& a, const Representation& b) {
  Representation product;
  for (const Weight& first : a.weights) {
    for (const Weight& second : b.weights) {
      Weight& sum = product.weights.emplace_back(first);
      std::transform(sum.begin(), sum.end(), second.begin(), sum.begin(), std::plus<>());
    }
  }
  const int size = b.dimension();
  for (std::size_t c = 0; c < a.lowering.size(); ++c) {
    auto& elements = product.lowering.emplace_back();
    for (const auto& [from, to, value] : a.lowering[c]) {
      for (int j = 0; j < size; ++j) elements.push_back({from * size + j, to * size + j, value});
    }
    for (const auto& [from, to, value] : b.lowering[c]) {
      for (int i = 0; i < a.dimension(); ++i) elements.push_back({i * size + from, i * size + to, value});
    }
  }
  return product;
}

/// Orthonormal columns: the `count` vectors of that weight which no generator can raise.
Eigen::MatrixXd highest_vectors(const Representation& space, const Weight& weight, int count) {
  std::vector<int> places(space.dimension(), -1);
  int size = 0;
  for (int i = 0; i < space.dimension(); ++i) {
    if (space.weights[i] == weight) places[i] = size++;
  }
  Eigen::MatrixXd raised = Eigen::MatrixXd::Zero(space.dimension(), size);
  for (const auto& generator : space.lowering) {  // each leads to a weight of its own
    for (const auto& [from, to, value] : generator) {
      if (places[to] >= 0) raised(from, places[to]) += value;
    }
  }
  const Eigensystem squares(raised.transpose() * raised);
  require_invariant((squares.values.array() < kRaisingGap).count() == count,
                    "a site has as many invariants as Pieri's rule gives");
  Eigen::MatrixXd vectors = Eigen::MatrixXd::Zero(space.dimension(), count);
  for (int i = 0; i < space.dimension(); ++i) {
    if (places[i] >= 0) vectors.row(i) = squares.vectors.row(places[i]).head(count);
  }
  return vectors;
}

/// Fills the columns of a map after its first, by lowering on both sides.
void descend(const std::vector<Eigen::MatrixXd>& ascents, const Representation& space, Eigen::MatrixXd& map) {
  for (int column = 1; column < map.cols(); ++column) {
    for (std::size_t c = 0; c < ascents.size(); ++c) {
      for (int above = 0; above < column; ++above) {
        const double factor = ascents[c](above, column);
        if (factor == 0) continue;
        for (const auto& [from, to, value] : space.lowering[c])
          map(to, column) += factor * value * map(from, above);
      }
    }
  }
}

}  // namespace

const Intertwiners::Entry& Intertwiners::entry(const Weight& highest) {
  const auto [place, is_new] = entries_.try_emplace(highest);
  Entry& found = place->second;
  if (!is_new) return found;
  found.irrep = gelfand_tsetlin(highest);
  const int size = found.irrep.dimension();
  // G = Σ E E†, with E lowering, has an inverse on all vectors but the highest, and so v = Σ E (E† G⁻¹ v).
  Eigen::MatrixXd gram = Eigen::MatrixXd::Zero(size, size);
  gram(0, 0) = 1;
  for (const auto& generator : found.irrep.lowering) {
    Eigen::MatrixXd& raising = found.ascents.emplace_back(Eigen::MatrixXd::Zero(size, size));
    for (const auto& [from, to, value] : generator) raising(from, to) = value;
    gram += raising.transpose() * raising;
  }
  const Eigen::MatrixXd inverse = gram.llt().solve(Eigen::MatrixXd::Identity(size, size));
  for (Eigen::MatrixXd& ascent : found.ascents) ascent *= inverse;
  return found;
}

SiteMaps Intertwiners::at_site(const Weight& from, const Weight& into, const Junction& junction) {
  const auto colours = static_cast<int>(from.size());
  const std::vector<Colours> first = sets_of_size(junction.quarks[0], colours);
  const std::vector<Colours> second = sets_of_size(junction.quarks[1], colours);
  SiteMaps site;
  for (const Colours a : first) {
    for (const Colours b : second) site.fillings.push_back({a, b});
  }
  const Representation space = tensor_product(
      tensor_product(exterior_power(first, colours), exterior_power(second, colours)), irrep(into));
  const int determinants = (boxes_of(space.weights.front()) - boxes_of(from)) / colours;
  const Eigen::MatrixXd tops =
      highest_vectors(space, shifted(from, ~Colours{0}, determinants), junction.multiplicity);

  const Entry& source = entry(from);
  for (int way = 0; way < junction.multiplicity; ++way) {
    Eigen::MatrixXd& map =
        site.maps.emplace_back(Eigen::MatrixXd::Zero(space.dimension(), source.irrep.dimension()));
    map.col(0) = tops.col(way);
    descend(source.ascents, space, map);
  }
  return site;
}

}  // namespace mdp::internal::qcd::transfer
