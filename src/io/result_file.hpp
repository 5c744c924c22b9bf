#pragma once

#include <filesystem>
#include <optional>

#include "io/study.hpp"
#include "mdp/result.hpp"

namespace mdp::internal {

inline constexpr int kResultFormat = 1;

/// Writes DIRECTORY/result.json.
void write_result(const std::filesystem::path& directory, const Study& study, const Result& result);

/// The result that the directory holds, if any. Throws InputError if it is not this study's, so that
/// nothing is overwritten.
std::optional<Result> read_result(const std::filesystem::path& directory, const Study& study);

}  // namespace mdp::internal
