#pragma once

#include <array>
#include <vector>

#include "core/stream.hpp"
#include "models/qed/corner_states.hpp"

namespace mdp::internal::qed {

/// The alternatives at a plaquette's corners that have one circulation. They have the same loops and the same
/// sign, and differ only in their monomers and dimers.
struct Fillings {
  static constexpr std::size_t kMost = 7;

  /// One of them by heatbath. Their weight must not be 0.
  [[nodiscard]] const CornerState& draw(Stream& stream) const {
    const double pick = stream.uniform();
    std::size_t drawn = 0;
    for (const double share : running_shares) drawn += share <= pick ? 1 : 0;
    return *states[drawn];
  }

  double weight = 0;  ///< Σ (2m)^monomers
  double sign = 1;
  std::array<double, kMost - 1> running_shares{};
  std::array<const CornerState*, kMost> states{};
};

/// The weights of all alternatives at one mass, summed by circulation, so that a heatbath draws from three
/// numbers where there may be nine states.
class CornerWeights {
 public:
  /// For the circulations −1, 0 and 1.
  using ByCirculation = std::array<Fillings, 3>;

  explicit CornerWeights(double mass);

  [[nodiscard]] const ByCirculation& of(const CornerStates::Choice& choice) const {
    return families_[choice.family];
  }

 private:
  std::vector<ByCirculation> families_;
};

}  // namespace mdp::internal::qed
