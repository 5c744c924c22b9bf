#pragma once

#include <cstdint>
#include <functional>

#include "quarks/carriers/fugacity.hpp"

namespace mdp::internal::continuous_time {

/// For the estimators of worms that may change the number of negative carriers.
///
/// A multicanonical expansion files every measurement under that number. A worm's goes under the one that it
/// began with, and what it changes while it is open stays in its sign.
struct WormFiling {
  Fugacity* fugacity = nullptr;
  /// Files what has been added to the observables. It is empty in every other chain.
  std::function<void(std::int64_t carriers)> file = {};

  /// Calls worm(), and then, if its measurements have to be filed at once, report() to add them.
  template <class Worm, class Report>
  void run(bool is_measuring, const Worm& worm, const Report& report) const {
    const std::int64_t before = file ? fugacity->count() : 0;
    worm();
    if (!is_measuring || !file || fugacity->count() == before) return;
    report();
    file(before);
  }
};

}  // namespace mdp::internal::continuous_time
