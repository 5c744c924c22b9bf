#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>

#include "io/json.hpp"

namespace mdp::internal {

/// JSON on one line, cut short, and safe to print whatever it holds.
std::string excerpt(const Json& json);

/// A value under a config's key. Each conversion throws an InputError that names the key and what would be
/// right.
class ConfigValue {
 public:
  ConfigValue(std::string_view key, const Json& json) : key_(key), json_(json) {}

  [[nodiscard]] const Json& json() const { return json_; }
  [[nodiscard]] ConfigValue part(const Json& json) const { return {key_, json}; }

  [[nodiscard]] double number(double lowest, double highest, std::string_view alternative = {}) const;
  /// 1e6 is a whole number too.
  [[nodiscard]] bool is_whole(std::int64_t lowest, std::int64_t highest) const;
  [[nodiscard]] std::int64_t whole(std::int64_t lowest, std::int64_t highest) const;
  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::string choice(std::initializer_list<std::string_view> choices) const;
  /// For a key that has a single legal value.
  void require(const Json& only) const;

  [[noreturn]] void refuse(std::string_view expected) const;

 private:
  std::string_view key_;
  const Json& json_;
};

}  // namespace mdp::internal
