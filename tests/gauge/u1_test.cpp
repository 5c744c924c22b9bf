

#include <boost/math/special_functions/bessel.hpp>
#include <functional>

#include "gauge/u1_sampler.hpp"
#include "gauge/u1_twist.hpp"
#include "support/kernels.hpp"
#include "support/property.hpp"
#include "support/sampling.hpp"
#include "support/scalar_u1.hpp"

namespace mdp::internal {
namespace {

using boost::math::cyl_bessel_i;
using test::average;
using test::on_every_target;
constexpr auto kRandom = U1Sampler::Start::kRandom;

double bessel_ratio(int order, long double kappa) {
  return static_cast<double>(cyl_bessel_i(order, kappa) / cyl_bessel_i(0, kappa));
}

double plaquette(const Torus& torus, const std::function<Complex(Link)>& link) {
  double sum = 0;
  torus.for_each_site([&](Site site) {
    const PlaquetteLinks around = plaquette_links(torus, site, 0, torus.time_axis());
    sum += (link(around[0]) * link(around[1]) * std::conj(link(around[2]) * link(around[3]))).real();
  });
  return sum / static_cast<double>(torus.volume());
}

double plaquette(const Torus& torus, const ComplexField& links) {
  return plaquette(torus, [&](Link link) { return links.get(link); });
}

/// Σ I_n′ I_n^(V−1) / Σ I_n^V
double exact_plaquette_2d(double beta, double volume) {
  double numerator = 0;
  double denominator = 0;
  for (int n = -30; n <= 30; ++n) {
    numerator += (bessel_ratio(n - 1, beta) + bessel_ratio(n + 1, beta)) / 2 *
                 std::pow(bessel_ratio(n, beta), volume - 1);
    denominator += std::pow(bessel_ratio(n, beta), volume);
  }
  return numerator / denominator;
}

TEST(EffectiveLink, IsTheBesselRatioToOnePartInABillion) {
  const Torus torus({64, 64});
  const u1::Geometry geometry(torus, 1, 1);
  ComplexField sources(torus.volume(), 2);
  std::vector<double> exact;
  for (std::size_t x = 0; x < torus.volume(); ++x) {
    const double kappa = 1e-6 * std::pow(1e10, static_cast<double>(x) / 4096);
    const Complex source = std::polar(kappa, static_cast<double>(x));
    sources.set(0, x, source);
    exact.push_back(bessel_ratio(1, kappa));
    ASSERT_LT(std::abs(effective_link(source) / (exact[x] * source / kappa) - 1.0), 1e-9) << kappa;
    ASSERT_LT(std::abs(effective_square(source) - bessel_ratio(2, kappa) * std::pow(source / kappa, 2)), 1e-9)
        << kappa;
  }
  on_every_target([&] {
    ComplexField effective(torus.volume(), 2);
    u1::average_links(geometry, sources, effective);
    for (std::size_t x = 0; x < torus.volume(); ++x) {
      ASSERT_LT(std::abs(effective.get(0, x) / std::polar(exact[x], static_cast<double>(x)) - 1.0), 1e-9);
      ASSERT_EQ(effective.get(1, x), Complex(0));
    }
  });
}

TEST(U1Kernels, DrawLinksOnTheCircleWithTheRightMoments) {
  const Torus torus({32, 32});
  const u1::Geometry geometry(torus, 1, 1);
  on_every_target([&] {
    for (const double kappa : {0.0, 0.4, 3.0, 500.0}) {
      const Complex direction = std::polar(1.0, 2.0);
      ComplexField sources(torus.volume(), 2);
      for (std::size_t x = 0; x < torus.volume(); ++x) sources.set(1, x, kappa * direction);
      ComplexField links = sources;
      Stream seeder(1);
      BlockStream stream(seeder);
      for (const int order : {1, 2, 3}) {
        std::size_t x = 0;
        const Estimate moment = average(40'000, [&] {
          if (x % torus.volume() == 0) u1::draw_links(geometry, sources, stream, links);
          const Complex turned = std::pow(links.get(1, x++ % torus.volume()) / direction, order);
          EXPECT_NEAR(std::abs(turned), 1, 1e-11);
          return turned.real() + turned.imag();
        });
        EXPECT_TRUE(test::agrees(moment, {bessel_ratio(order, kappa)}, 0.007)) << kappa << ' ' << order;
      }
    }
  });
}

TEST(U1Kernels, DrawUnitGaussianNoise) {
  const Torus torus({256, 256});
  Stream seeder(1);
  const U1Sampler sampler(torus, 0, 0, kRandom, seeder);
  for (const auto& [power, expected] : {std::pair{1, 0.0}, {2, 1.0}, {4, 3.0}}) {
    for (const double* row : {sampler.auxiliaries().real(0), sampler.auxiliaries().imag(2)}) {
      const Estimate moment = average(256 * 256, [&, power = power] { return std::pow(*row++, power); });
      EXPECT_TRUE(test::agrees(moment, {expected}, 0.05)) << power;
    }
  }
}

TEST(U1Sampler, SourcesAndEffectiveLinksEqualTheScalarTwins) {
  on_every_target([] {
    EXPECT_TRUE(rc::check([] {
      std::vector<int> extents(test::any_between(2, 4));
      for (int& extent : extents) extent = test::any_between(2, extents.size() == 4 ? 3 : 5);
      const Torus torus(extents);
      const double beta = 0.1 * test::any_between(0, 40);
      const double balance = 0.1 * test::any_between(3, 20);
      Stream seeder(test::any_seed());
      U1Sampler sampler(torus, beta, balance, kRandom, seeder);
      sampler.sweep();

      test::ScalarU1 twin(torus, beta, balance, 1);
      for (std::size_t x = 0; x < torus.volume(); ++x) {
        for (const Plane& plane : sampler.planes()) {
          twin.q(x, plane.mu, plane.nu) = sampler.auxiliaries().get(plane.q, x);
          twin.r(x, plane.mu, plane.nu) = sampler.auxiliaries().get(plane.r_mu, x);
          twin.r(x, plane.nu, plane.mu) = sampler.auxiliaries().get(plane.r_nu, x);
        }
      }
      twin.refresh();
      for (std::size_t x = 0; x < torus.volume(); ++x) {
        for (int mu = 0; mu < torus.dimensions(); ++mu) {
          RC_ASSERT(std::abs(twin.source(x, mu) - sampler.sources().get(mu, x)) < 1e-11);
          RC_ASSERT(std::abs(twin.effective(x, mu) - sampler.effective_links().get(mu, x)) < 1e-9);
        }
      }
    }));
  });
}

TEST(U1Sampler, DrawsTheSameNumbersWithEveryInstructionSet) {
  const Torus torus({6, 5, 3});
  std::optional<Complex> first;
  on_every_target([&] {
    Stream seeder(1);
    U1Sampler sampler(torus, 1, 1, kRandom, seeder);
    for (int i = 0; i < 3; ++i) sampler.sweep();
    if (!first) first = sampler.sources().get(2, 89);
    EXPECT_LT(std::abs(sampler.sources().get(2, 89) - *first), 1e-9);
  });
}

TEST(U1Sampler, GivesTheExactPlaquetteInTwoDimensions) {
  const Torus torus({3, 2});
  for (const auto& [beta, balance] : {std::pair{0.5, 0.84}, {2.0, 1.0}, {1.0, 2.0}}) {
    Stream seeder(1);
    U1Sampler sampler(torus, beta, balance, kRandom, seeder);
    const Estimate measured = average(60'000, [&] {
      sampler.sweep();
      return plaquette(torus, sampler.effective_links());
    });
    EXPECT_TRUE(test::agrees(measured, {exact_plaquette_2d(beta, 6)}, 0.005)) << beta;
  }
}

