#include "models/pure_gauge/effective_link.hpp"

#include <boost/multiprecision/cpp_bin_float.hpp>

#include "estimates/ratio_estimate.hpp"
#include "support/matrices.hpp"
#include "support/sampling.hpp"

namespace mdp::internal::pure_gauge {
namespace {

using test::times;
using Real = boost::multiprecision::cpp_bin_float_100;
using Rows = std::vector<std::vector<Real>>;

ColourMatrix mean_link(Group group, const ColourMatrix& source) {
  ColourMatrix effective = source;
  EXPECT_TRUE(find_effective_link(group, source.data(), effective.data())) << source;
  return effective;
}

Real eliminate(Rows rows) {
  Real product = 1;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    product *= rows[i][i];
    for (std::size_t j = i + 1; j < rows.size(); ++j) {
      const Real factor = rows[j][i] / rows[i][i];
      for (std::size_t k = i; k < rows.size(); ++k) rows[j][k] -= factor * rows[i][k];
    }
  }
  return product;
}

/// I_n(s) for n below `orders`: two by their power series, and the rest by recurrence.
std::vector<Real> bessels(const Real& s, int orders) {
  std::vector<Real> values(orders);
  Real leading = 1;
  for (int n = 0; n < orders; leading *= s / (2 * ++n)) {
    if (n < orders - 2) continue;
    Real term = leading;
    for (int k = 1; term > values[n] * 1e-100; ++k) {
      values[n] += term;
      term *= s * s / (4 * k * (k + n));
    }
  }
  for (int n = orders - 2; n > 0; --n) values[n - 1] = values[n + 1] + 2 * n / s * values[n];
  return values;
}

/// The textbook formula, up to a constant. A hundred digits outlast its 0/0.
Real one_link_integral(bool special, const std::vector<Real>& singular, const Real& theta) {
  const int n = static_cast<int>(singular.size());
  const int last = special ? 20 + static_cast<int>(std::sqrt(60 * singular.back().convert_to<double>())) : 0;
  Rows orders;
  for (const Real& s : singular) orders.push_back(bessels(s, last + n + 2));
  const auto determinant_of = [&](const auto& entry) {
    Rows rows(n);
    for (int i = 0; i < n; ++i) {
      Real power = 1;
      for (int j = 0; j < n; ++j, power *= singular[i]) rows[i].push_back(power * entry(i, j, power));
    }
    return eliminate(rows);
  };
  Real sum = 0;
  for (int q = -last; q <= last; ++q) {
    sum += cos(q * theta) *
           determinant_of([&](int i, int j, const Real&) { return orders[i][std::abs(q + j)]; });
  }
  return sum / determinant_of([](int, int, const Real& power) { return power; });
}

/// Ũ for K = e^(iθ/N) diag(s), by differences of ln z. Equal or vanishing s are moved apart by 10⁻¹⁴.
ColourMatrix numerical_gradient(bool special, const std::vector<double>& singular, double theta) {
  const int n = static_cast<int>(singular.size());
  const double step = 1e-28;
  std::vector<Real> s(n);
  for (int i = 0; i < n; ++i) s[i] = singular[i] + Real(1e-14) * (i + 1);
  const Real z = one_link_integral(special, s, theta);
  const Real by_theta = (one_link_integral(special, s, Real(theta) + step) / z - 1) / step;
  ColourMatrix gradient = ColourMatrix::Zero(n, n);
  for (int i = 0; i < n; ++i) {
    std::vector<Real> moved = s;
    moved[i] += step;
    const Real by_singular = (one_link_integral(special, moved, theta) / z - 1) / step;
    gradient(i, i) = std::polar(1.0, theta / n) *
                     Complex(by_singular.convert_to<double>(), Real(by_theta / s[i]).convert_to<double>());
  }
  return gradient;
}

ColourMatrix diagonal_source(const std::vector<double>& singular, double theta) {
  const int n = static_cast<int>(singular.size());
  ColourMatrix source = ColourMatrix::Zero(n, n);
  for (int i = 0; i < n; ++i) source(i, i) = std::polar(singular[i], theta / n);
  return source;
}

/// Rising, in units of a scale: all different, all equal, nearly equal, in pairs, and with zeros.
std::vector<std::vector<double>> spectra(int colours, double scale, Stream& stream) {
  std::vector<std::vector<double>> lists = {
      {0.3, 0.5, 0.8, 1}, {1, 1, 1, 1},     {1, 1 + 1e-9, 1 + 1e-6, 1 + 1e-3},
      {0.5, 0.5, 1, 1},   {0, 0.7, 0.7, 1}, {0, 0, 0, 1}};
  for (double& s : lists[0]) s += 0.1 * stream.uniform();
  for (auto& list : lists) {
    list.resize(colours);
    for (double& s : list) s *= scale;
  }
  return lists;
}

TEST(EffectiveLink, IsTheGradientOfTheOneLinkIntegral) {
  Stream stream(1);
  for (const Group group : test::kGaugeGroups) {
    // At β = 100 the sources of SU(2) reach 1500, and the phases of their determinants are of order 1/√s.
    for (const double scale : {0.01, 4.0, 1500.0}) {
      for (const std::vector<double>& singular : spectra(group.colours, scale, stream)) {
        const double theta = std::min(3.0, 6 / std::sqrt(scale)) * (2 * stream.uniform() - 1);
        const ColourMatrix left = test::random_element(group, stream);
        const ColourMatrix right = test::random_element(group, stream);
        const auto turned = [&](const ColourMatrix& m) { return times(left, times(m, right)); };
        const ColourMatrix gap = mean_link(group, turned(diagonal_source(singular, theta))) -
                                 turned(numerical_gradient(group.special, singular, theta));
        EXPECT_LT(gap.norm(), 1e-9) << "special " << group.special << ", s "
                                    << testing::PrintToString(singular);
      }
    }
  }
}

TEST(EffectiveLink, IsTheAverageOverTheGroup) {
  Stream stream(1);
  for (const Group group : test::kGaugeGroups) {
    const int n = group.colours;
    const ColourMatrix random = 0.7 * test::gaussian_matrix(n, stream);
    const ColourMatrix rank_one = 0.5 * random.col(0).lazyProduct(random.row(0));
    for (const ColourMatrix& source : {random, rank_one, diagonal_source(std::vector<double>(n, 1.2), 2)}) {
      const ColourMatrix effective = mean_link(group, source);
      // Along the answer itself, and along a direction that knows nothing of it.
      for (const ColourMatrix& direction :
           {effective.normalized(), test::gaussian_matrix(n, stream).normalized()}) {
        RatioSeries series;
        for (int i = 0; i < 10'000; ++i) {
          const ColourMatrix u = test::random_element(group, stream);
          const double weight = std::exp(test::overlap(source, u));
          series.push(weight * test::overlap(direction, u), weight);
        }
        const RatioEstimate mean = estimate_ratio({&series});
        EXPECT_TRUE(test::agrees({mean.mean, mean.error, {}}, {test::overlap(direction, effective)}, 0.02))
            << source;
      }
    }
  }
}

TEST(EffectiveLink, VanishesWithItsSourceAndApproachesTheGroupWhenThatIsHuge) {
  Stream stream(1);
  for (const Group group : test::kGaugeGroups) {
    const ColourMatrix u = test::random_element(group, stream);
    EXPECT_EQ(mean_link(group, 0 * u).norm(), 0);
    const double generators = group.colours * group.colours - (group.special ? 1 : 0);
    const double shrinking = 1 - generators / (2e5 * group.colours);
    EXPECT_LT((mean_link(group, 1e5 * u) - shrinking * u).norm(), 1e-9);
  }
}

TEST(EffectiveLink, IsWithheldWhereTheSumCancels) {
  const ColourMatrix source = diagonal_source({200, 200, 200}, 3);
  ColourMatrix effective = source;
  EXPECT_FALSE(find_effective_link({3, true}, source.data(), effective.data()));
  EXPECT_TRUE(find_effective_link({3, false}, source.data(), effective.data()));
}

}  // namespace
}  // namespace mdp::internal::pure_gauge
