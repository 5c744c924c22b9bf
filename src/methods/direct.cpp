#include "methods/direct.hpp"

#include "estimates/direct_estimates.hpp"
#include "methods/expansion/ladder_plan.hpp"
#include "methods/integrated_sign.hpp"
#include "quarks/measures/reweighted_observables.hpp"

namespace mdp::internal {

PointResult direct_result(const Parameters& point, const ChainRecords& chains) {
  const ChainKind kind = chain_kind_of(point);
  PointResult result = estimate_directly(point, chains, kind.rules);
  check_result(kind, result);
  return result;
}

std::vector<PointResult> analyse_directly(const std::vector<Parameters>& points, const ChainRecords& chains) {
  PointResult result = direct_result(points.front(), chains);
  for (Diagnostic& diagnostic : result.diagnostics) {
    if (diagnostic.code == kSignUnresolved)
      diagnostic.message += advice_to_expand(points.front()) + advice_on_sign(points.front());
  }
  return {std::move(result)};
}

namespace {

/// A table for each reweighted observable, with a row for each power and the chains' bins joined to one size.
std::vector<BinTable> tabulate_powers(const ChainRecords& chains) {
  std::set<std::int64_t> powers;
  std::uint64_t bin_size = 1;
  for (const Measurements* chain : chains) {
    for (const auto& entry : chain->powers().columns()) powers.insert(entry.first);
    bin_size = std::max(bin_size, chain->powers().bins().bin_size());
  }
  if (powers.empty()) return {};
  std::vector<BinTable> tables;
  for (std::size_t field = 0; field < kReweightedNames.size(); ++field) {
    BinTable& table = tables.emplace_back(BinTable{kReweightedNames[field], {}, {}});
    for (const std::int64_t power : powers) {
      table.labels.push_back(std::to_string(power));
      Histories& row = table.rows.emplace_back();
      for (const Measurements* chain : chains) {
        const Bins& bins = chain->powers().bins();
        std::vector<double>& own = row.emplace_back((bins.samples() + bin_size - 1) / bin_size);
        const auto found = chain->powers().columns().find(power);
        for (std::size_t i = 0;
             found != chain->powers().columns().end() && i * bins.bin_size() < bins.samples(); ++i)
          own[i * bins.bin_size() / bin_size] += bins.column(found->second + field)[i];
      }
    }
  }
  return tables;
}

/// Those, and the samples of the weight, each of which is a bin.
PointTables tabulate_for_reweighting(const std::vector<Parameters>& /*points*/, const ChainRecords& chains) {
  std::vector<BinTable> tables = tabulate_powers(chains);
  std::size_t columns = 0;
  for (const Measurements* chain : chains) columns = std::max(columns, chain->samples().columns());
  if (columns > 0) tables.push_back({"samples", {}, {}});
  for (std::size_t column = 0; column < columns; ++column) {
    tables.back().labels.push_back(WeightSample::name_of(column));
    Histories& row = tables.back().rows.emplace_back();
    for (const Measurements* chain : chains) row.push_back(chain->samples().column(column));
  }
  return tables.empty() ? PointTables() : PointTables{std::move(tables)};
}

}  // namespace

Task direct_task(const Study& study, std::size_t point) {
  const Parameters& parameters = study.points[point];
  return {.parameters = parameters,
          .name = "point " + stream_name(parameters),
          .analyse = analyse_directly,
          .points = {point},
          .writes_configurations = snapshot_bytes_per_site(parameters) > 0,
          .seconds = study.seconds.value_or(0),
          .tabulate = tabulate_for_reweighting};
}

Assembly plan_direct(const Study& study, std::size_t point, TaskList& tasks) {
  return [own = tasks.add(direct_task(study, point))](TaskResults& results) {
    return std::move(results[own][0]);
  };
}

}  // namespace mdp::internal
