#include "models/qcd/tensors/representation.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <numeric>

namespace mdp::internal::qcd {
namespace {

using Vector = std::vector<double>;

/// The exact numbers are algebraic and far above these, or else 0.
constexpr double kShortestVector = 1e-4;
constexpr double kSmallestElement = 1e-12;

double dot(const Vector& a, const Vector& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// Appends what is new in `vector` to an orthonormal set, and returns whether there was any.
bool extend(std::vector<Vector>& set, Vector vector) {
  for (int pass = 0; pass < 2; ++pass) {  // the second removes the rounding of the first
    for (const Vector& known : set) {
      const double overlap = dot(known, vector);
      for (std::size_t i = 0; i < vector.size(); ++i) vector[i] -= overlap * known[i];
    }
  }
  const double length = std::sqrt(dot(vector, vector));
  if (length < kShortestVector) return false;
  for (double& entry : vector) entry /= length;
  set.push_back(std::move(vector));
  return true;
}

Weight lowered(Weight weight, int root, int steps = 1) {
  weight[root] -= steps;
  weight[root + 1] += steps;
  return weight;
}

/// a ⊗ b, with each vector given only within the space of its weight.
class Product {
 public:
  Product(const Representation& a, const Representation& b)
      : roots_(static_cast<int>(a.raising.size())),
        place_(static_cast<std::size_t>(a.dimension()) * b.dimension()),
        below_(roots_, std::vector<std::vector<std::pair<int, double>>>(place_.size())) {
    const int stride = a.dimension();
    for (int index = 0; index < static_cast<int>(place_.size()); ++index) {
      Weight weight = a.weights[index % stride];
      for (std::size_t i = 0; i < weight.size(); ++i) weight[i] += b.weights[index / stride][i];
      place_[index] = spaces_[weight].size();
      spaces_[weight].push_back(index);
    }
    for (int root = 0; root < roots_; ++root) {
      for (const auto& [row, column, value] : a.raising[root]) {
        for (int j = 0; j < b.dimension(); ++j)
          below_[root][row + j * stride].emplace_back(column + j * stride, value);
      }
      for (const auto& [row, column, value] : b.raising[root]) {
        for (int i = 0; i < stride; ++i)
          below_[root][i + row * stride].emplace_back(i + column * stride, value);
      }
    }
  }

  [[nodiscard]] std::vector<Component> components(const std::function<bool(const Weight&)>& wanted) const {
    std::vector<Component> found;
    for (const auto& [weight, indices] : spaces_) {
      if (!std::is_sorted(weight.begin(), weight.begin() + roots_ + 1, std::greater<>()) || !wanted(weight))
        continue;
      // A highest vector is one that no lowering reaches.
      std::vector<Vector> reached;
      for (int root = 0; root < roots_; ++root) {
        const Weight above = lowered(weight, root, -1);
        for (std::size_t i = 0; i < size_of(above); ++i) extend(reached, lower(unit(above, i), above, root));
      }
      for (std::size_t i = 0; i < indices.size(); ++i) {
        if (extend(reached, unit(weight, i))) found.push_back(generate(weight, reached.back()));
      }
    }
    return found;
  }

 private:
  [[nodiscard]] std::size_t size_of(const Weight& weight) const {
    const auto space = spaces_.find(weight);
    return space == spaces_.end() ? 0 : space->second.size();
  }

  [[nodiscard]] Vector unit(const Weight& weight, std::size_t index) const {
    Vector vector(size_of(weight));
    vector[index] = 1;
    return vector;
  }

  [[nodiscard]] Vector lower(const Vector& vector, const Weight& weight, int root) const {
    Vector result(size_of(lowered(weight, root)));
    const std::vector<int>& indices = spaces_.at(weight);
    for (std::size_t i = 0; i < indices.size(); ++i) {
      for (const auto& [target, value] : below_[root][indices[i]])
        result[place_[target]] += value * vector[i];
    }
    return result;
  }

  /// All that lowering reaches from a highest vector.
  [[nodiscard]] Component generate(const Weight& highest, const Vector& top) const {
    struct Level {
      std::vector<Vector> vectors;
      std::vector<int> numbers;  // in the component's basis
    };
    std::map<Weight, Level> levels = {{highest, {{top}, {0}}}};
    Component component{{{highest}, std::vector<std::vector<Representation::Element>>(roots_)}, {}};
    std::vector<Weight>& weights = component.representation.weights;
    std::vector<Vector> basis = {top};
    for (int number = 0; number < static_cast<int>(basis.size()); ++number) {
      const Weight weight = weights[number];
      for (int root = 0; root < roots_; ++root) {
        const Vector image = lower(basis[number], weight, root);
        Level& level = levels[lowered(weight, root)];
        if (extend(level.vectors, image)) {
          level.numbers.push_back(static_cast<int>(basis.size()));
          basis.push_back(level.vectors.back());
          weights.push_back(lowered(weight, root));
        }
        for (std::size_t i = 0; i < level.vectors.size(); ++i) {
          if (const double value = dot(level.vectors[i], image); std::abs(value) > kSmallestElement)
            component.representation.raising[root].push_back({number, level.numbers[i], value});
        }
      }
      Vector& whole = component.vectors.emplace_back(place_.size());
      for (std::size_t i = 0; i < basis[number].size(); ++i) whole[spaces_.at(weight)[i]] = basis[number][i];
    }
    return component;
  }

  int roots_;
  std::map<Weight, std::vector<int>, std::greater<>> spaces_;
  std::vector<std::size_t> place_;                                       // of each index within its space
  std::vector<std::vector<std::vector<std::pair<int, double>>>> below_;  // by root and index
};

/// Couples `part` of the product of the factors before `next` with all the others, to the trivial irrep.
void couple(const Component& part, const std::vector<Representation>& factors, std::size_t next, Group group,
            std::vector<Vector>& invariants) {
  if (next == factors.size()) return invariants.push_back(part.vectors.front());
  double rest = 1;
  for (std::size_t i = next + 1; i < factors.size(); ++i) rest *= factors[i].dimension();
  const auto can_be_cancelled = [&](const Weight& highest) {
    const bool is_charged = next + 1 == factors.size() && !group.special && highest[0] != 0;
    return dimension_of(highest, group.colours) <= rest && !is_charged;
  };
  const std::size_t used = part.vectors.front().size();
  const auto own = static_cast<std::size_t>(part.representation.dimension());
  for (Component& further : decompose_product(part.representation, factors[next], can_be_cancelled)) {
    for (Vector& vector : further.vectors) {
      Vector whole(used * factors[next].dimension());
      for (std::size_t index = 0; index < vector.size(); ++index) {
        if (vector[index] == 0) continue;
        for (std::size_t i = 0; i < used; ++i)
          whole[i + index / own * used] += vector[index] * part.vectors[index % own][i];
      }
      vector = std::move(whole);
    }
    couple(further, factors, next + 1, group, invariants);
  }
}

}  // namespace

std::vector<unsigned> colour_sets(int colours, int count) {
  std::vector<unsigned> sets;
  for (unsigned set = 0; set < 1U << colours; ++set) {
    if (std::popcount(set) == count) sets.push_back(set);
  }
  return sets;
}

Representation exterior_power(int colours, int count) {
  const std::vector<unsigned> sets = colour_sets(colours, count);
  Representation power{std::vector<Weight>(sets.size()),
                       std::vector<std::vector<Representation::Element>>(colours - 1)};
  for (int column = 0; column < power.dimension(); ++column) {
    for (int i = 0; i < colours; ++i) power.weights[column][i] = static_cast<int>(sets[column] >> i & 1);
    // The colours i and i + 1 are next to each other, so trading them passes no other and has no sign.
    for (int root = 0; root + 1 < colours; ++root) {
      if ((sets[column] >> root & 3) != 2) continue;
      const auto row = std::find(sets.begin(), sets.end(), sets[column] ^ 3U << root) - sets.begin();
      power.raising[root].push_back({static_cast<int>(row), column, 1});
    }
  }
  return power;
}

Representation conjugate(Representation representation) {
  for (Weight& weight : representation.weights)
    std::transform(weight.begin(), weight.end(), weight.begin(), std::negate<>());
  for (auto& generator : representation.raising) {
    for (Representation::Element& element : generator)
      element = {element.column, element.row, -element.value};
  }
  return representation;
}

Representation representation_of(Irrep irrep, int colours) {
  const Weight highest = irrep.highest_weight(colours);
  // The highest part of a product of columns of boxes, times a power of the determinant.
  Representation representation = exterior_power(colours, 0);
  std::fill_n(representation.weights[0].begin(), colours, highest[colours - 1]);
  for (int height = 1; height < colours; ++height) {
    for (int column = highest[height]; column < highest[height - 1]; ++column) {
      Weight top = representation.weights[0];
      for (int i = 0; i < height; ++i) ++top[i];
      representation = decompose_product(representation, exterior_power(colours, height),
                                         [&](const Weight& weight) { return weight == top; })
                           .front()
                           .representation;
    }
  }
  return representation;
}

std::vector<Component> decompose_product(const Representation& a, const Representation& b,
                                         const std::function<bool(const Weight&)>& wanted) {
  return Product(a, b).components(wanted);
}

std::vector<Vector> invariant_vectors(const std::vector<Representation>& factors, Group group) {
  int boxes = 0;
  for (const Representation& factor : factors)
    boxes = std::accumulate(factor.weights[0].begin(), factor.weights[0].end(), boxes);
  std::vector<Vector> invariants;
  if (group.special ? boxes % group.colours == 0 : boxes == 0)
    couple({exterior_power(group.colours, 0), {{1.0}}}, factors, 0, group, invariants);
  return invariants;
}

}  // namespace mdp::internal::qcd
