#pragma once

#include <string_view>

namespace mdp {

std::string_view version();

/// The git commit that was built, with "-dirty" after uncommitted changes, or "unknown" outside a checkout.
std::string_view commit();

}  // namespace mdp
