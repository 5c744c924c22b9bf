// What a run says if a move of the flux has failed.
#include <gmock/gmock.h>

#include "estimates/diagnostics.hpp"
#include "models/registry.hpp"
#include "support/sampling.hpp"

namespace mdp::test {
namespace {

/// Whether the plaquette would be in doubt, had that move never succeeded in a long run.
bool is_missed(Json config, const char* move) {
  config.update({{"model", "qcd"}, {"group", "SU(2)"}, {"thermalization", 0}, {"chains", 1}});
  PointResult result = sample(config, 4);
  result.sweeps = 10'000;
  result.diagnostics.clear();
  for (auto& [name, count] : result.moves)
    count = {1000, name == move || name == "refused_tensor" ? 0U : 1000U};
  internal::check_result(internal::chain_kind_of(result.parameters), result);
  return std::any_of(result.diagnostics.begin(), result.diagnostics.end(), [&](const Diagnostic& found) {
    return found.message.find(move) != std::string::npos && internal::is_in_doubt(found, "plaquette");
  });
}

TEST(MoveSector, IsNamedWhereItHasWeight) {
  EXPECT_TRUE(is_missed({{"lattice", {6, 2}}, {"beta", 0.5}, {"mass", 0.03}, {"gamma", 200}}, "strip"));
  EXPECT_TRUE(is_missed({{"lattice", {2, 6}}, {"beta", 0.5}, {"mass", 0.03}, {"gamma", 0.02}}, "strip"));
  EXPECT_TRUE(is_missed({{"lattice", {8, 2}}, {"beta", 20}, {"mass", 5}}, "plane"));
  EXPECT_TRUE(
      is_missed({{"lattice", {4, 4, 2}}, {"beta", 0.01}, {"gauge_anisotropy", 190}, {"mass", 5}}, "tube"));
}

TEST(MoveSector, IsNotNamedWhereItWeighsTooLittle) {
  for (const char* move : {"strip", "plane", "tube"})
    EXPECT_FALSE(is_missed({{"lattice", {4, 4, 4}}, {"beta", 0.5}, {"mass", 0.1}}, move)) << move;
}

}  // namespace
}  // namespace mdp::test
