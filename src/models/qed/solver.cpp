#include "models/qed/solver.hpp"

#include <fmt/format.h>

#include "core/point.hpp"
#include "gauge/determinant/chain.hpp"
#include "mdp/config.hpp"
#include "models/qed/flux_sum.hpp"

namespace mdp::internal::qed {
namespace {

constexpr double kLargestBeta = 1e4;  // I₀(β) must fit in a long double

std::size_t bytes_to_solve(const Parameters& point) {
  exact::require_few_sites(point);
  if (point.flavours > 1)
    throw InputError(R"("flavours": got 2, but exact solves one flavour only; use run)");
  if (point.lattice.size() != 2) {
    throw InputError(fmt::format(R"("lattice": got {}, but exact solves QED in 2 dimensions only; use run)",
                                 exact::lattice_text(point)));
  }
  if (point.beta > kLargestBeta)
    throw InputError(fmt::format(R"("beta": got {}, but exact takes at most {})", point.beta, kLargestBeta));
  return exact::kSmallTables;
}

PointResult solve(const Parameters& point) {
  exact::Sums sums = sum_over_fluxes(point);
  PointResult result = exact::result_of(point, sums);
  result.observables["plaquette"] =
      exact::exactly(sums.plaquettes / sums.with_signs.value / static_cast<double>(volume_of(point)));
  result.observables["sign_flux"] = result.observables.at("sign");
  if (point.representation == "flux") return result;
  if (is_determinant(point)) {
    result.observables["sign"] = exact::exactly(1);
    result.observables["delta_f"] = exact::exactly(0);
    result.observables["condensate_abs"] = result.observables.at("condensate");
    for (const char* name : {"susceptibility_abs", "loop_fraction_abs"}) result.observables.erase(name);
    return result;
  }

  const Diagnostic& unknown = result.diagnostics.emplace_back(Diagnostic{
      "sign_not_enumerable",
      {"sign", "delta_f", "condensate_abs", "susceptibility_abs", "loop_fraction_abs"},
      "The sign of the zero-link representation cannot be enumerated. The physical observables are the "
      "same in both representations, and sign_flux is the sign of the other."});
  for (const std::string& name : unknown.observables) result.observables.at(name) = {};
  return result;
}

}  // namespace

ExactSolver solver() { return {bytes_to_solve, solve}; }

}  // namespace mdp::internal::qed
