#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "io/manifest.hpp"
#include "mdp/result.hpp"
#include "methods/study.hpp"

// A directory's result.json.
namespace mdp::internal {

inline constexpr int kResultFormat = 1;

enum class Method { kSampling, kExact, kMerging };

/// The command that has that method.
const char* command_of(Method method);

struct StoredResult {
  Method method = Method::kSampling;
  Study study;
  Result result;
};

/// Nothing if there is no such file. Throws InputError if it is not a result.
std::optional<StoredResult> read_result(const std::filesystem::path& directory);

void write_result(const std::filesystem::path& directory, Method method, const Manifest& run,
                  const Result& result);

/// The JSON object that records a start of this program.
std::string describe_start(int threads, int ranks);

}  // namespace mdp::internal
