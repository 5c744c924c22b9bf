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
