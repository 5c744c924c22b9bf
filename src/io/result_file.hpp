#pragma once

#include <filesystem>
#include <optional>
#include <utility>

#include "io/study.hpp"
#include "mdp/result.hpp"

namespace mdp::internal {

inline constexpr int kResultFormat = 1;

enum class Method { kSampling, kExact };

/// The result.json of one study. With an empty directory, nothing is read or written.
class ResultFile {
 public:
  ResultFile(std::filesystem::path directory, const Study& study, Method method)
      : directory_(std::move(directory)), study_(study), method_(method) {}

  /// The result that is there, if any. Throws InputError if it is not this study's, so that nothing is
  /// overwritten.
  [[nodiscard]] std::optional<Result> read() const;

  /// Makes the directory. Throws InputError before the work, not after it, if results cannot be kept.
  void prepare() const;

  void write(const Result& result) const;

 private:
  [[nodiscard]] std::filesystem::path path() const { return directory_ / "result.json"; }

  std::filesystem::path directory_;
  const Study& study_;
  Method method_;
};

}  // namespace mdp::internal
