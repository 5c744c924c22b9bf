#pragma once

#include <string>

#include "core/json.hpp"

namespace mdp::internal {

/// Throws InputError, with the likeliest intention, for a key that the model does not have. `model` is empty
/// while it is not known.
void refuse_foreign_keys(const Json& given, const std::string& model);

}  // namespace mdp::internal
