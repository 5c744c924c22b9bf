#include "estimates/diagnostics.hpp"
#include "support/reference.hpp"

namespace mdp::test {
namespace {

Estimate integrated_sign(Json config, std::uint64_t sweeps) {
  config["sign_method"] = "integration";
  return sample(config, sweeps).observables.at("sign");
}

TEST(Integration, GivesTheDirectSignOfASmallLattice) {
  const Json config = {{"model", "qed"}, {"lattice", {4, 2}}, {"beta", 0.7}, {"mass", 0.2}};
  const Estimate direct = sample(config, 20'000).observables.at("sign");
  EXPECT_TRUE(agrees(integrated_sign(config, 800), {*direct.mean, *direct.error}, 0.03 * *direct.mean));
}

/// The whole integral, without the help of a direct sign on the way.
Estimate integrated_delta_f(Json config, const char* path, std::uint64_t sweeps) {
  config.update({{"sign_method", "integration"}, {"sign_path", path}, {"chains", 2}});
  return sample(config, sweeps).observables.at("delta_f_integrated");
}

void expect_both_paths_to_give_the_direct_sign(const Json& config, std::uint64_t sweeps, double precision) {
  const Estimate direct = sample(config, 10 * sweeps).observables.at("delta_f");
  // The plaquette is the noisier integrand.
  for (const auto& [path, length] : {std::pair("mass", sweeps), std::pair("beta", 3 * sweeps)}) {
    EXPECT_TRUE(agrees(integrated_delta_f(config, path, length), {*direct.mean, *direct.error},
                       precision * *direct.mean))
        << path << " in " << config;
  }
}

TEST(LongIntegration, GivesTheSignOfFluxQedOnBothPaths) {
  expect_both_paths_to_give_the_direct_sign(
      {{"model", "qed"}, {"representation", "flux"}, {"lattice", {4, 4, 2, 2}}, {"beta", 1.5}, {"mass", 0.2}},
      1000, 0.2);
}

TEST(LongIntegration, GivesTheSignOfSu3OnBothPaths) {
  expect_both_paths_to_give_the_direct_sign(
      {{"model", "qcd"}, {"group", "SU(3)"}, {"lattice", {2, 2, 2}}, {"beta", 3}, {"mass", 0.3}}, 2000, 0.25);
}

TEST(Integration, IsInDoubtWhereTheTensorsOfItsRungsAreRefused) {
  const PointResult point = sample({{"model", "qcd"},
                                    {"group", "SU(2)"},
                                    {"lattice", {2, 2, 2, 2}},
                                    {"beta", 1.5},
                                    {"mass", 1},
                                    {"sign_method", "integration"},
                                    {"thermalization", 10},
                                    {"chains", 1}},
                                   200);
  const auto names_the_integral = [](const Diagnostic& found) {
    return found.code == "tensors_refused" && internal::is_in_doubt(found, "delta_f_integrated");
  };
  EXPECT_TRUE(std::any_of(point.diagnostics.begin(), point.diagnostics.end(), names_the_integral));
}

TEST(LongIntegration, GivesTheReferenceSigns) {
  const auto wanted = [](const Json& row) {
    const Json& point = row.at("parameters");
    return row.at("method") == "loop-sum" && point.at("beta") == 0.5;
  };
  for (const Json& row : reference_rows(wanted)) {
    const Expected sign = sampled_values(row).at("sign");
    EXPECT_TRUE(agrees(integrated_sign(row.at("parameters"), 4000), sign, 0.03 * sign.value)) << row;
  }
}

TEST(LongIntegration, AgreesWithTheDirectSign) {
  for (const auto& [extent, mass] : {std::pair{4, 0.0}, {6, 0.3}}) {
    const Json config = {{"model", "qed"}, {"lattice", {extent, extent}}, {"beta", 0.7}, {"mass", mass}};
    const Estimate direct = sample(config, 50'000).observables.at("sign");
    EXPECT_LT(*direct.error, 0.02 * *direct.mean);
    EXPECT_TRUE(agrees(integrated_sign(config, 6000), {*direct.mean, *direct.error}, 0.04 * *direct.mean))
        << config;
  }
}

}  // namespace
}  // namespace mdp::test
