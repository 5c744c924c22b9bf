#include <boost/math/special_functions/bessel.hpp>

#include "gauge/colour_matrix.hpp"
#include "mdp/config.hpp"
#include "support/sampling.hpp"

namespace mdp::test {
namespace {

const std::vector<std::string> kForms = {"four-link", "two-link", "one-link", "zero-link"};

Json gauge(const std::string& group, const std::vector<int>& lattice, double beta, const std::string& form) {
  return {
      {"model", "gauge"}, {"group", group}, {"lattice", lattice}, {"beta", beta}, {"representation", form}};
}

/// ∫dU exp((β/N) Re tr U) χ(U) = det I_(λ_i − i + j), for the character of U(N) with the highest weight λ.
double character_integral(const std::vector<int>& weight, double beta) {
  const int n = static_cast<int>(weight.size());
  internal::ColourMatrix m(n, n);
  for (int i = 0; i < n * n; ++i)
    m.data()[i] = boost::math::cyl_bessel_i(weight[i / n] - i / n + i % n, beta / n);
  return internal::determinant(m).real();
}

template <class Logarithm>
double slope(const Logarithm& log_z, double beta) {
  return (log_z(beta + 1e-4) - log_z(beta - 1e-4)) / 2e-4;
}

/// The plaquette of the infinite plane. SU(N) sums over the powers of the determinant.
double one_plaquette(Group group, double beta) {
  return slope(
      [&](double at) {
        double z = 0;
        for (int q = group.special ? -40 : 0; q <= (group.special ? 40 : 0); ++q)
          z += character_integral(std::vector<int>(group.colours, q), at);
        return std::log(z);
      },
      beta);
}

struct Coupling {
  std::string group;
  double beta;
};

class PureGauge : public testing::TestWithParam<Coupling> {};

TEST_P(PureGauge, SolvesTwoDimensions) {
  // The torus differs from the plane by the plaquette to the power of the volume.
  for (const std::string& form : kForms) {
    const PointResult result = sample(gauge(GetParam().group, {8, 7}, 2 * GetParam().beta, form), 5000);
    const double plaquette = one_plaquette(result.parameters.group, result.parameters.beta);
    expect_agreement(result, "plaquette", {plaquette}, 0.002);
    expect_agreement(result, "wilson_1x2", {std::pow(plaquette, 2)}, 0.003);
    expect_agreement(result, "wilson_2x2", {std::pow(plaquette, 4)}, 0.004);
    expect_agreement(result, "creutz_2x2", {-std::log(plaquette)}, 0.015);
    expect_agreement(result, "polyakov_re", {0}, 0.004);
  }
}

class GaugeForms : public PureGauge {};

TEST_P(GaugeForms, AgreeInThreeAndFourDimensions) {
  for (const auto& [lattice, beta] : {std::pair<std::vector<int>, double>{{3, 4, 5}, 1.8 * GetParam().beta},
                                      {{3, 3, 3, 3}, 0.7 * GetParam().beta}}) {
    const PointResult four = sample(gauge(GetParam().group, lattice, beta, kForms[0]), 1000);
    for (const std::string& form : std::span(kForms).subspan(1)) {
      const PointResult other = sample(gauge(GetParam().group, lattice, beta, form), 2000);
      for (const auto& [name, estimate] : other.observables) {
        if (name == "creutz_2x2") continue;
        const Estimate& expected = four.observables.at(name);
        expect_agreement(other, name, {*expected.mean, *expected.error}, name == "plaquette" ? 0.003 : 0.02);
      }
    }
  }
}

std::string group_name(const testing::TestParamInfo<Coupling>& test) {
  std::string name = test.param.group;
  std::erase_if(name, [](char letter) { return letter == '(' || letter == ')'; });
  return name;
}

INSTANTIATE_TEST_SUITE_P(, PureGauge,
                         testing::Values(Coupling{"U(1)", 1}, Coupling{"U(2)", 3.3}, Coupling{"SU(2)", 2.2}),
                         group_name);
INSTANTIATE_TEST_SUITE_P(Long, PureGauge,
                         testing::Values(Coupling{"U(3)", 6.9}, Coupling{"U(4)", 12}, Coupling{"SU(3)", 5.5},
                                         Coupling{"SU(4)", 10.2}),
                         group_name);

INSTANTIATE_TEST_SUITE_P(, GaugeForms, testing::Values(Coupling{"U(1)", 1}), group_name);
INSTANTIATE_TEST_SUITE_P(Long, GaugeForms,
                         testing::Values(Coupling{"U(2)", 3.3}, Coupling{"SU(2)", 2.2}, Coupling{"U(3)", 6.9},
                                         Coupling{"U(4)", 12}, Coupling{"SU(3)", 5.5},
                                         Coupling{"SU(4)", 10.2}),
                         group_name);

TEST(Su3, HasThePlaquetteOfTwoDimensionsInEveryForm) {
  for (const std::string& form : kForms) {
    const PointResult result = sample(gauge("SU(3)", {8, 7}, 11, form), 1500);
    expect_agreement(result, "plaquette", {one_plaquette(result.parameters.group, 11)}, 0.002);
  }
}

TEST(LongWeakCoupling, VisitsEveryTopologicalSector) {
  // On the torus Z = Σ (character integral/dimension)^V. A chain that kept its flux would be 10 errors off.
  constexpr int kVolume = 400;
  constexpr double kBeta = 40;
  const auto log_z = [](double beta) {
    const double trivial = character_integral({0, 0}, beta);
    double z = 0;
    for (int first = -8; first <= 8; ++first) {
      for (int second = -8; second <= first; ++second)
        z += std::pow(character_integral({first, second}, beta) / trivial / (first - second + 1), kVolume);
    }
    return std::log(trivial) + std::log(z) / kVolume;
  };
  const PointResult result = sample(gauge("U(2)", {20, 20}, kBeta, "four-link"), 20'000);
  expect_agreement(result, "plaquette", {slope(log_z, kBeta)}, 1e-5);
}

TEST(LongWeakCoupling, LeavesTheZeroLinkFormStable) {
  for (const std::string group : {"U(3)", "SU(2)", "SU(4)"}) {
    const PointResult four = sample(gauge(group, {4, 4, 4}, 100, "four-link"), 1000);
    const Estimate& expected = four.observables.at("plaquette");
    expect_agreement(sample(gauge(group, {4, 4, 4}, 100, "zero-link"), 1000), "plaquette",
                     {*expected.mean, *expected.error}, 2e-4);
  }
}

TEST(LongPublished, PlaquettesOfSu2AndSu3) {
  // The published values are from larger lattices, for which 10⁻⁴ is allowed.
  expect_agreement(sample(gauge("SU(2)", {8, 8, 8, 8}, 2.4265, "four-link"), 400), "plaquette",
                   {0.63648, 1e-4}, 3e-4);
  expect_agreement(sample(gauge("SU(3)", {8, 8, 8, 8}, 5.8, "four-link"), 400), "plaquette", {0.56764, 1e-4},
                   3e-4);
}

}  // namespace
}  // namespace mdp::test
