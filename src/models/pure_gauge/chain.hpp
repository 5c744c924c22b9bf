#pragma once

#include "chain/model.hpp"

namespace mdp::internal::pure_gauge {

/// One kind of chain serves all four forms.
ChainKind chain_kind(const Parameters& point);

}  // namespace mdp::internal::pure_gauge
