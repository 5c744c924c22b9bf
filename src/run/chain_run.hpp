#pragma once

#include <filesystem>
#include <memory>
#include <optional>

#include "chain/chain.hpp"
#include "io/configuration_files.hpp"
#include "io/saved_chain.hpp"
#include "run/chain_plan.hpp"

namespace mdp::internal {

/// Before its first sweep. `ancestry` gives one that starts from another run random numbers of its own.
std::unique_ptr<Chain> make_chain(const ChainPlan& plan, const std::string& ancestry);

/// A chain on its way through its plan. It can be saved after any sweep.
class ChainRun {
 public:
  /// Configurations go to `folder`, unless that is empty. With `progress` from a checkpoint, load() comes
  /// next.
  ChainRun(const ChainPlan& plan, const ChainProgress& progress, const std::filesystem::path& folder);

  void sweep();

  [[nodiscard]] const ChainPlan& plan() const { return plan_; }
  [[nodiscard]] const ChainProgress& progress() const { return progress_; }
  [[nodiscard]] bool is_finished() const { return plan_.is_finished(progress_); }
  [[nodiscard]] const Measurements& measurements() const { return chain_->measurements(); }

  /// Checks the chain's invariants, and puts its configurations on disk. To be called before its state is
  /// used.
  void settle();
  void save(const Archive& archive) { chain_->archive(archive); }
  void load(const Archive& archive);

 private:
  void write_configuration_if_due();

  ChainPlan plan_;
  ChainProgress progress_;
  std::unique_ptr<Chain> chain_;
  std::optional<ConfigurationPart> part_;
};

}  // namespace mdp::internal
