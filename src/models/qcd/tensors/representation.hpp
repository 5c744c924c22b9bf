#pragma once

#include <functional>
#include <vector>

#include "models/qcd/tensors/irrep.hpp"

// Representations of U(N) by real matrices in orthonormal bases, and how their products decompose.
//
// Checkpoints name a link's state by its place in a basis that is built here. So there is no eigensolver, and
// no library whose rounding might follow the processor: only Gram and Schmidt's method, in a fixed order.
namespace mdp::internal::qcd {

struct Representation {
  struct Element {
    int row;
    int column;
    double value;
  };

  [[nodiscard]] int dimension() const { return static_cast<int>(weights.size()); }

  std::vector<Weight> weights;  ///< of each vector of the basis
  /// E_(i,i+1) for each i < N − 1. The lowering operators are their transposes.
  std::vector<std::vector<Element>> raising;
};

/// The sets of `count` colours, as bit masks in rising order.
std::vector<unsigned> colour_sets(int colours, int count);
/// Λ^count, on the basis colour_sets.
Representation exterior_power(int colours, int count);
/// The complex conjugate, on the same basis.
Representation conjugate(Representation representation);
Representation representation_of(Irrep irrep, int colours);

/// An irreducible part of a ⊗ b. The vector (i, j) of that product has the index i + j dim a.
struct Component {
  Representation representation;
  std::vector<std::vector<double>> vectors;  ///< its basis, within the product
};

/// The parts whose highest weights are `wanted`, in falling order of those.
std::vector<Component> decompose_product(const Representation& a, const Representation& b,
                                         const std::function<bool(const Weight&)>& wanted);

/// An orthonormal basis of the invariant vectors in a product, whose first factor's index runs fastest. Each
/// couples the first two factors to an irrep, that one and the third to another, and so on.
std::vector<std::vector<double>> invariant_vectors(const std::vector<Representation>& factors, Group group);

}  // namespace mdp::internal::qcd
