#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "core/json.hpp"

// From a file or the command line to a JSON object, before any key has a meaning.
namespace mdp::internal {

/// In place of a file's name.
inline constexpr const char* kStandardInput = "-";

std::string read_config_file(const std::filesystem::path& file);

/// Each override is "KEY=VALUE".
Json parse_config_text(std::string_view text, const std::vector<std::string>& overrides);

}  // namespace mdp::internal
