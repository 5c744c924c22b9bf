#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "mdp/result.hpp"

namespace mdp::internal {

/// States that one move alone reaches. Nothing in a run's series shows that they are missing, so a run in
/// which that move hardly succeeded is put in doubt, unless they weigh too little to be missed.
struct MoveSector {
  std::string_view move;    ///< its name in the Pass
  std::string_view code;    ///< of the diagnostic
  std::string_view states;  ///< as the subject of a sentence
  std::vector<std::string> observables;
  std::string_view remedy;
  /// Their share of Z, or more. Where nothing is known of it, 1.
  double (*weight)(const PointResult& result);
  std::uint64_t enough_changes = 20;
};

}  // namespace mdp::internal
