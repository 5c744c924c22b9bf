#pragma once

#include "mdp/result.hpp"

namespace mdp::internal::qed {

inline Diagnostic no_loop_appeared() {
  return {
      "no_loops",
      {"sign", "delta_f", "loop_fraction*"},
      "No loop appeared, so the sign and the loop fraction are only bounded: loops are too rare for a run "
      "of this length. Run longer."};
}

}  // namespace mdp::internal::qed
