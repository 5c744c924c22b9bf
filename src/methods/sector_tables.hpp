#pragma once

#include <functional>
#include <optional>

#include "estimates/autocorrelation.hpp"
#include "estimates/ratio_estimate.hpp"
#include "estimates/totals.hpp"
#include "methods/canonical_sums.hpp"
#include "methods/expansion/sector_expansion.hpp"

namespace mdp::internal {

/// The sums of a point's multicanonical chains, and the errors of what follows from them. If the chains have
/// followed carriers, the sums are those of their SectorExpansion.
class SectorTables {
 public:
  using Numbers = std::vector<double>;
  using Function = std::function<Numbers(const CanonicalSums&)>;
  using View = SectorExpansion::View;

  SectorTables(const Parameters& parameters, const ChainRecords& chains, const Declarations& declared);

  [[nodiscard]] const std::optional<SectorExpansion>& expansion() const { return expansion_; }
  [[nodiscard]] bool is_trusted(std::size_t baryons) const {
    return !expansion_ || expansion_->is_trusted(baryons);
  }

  [[nodiscard]] CanonicalSums all() const { return {parameters_, names_, best_}; }
  /// The numbers that `function` gives, with errors that include the truncation.
  [[nodiscard]] std::vector<RatioEstimate> estimate(const Function& function) const;
  /// The same in another view, with their noise alone.
  [[nodiscard]] std::vector<RatioEstimate> estimate(const Function& function, View view) const;
  /// What each of the two truncation errors of an expansion changes them by.
  [[nodiscard]] std::vector<Numbers> truncations(const Function& function) const;
  [[nodiscard]] std::vector<Histories> deviations(const Function& function) const;

 private:
  [[nodiscard]] Numbers evaluate(const Function& function, const Numbers& sums, View view) const;

  const Parameters& parameters_;
  std::vector<std::string> names_;
  std::vector<Bins> tables_;
  Numbers sums_;
  std::optional<SectorExpansion> expansion_;
  Numbers best_;
};

}  // namespace mdp::internal
