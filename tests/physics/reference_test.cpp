#include "support/reference.hpp"

namespace mdp::test {
namespace {

/// Beyond these, the zero-link sign is too small for errors of a per cent.
bool sign_allows(const Json& row) {
  const Json& parameters = row.at("parameters");
  int volume = 1;
  for (const int extent : parameters.at("lattice")) volume *= extent;
  return parameters.at("model") != "qcd" && row.at("method") != "diagonalisation" &&
         !parameters.contains("flavours") && (row.at("method") != "determinant" || volume <= 8);
}

class Reference : public testing::TestWithParam<Json> {};
TEST_P(Reference, Row) { expect_values(GetParam().at("parameters"), sampled_values(GetParam()), 0.01); }
INSTANTIATE_TEST_SUITE_P(OnePerCent, Reference, testing::ValuesIn(reference_rows(sign_allows)));

class FluxReference : public Reference {};
TEST_P(FluxReference, Row) {
  expect_values(GetParam().at("parameters"), sampled_values(GetParam()), 0.003, 2000);
}
INSTANTIATE_TEST_SUITE_P(ThreePerMille, FluxReference, testing::ValuesIn(flux_rows()));

class PreciseReference : public Reference {};
TEST_P(PreciseReference, Row) {
  expect_values(GetParam().at("parameters"), sampled_values(GetParam()), 0.005, 20'000);
}
INSTANTIATE_TEST_SUITE_P(Long, PreciseReference, testing::ValuesIn(reference_rows(sign_allows)));

}  // namespace
}  // namespace mdp::test
