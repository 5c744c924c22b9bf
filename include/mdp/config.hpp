#pragma once

#include <filesystem>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "mdp/parameters.hpp"

namespace mdp {

namespace internal {
struct Study;
}

/// Input that was refused. The message names the cause, and nothing has been written.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A checked config, as docs/config.md describes it. A missing seed is drawn when the config is read.
class Config {
 public:
  /// Each override is "KEY=VALUE", with a value in JSON or as plain text. Both throw InputError.
  static Config parse(std::string_view json, const std::vector<std::string>& overrides = {});
  /// The file "-" is standard input.
  static Config load(const std::filesystem::path& file, const std::vector<std::string>& overrides = {});

  /// The points of the scan, in the order of the results.
  [[nodiscard]] const std::vector<Parameters>& points() const;

  /// The config as understood, with its defaults filled in. It is itself a valid config.
  [[nodiscard]] std::string to_json() const;

 private:
  friend struct internal::Study;
  explicit Config(std::shared_ptr<const internal::Study> study) : study_(std::move(study)) {}

  std::shared_ptr<const internal::Study> study_;
};

}  // namespace mdp
