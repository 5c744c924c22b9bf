#include "chain/chain.hpp"

#include <fmt/format.h>

#include "mdp/config.hpp"

namespace mdp::internal {

Chain::Chain(const std::vector<int>& lattice, Stream stream, Pass::Sign sign)
    : torus_(shared_geometry<Torus>(lattice)),
      stream_(stream),
      passes_(passes_per_sweep(torus_->volume())),
      pass_(measurements_, std::move(sign)) {}

void Chain::prepare(std::size_t bins, const std::vector<Formula>& formulas) {
  measurements_.set_bins(bins);
  for (const Formula& formula : formulas) measurements_.declare_formula(formula);
}

void Chain::sweep(Phase phase) {
  for (std::size_t i = 0; i < passes_; ++i) pass_.run(phase, stream_);
  if (phase == Phase::kThermalizing) return measurements_.discard_sweep();
  pass_.end_sweep(stream_);
  measurements_.commit_sweep();
}

void Chain::archive(const Archive& archive) {
  // The first release saved no version.
  int version = archive.is_loading() ? 1 : state_version();
  if (!archive.lacks("version")) archive.value("version", version);
  if (version > state_version()) {
    throw InputError(fmt::format(
        "a checkpoint holds a chain's state of version {}, and this mdpworm reads up to {}; use a newer one",
        version, state_version()));
  }
  if (archive.has_streams()) {
    stream_.archive(archive.group("stream"));
    measurements_.archive(archive.group("measurements"));
  }
  archive_fields(archive.group("model"));
  pass_.archive(archive.group("model"));
}

}  // namespace mdp::internal
