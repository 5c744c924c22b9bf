#pragma once

#include "quarks/quark_chain.hpp"

namespace mdp::internal {

/// Quarks at one chemical potential.
class DirectChain : public QuarkChain {
 public:
  static ChainKind kind(const Parameters& point, GaugeSector::Make make_gauge = nullptr);

  DirectChain(const Parameters& point, int index, Stream seeded, GaugeSector::Make make_gauge = nullptr);

  [[nodiscard]] Snapshot snapshot() const override;

 private:
  void add_baryon_walks(const Parameters& point);
  void add_weight_samples();
};

}  // namespace mdp::internal
