#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "chain/key.hpp"
#include "core/json.hpp"

// The ways in which people type a value.
namespace mdp::internal {

/// In lower case, and without the spaces around it. Only ASCII changes, so the locale does not matter.
std::string folded(std::string_view text);

/// The number, in quotes or not; null if it is none.
Json number_in(const Json& json);

/// The seconds in "90", "90m", "1h30m", "2d", or Slurm's "1-12:00:00" and its shorter forms.
std::optional<double> seconds_in(std::string_view text);
/// The same, which throws an InputError that names the option unless they are above 0.
double time_of_option(std::string_view option, const std::string& text);

/// The one spelling of a value, however it was typed: "su3" gives "SU(3)", "8x4" gives [8, 4].
Json canonical(const ConfigValue& given, const Values& values);

}  // namespace mdp::internal
