#include "models/qcd/tensors/representation.hpp"

#include <Eigen/Dense>
#include <boost/math/special_functions/bessel.hpp>
#include <numeric>

#include "models/qcd/tensors/character_expansion.hpp"
#include "support/property.hpp"

namespace mdp::internal::qcd {
namespace {

Eigen::MatrixXd raising_matrix(const Representation& representation, int root) {
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(representation.dimension(), representation.dimension());
  for (const auto& [row, column, value] : representation.raising[root]) matrix(row, column) = value;
  return matrix;
}

Irrep any_irrep(Group group, int most_boxes) {
  Irrep irrep;
  for (int left = test::any_between(0, most_boxes); left > 0; --left)
    irrep = *rc::gen::elementOf(irrep.neighbours(group, 2 * test::any_between(0, 1) - 1));
  return irrep;
}

Group any_group() {
  const int colours = test::any_between(1, kMaxFluxColours);
  return {colours, colours > 1 && test::any_between(0, 1) == 1};
}

TEST(Representation, HasWeylsDimensionAndTheCommutatorsOfItsAlgebra) {
  EXPECT_TRUE(rc::check([] {
    const Group group = any_group();
    const Irrep irrep = any_irrep(group, 3);
    const Representation plain = representation_of(irrep, group.colours);
    RC_ASSERT(plain.dimension() == static_cast<int>(irrep.dimension(group.colours)));
    const Representation own = test::any_between(0, 1) == 0 ? plain : conjugate(plain);
    for (int i = 0; i + 1 < group.colours; ++i) {
      for (int j = 0; j + 1 < group.colours; ++j) {
        const Eigen::MatrixXd up = raising_matrix(own, i);
        const Eigen::MatrixXd down = raising_matrix(own, j).transpose();
        Eigen::MatrixXd commutator = up.lazyProduct(down) - down.lazyProduct(up);
        for (int k = 0; k < own.dimension() && i == j; ++k)
          commutator(k, k) -= own.weights[k][i] - own.weights[k][i + 1];
        RC_ASSERT(commutator.norm() < 1e-10);
      }
    }
  }));
}

TEST(InvariantVectors, AreAsManyAsTheProductsOfIrrepsHave) {
  const auto count = [](Group group, int quarks, int antiquarks) {
    std::vector<Representation> factors(quarks, exterior_power(group.colours, 1));
    factors.resize(quarks + antiquarks, conjugate(exterior_power(group.colours, 1)));
    return invariant_vectors(factors, group).size();
  };
  EXPECT_EQ(count({3, true}, 3, 0), 1U);
  EXPECT_EQ(count({3, false}, 3, 0), 0U);
  EXPECT_EQ(count({3, true}, 6, 0), 5U);
  EXPECT_EQ(count({3, true}, 4, 1), 3U);
  EXPECT_EQ(count({3, false}, 3, 3), 6U);
  EXPECT_EQ(count({2, false}, 3, 3), 5U);
  EXPECT_EQ(count({2, true}, 8, 0), 14U);
}

TEST(InvariantVectors, AreOrthonormalAndAnnihilatedByEveryGenerator) {
  std::size_t seen = 0;
  EXPECT_TRUE(rc::check([&] {
    const Group group = any_group();
    const Representation first = representation_of(any_irrep(group, 2), group.colours);
    const Representation second = representation_of(any_irrep(group, 1), group.colours);
    const std::vector<Representation> factors = {first, second, conjugate(first), conjugate(second)};
    const std::vector<std::vector<double>> vectors = invariant_vectors(factors, group);
    seen += vectors.size();
    for (const std::vector<double>& vector : vectors) {
      for (const std::vector<double>& other : vectors)
        RC_ASSERT(std::abs(std::inner_product(vector.begin(), vector.end(), other.begin(), 0.0) -
                           (&vector == &other ? 1 : 0)) < 1e-10);
      for (int root = 0; root + 1 < group.colours; ++root) {
        Eigen::VectorXd raised = Eigen::VectorXd::Zero(std::ssize(vector));
        int stride = 1;
        for (const Representation& factor : factors) {
          for (const auto& [row, column, value] : factor.raising[root]) {
            for (int i = 0; i < raised.size(); ++i) {
              if (i / stride % factor.dimension() == column)
                raised[i + (row - column) * stride] += value * vector[i];
            }
          }
          stride *= factor.dimension();
        }
        RC_ASSERT(raised.norm() < 1e-10);
      }
    }
  }));
  EXPECT_GT(seen, 70U);
}

TEST(CharacterExpansion, SumsToTheWeightOfAPlaquette) {
  // At U = 1 every character is its dimension, and the derivative by β is the weight itself.
  for (const auto& [group, beta] : {std::pair<Group, double>{{1, false}, 7},
                                    {{2, true}, 3},
                                    {{2, false}, 3},
                                    {{3, true}, 5},
                                    {{4, true}, 0.5}}) {
    CharacterExpansion expansion(group, beta);
    std::vector<Irrep> irreps(1);
    double weight = 0;
    double derivative = 0;
    for (std::size_t i = 0; i < irreps.size(); ++i) {
      const CharacterExpansion::Term& term = expansion[irreps[i]];
      weight += term.weight * term.dimension;
      derivative += term.weight * term.dimension * (term.plaquette + term.plaquette_from_trivial);
      for (const auto& neighbours : term.by_box) {
        for (const CharacterExpansion::Neighbour& next : neighbours) {
          if (next.weight > 1e-13 && std::count(irreps.begin(), irreps.end(), next.irrep) == 0)
            irreps.push_back(next.irrep);
        }
      }
    }
    EXPECT_NEAR(derivative / weight, 1, 1e-7) << group.colours;
  }
  EXPECT_NEAR(
      CharacterExpansion({2, true}, 900)[Irrep::fundamental({2, true})].weight,
      static_cast<double>(2 * boost::math::cyl_bessel_i(2, 900.0L) / boost::math::cyl_bessel_i(1, 900.0L)),
      1e-12);
}

}  // namespace
}  // namespace mdp::internal::qcd
