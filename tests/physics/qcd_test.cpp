// QCD at any β against the determinant, and against the models that are its limits.
#include <gmock/gmock.h>

#include "support/reference.hpp"

namespace mdp::test {
namespace {

/// Their sign, or their flux, makes these slow. Su3FluxRow has those of SU(3) at a fixed length.
bool is_slow_qcd_row(const Json& point) {
  return point.at("group").get<std::string>().starts_with("SU") && point.at("lattice").size() > 2;
}

std::vector<Json> qcd_rows(bool slow) {
  const auto is_in_flux = [](const Json& row) {
    return row.at("parameters").at("model") == "qcd" && !row.at("parameters").contains("representation");
  };
  return split_rows(reference_rows(is_in_flux), is_slow_qcd_row, slow);
}

class QcdReference : public testing::TestWithParam<Json> {};
TEST_P(QcdReference, Row) {
  expect_values(GetParam().at("parameters"), sampled_values(GetParam()), 0.01, 1500);
}
INSTANTIATE_TEST_SUITE_P(OnePerCent, QcdReference, testing::ValuesIn(qcd_rows(false)));
INSTANTIATE_TEST_SUITE_P(Long, QcdReference, testing::ValuesIn(qcd_rows(true)));

/// The rows of another model, put in this one's terms.
std::vector<Json> rows_as_qcd(const std::vector<Json>& rows) {
  std::vector<Json> found;
  for (Json row : rows) {
    Json& point = row["parameters"];
    if (point.value("group", "") == "SU(1)" ||
        point.value("group", "U(1)").find_first_of("56789") != std::string::npos)
      continue;
    point.update(
        {{"model", "qcd"}, {"group", point.value("group", "U(1)")}, {"beta", point.value("beta", 0.0)}});
    found.push_back(row);
  }
  return found;
}

/// In four dimensions the sign is small, and in three the flux is dense from β = 1 on.
bool is_slow_limit(const Json& point) {
  const std::size_t dimensions = point.at("lattice").size();
  return dimensions == 4 || (dimensions == 3 && point.at("beta") >= 1);
}

std::vector<Json> strong_coupling_rows_as_qcd(bool slow) {
  const auto wanted = [](const Json& row) { return row.at("parameters").at("model") == "strong-coupling"; };
  return split_rows(rows_as_qcd(reference_rows(wanted)), is_slow_limit, slow);
}

std::vector<Json> flux_rows_as_qcd(bool slow) {
  return split_rows(rows_as_qcd(flux_rows()), is_slow_limit, slow);
}

class QcdLimit : public testing::TestWithParam<Json> {};
TEST_P(QcdLimit, Row) { expect_values(GetParam().at("parameters"), sampled_values(GetParam()), 0.01, 1000); }
INSTANTIATE_TEST_SUITE_P(StrongCoupling, QcdLimit, testing::ValuesIn(strong_coupling_rows_as_qcd(false)));
INSTANTIATE_TEST_SUITE_P(LongStrongCoupling, QcdLimit, testing::ValuesIn(strong_coupling_rows_as_qcd(true)));
INSTANTIATE_TEST_SUITE_P(FluxQed, QcdLimit, testing::ValuesIn(flux_rows_as_qcd(false)));
INSTANTIATE_TEST_SUITE_P(LongFluxQed, QcdLimit, testing::ValuesIn(flux_rows_as_qcd(true)));

Json qcd_config(const char* group, const std::vector<int>& lattice, double beta, double mass, double mu = 0) {
  return {{"model", "qcd"}, {"group", group}, {"lattice", lattice},
          {"beta", beta},   {"mass", mass},   {"mu", mu}};
}

void expect_the_solvers(const Json& config, const std::vector<std::string>& names, double precision) {
  const PointResult solved = solve(config);
  Expectations expected;
  for (const std::string& name : names) expected[name] = {*solved.observables.at(name).mean};
  expect_values(config, expected, precision, 2000);
}

// Nothing but closed surfaces is left.
TEST(LongQcd, WithHeavyQuarksHasThePlaquetteOfPureGaugeTheory) {
  for (const auto& [group, lattice, beta] :
       {std::tuple<const char*, std::vector<int>, double>{"SU(3)", {2, 2, 4}, 4.5},
        {"SU(2)", {4, 4, 4}, 1.8},
        {"U(1)", {2, 2, 2, 4}, 0.7},
        {"U(2)", {2, 2}, 6}}) {
    const Estimate gauge =
        sample({{"model", "gauge"}, {"group", group}, {"lattice", lattice}, {"beta", beta}}, 20'000)
            .observables.at("plaquette");
    expect_values(qcd_config(group, lattice, beta, 1e6), {{"plaquette", {*gauge.mean, *gauge.error}}}, 0.002,
                  2000);
  }
}

TEST(Qcd, WithHeavyQuarksHasTheOnePlaquetteIntegralInTwoDimensions) {
  // I₂(β)/I₁(β) for SU(2).
  const Estimate plaquette = sample(qcd_config("SU(2)", {8, 8}, 3, 1e6), 100).observables.at("plaquette");
  EXPECT_NEAR(*plaquette.mean, std::cyl_bessel_i(2, 3.0) / std::cyl_bessel_i(1, 3.0), 1e-9);
}

// A baryon that splits around a plaquette has no state without the flux, so a sum over the plaquette's own
// links would miss it.
TEST(Qcd, HasItsPlaquetteAtBetaZero) {
  expect_the_solvers(qcd_config("SU(3)", {4, 2}, 0, 0, 0.6), {"plaquette", "polyakov_re"}, 0.003);
  expect_the_solvers(qcd_config("SU(2)", {2, 6}, 1e-9, 0.1, 0.3), {"plaquette"}, 0.003);
}

// No quark loop leads an insertion to the plane of flux that it would complete.
TEST(Qcd, CountsClosedSurfacesWhereFluxIsRare) {
  expect_the_solvers(qcd_config("SU(2)", {2, 2}, 1.5, 1000), {"plaquette"}, 0.01);
  expect_the_solvers(qcd_config("SU(3)", {2, 2}, 2, 0.1, 4), {"plaquette"}, 0.01);
}

// Loops that fill the lattice offer no plaquette a move, and the worm cannot open inside a plane of flux.
TEST(Qcd, ReachesJammedLoops) {
  expect_the_solvers(qcd_config("U(1)", {2, 2}, 10, 0), {"susceptibility", "plaquette"}, 0.05);
  expect_the_solvers(qcd_config("U(2)", {2, 2}, 4, 0), {"susceptibility", "plaquette", "polyakov_re"}, 0.02);
}

TEST(Qcd, HasAnAnisotropicGaugeAction) {
  // With β/ξ next to nothing in space, the temporal plaquettes of heavy quarks meet in no cube. They are two
  // thirds of all, and in closed strips around time that weigh u¹⁶ or less.
  Json config = qcd_config("SU(2)", {4, 4, 4}, 0.001, 1e6);
  config["gauge_anisotropy"] = 1000;
  EXPECT_TRUE(agrees(sample(config, 200).observables.at("plaquette"),
                     {2 * std::cyl_bessel_i(2, 1.0) / std::cyl_bessel_i(1, 1.0) / 3, 1e-6}, 1e-3));
}

TEST(Qcd, CrossesTheBaryonNumbersWithFlux) {
  Json config = qcd_config("SU(3)", {2, 4}, 2, 0.2, 0.45);
  config["sampling"] = "multicanonical";
  expect_the_solvers(config, {"condensate", "baryon_density", "plaquette"}, 0.02);
}

TEST(Qcd, WarnsIfTheFluxAroundTheTorusHardlyChanges) {
  const auto codes = [](double beta) {
    return sample(qcd_config("U(1)", {4, 4, 4}, beta, 50), 10).diagnostics;
  };
  const auto frozen = testing::Contains(testing::Field(&Diagnostic::code, "wrapping_flux_frozen"));
  EXPECT_THAT(codes(1.2), frozen);
  EXPECT_THAT(codes(0.5), testing::Not(frozen));
}

// A quarter of the first loop comes from a quark on the other line, beyond a strip of flux.
TEST(Qcd, ScreensThePolyakovLoopOfHeavyQuarksAcrossAStrip) {
  for (const char* group : {"U(1)", "SU(3)"}) {
    const Json config = qcd_config(group, {2, 2}, group[0] == 'U' ? 1 : 4, 10);
    const double exact = *solve(config).observables.at("polyakov_re").mean;
    EXPECT_TRUE(agrees(sample(config, 5000).observables.at("polyakov_re"), {exact}, 0.03 * exact)) << group;
  }
}

TEST(QcdTensors, TooLargeOnesAreCountedAndWarnedOf) {
  const PointResult point = sample({{"model", "qcd"},
                                    {"group", "U(2)"},
                                    {"lattice", {2, 2}},
                                    {"beta", 900},
                                    {"mass", 50},
                                    {"chains", 1},
                                    {"thermalization", 300}},
                                   20);
  EXPECT_GT(point.moves.at("refused_tensor").attempts, 0U);
  EXPECT_THAT(point.diagnostics, testing::Contains(testing::Field(&Diagnostic::code, "tensors_refused")));
}

}  // namespace
}  // namespace mdp::test
