#include "methods/sector_tables.hpp"

#include <cmath>

#include "core/invariant.hpp"
#include "core/point.hpp"
#include "estimates/function_of_means.hpp"
#include "quarks/multicanonical/sector_weights.hpp"

namespace mdp::internal {

SectorTables::SectorTables(const Parameters& parameters, const ChainRecords& chains,
                           const Declarations& declared)
    : parameters_(parameters) {
  const std::size_t sectors = most_baryons(parameters) + 1;
  const bool has_blocks = chains.front()->sectors().sectors() == Filing::kBlocks * sectors;
  for (const auto& entry : declared) names_.push_back(entry.first);
  for (const Measurements* chain : chains) {
    require_invariant(chain->sectors().extras() == Visits::kFields &&
                          chain->sectors().sectors() == (has_blocks ? Filing::kBlocks : 1) * sectors,
                      "multicanonical chains have a sector for each baryon number");
    tables_.push_back(chain->sectors().table(names_, "sign"));
  }
  sums_ = column_sums(tables_);
  if (has_blocks) expansion_.emplace(declared, tables_, sums_, sectors);
  best_ = expansion_ ? expansion_->table_of(sums_, {}) : sums_;
}

SectorTables::Numbers SectorTables::evaluate(const Function& function, const Numbers& sums, View view) const {
  if (!expansion_) return function({parameters_, names_, sums});
  return function({parameters_, names_, expansion_->table_of(sums, view)});
}

std::vector<RatioEstimate> SectorTables::estimate(const Function& function, View view) const {
  return estimate_functions(tables_, [&](const Numbers& sums) { return evaluate(function, sums, view); });
}

std::vector<SectorTables::Numbers> SectorTables::truncations(const Function& function) const {
  if (!expansion_) return {};
  const Numbers best = function(all());
  std::vector<Numbers> changes;
  for (const View::Kind kind : {View::kSignsTruncated, View::kMeansTruncated}) {
    Numbers& change = changes.emplace_back(evaluate(function, sums_, {kind}));
    for (std::size_t i = 0; i < best.size(); ++i) change[i] -= best[i];
  }
  return changes;
}

std::vector<RatioEstimate> SectorTables::estimate(const Function& function) const {
  std::vector<RatioEstimate> found = estimate(function, {});
  for (const Numbers& change : truncations(function)) {
    for (std::size_t i = 0; i < found.size(); ++i) {
      if (!std::isfinite(change[i])) found[i] = {};
      if (!(found[i].error > 0 && change[i] != 0)) continue;
      const double noise = *found[i].error;
      found[i].error = std::hypot(noise, change[i]);
      found[i].event_share *= std::pow(noise / *found[i].error, 2);
    }
  }
  return found;
}

std::vector<Histories> SectorTables::deviations(const Function& function) const {
  return deviations_of(tables_, [&](const Numbers& sums) { return evaluate(function, sums, {}); });
}

}  // namespace mdp::internal