TEST(U1Sampler, GivesTheScalarTwinsPlaquetteInThreeDimensions) {
  const Torus torus({3, 2, 4});
  Stream seeder(1);
  U1Sampler sampler(torus, 0.8, 0.9, kRandom, seeder);
  test::ScalarU1 twin(torus, 0.8, 0.9, 1);
  const Estimate plain = average(8000, [&] {
    twin.sweep();
    return plaquette(torus, [&](Link link) { return twin.effective(link.origin, link.axis); });
  });
  const Estimate fast = average(20'000, [&] {
    sampler.sweep();
    return plaquette(torus, sampler.effective_links());
  });
  EXPECT_TRUE(test::agrees(fast, {*plain.mean, *plain.error}, 0.004));
}

TEST(U1Sampler, TwistsSampleTheTopologyThatSweepsFreeze) {
  // Sectors with flux shift this plaquette by 4e-4, and sweeps alone never leave the one they start in.
  const Torus torus({8, 8});
  constexpr double kBeta = 10;
  Stream stream(1);
  U1Sampler sampler(torus, kBeta, 1.8, U1Sampler::Start::kOrdered, stream);
  const auto update = [&] {
    sampler.sweep();
    const double action = sampler.propose_twist(random_twist(torus, stream));
    if (stream.uniform() < std::exp(action)) sampler.commit();
    return plaquette(torus, sampler.effective_links());
  };
  average(200, update);
  EXPECT_TRUE(test::agrees(average(100'000, update), {exact_plaquette_2d(kBeta, 64)}, 7e-5));
}

}  // namespace
}  // namespace mdp::internal
