#pragma once

#include "gauge/matrix_field.hpp"
#include "mdp/parameters.hpp"

namespace mdp::internal::pure_gauge {

/// Ũ = ⟨U⟩ under the weight exp Re tr K†U, as the gradient of the one-link integral. Both matrices are row by
/// row. Returns false, and writes nothing, where one_link_gradient has no answer.
bool find_effective_link(Group group, const Complex* source, Complex* effective);

}  // namespace mdp::internal::pure_gauge
