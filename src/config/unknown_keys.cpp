#include "config/unknown_keys.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "config/keys.hpp"

namespace mdp::internal {
namespace {

/// The fewest letters to add, drop, change or swap.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::vector<std::size_t>> d(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      d[i][j] = i == 0 || j == 0 ? i + j
                                 : std::min({d[i - 1][j] + 1, d[i][j - 1] + 1,
                                             d[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        d[i][j] = std::min(d[i][j], d[i - 2][j - 2] + 1);
    }
  }
  return d.back().back();
}

[[noreturn]] void refuse_unknown(const std::string& name, const std::vector<std::string_view>& usable) {
  const auto distance = [&](std::string_view key) {
    return name.size() >= 4 && key.starts_with(name) ? 1 : edit_distance(name.substr(0, 40), key);
  };
  const std::string_view nearest = *std::min_element(
      usable.begin(), usable.end(), [&](auto a, auto b) { return distance(a) < distance(b); });
  if (distance(nearest) <= 1 + nearest.size() / 4) {
    throw InputError(fmt::format(R"({} is not a key; did you mean "{}"?)", excerpt(name), nearest));
  }
  throw InputError(fmt::format("{} is not a key; the keys are {}", excerpt(name), fmt::join(usable, ", ")));
}

}  // namespace

void refuse_foreign_keys(const Json& given, const std::string& model) {
  std::vector<std::string_view> usable;
  const auto is_usable = [&](std::string_view name) {
    return std::find(usable.begin(), usable.end(), name) != usable.end();
  };
  std::map<std::string_view, std::vector<std::string_view>> users;
  for (const Model& any : all_models()) {
    for (const Key& key : all_keys(any)) {
      if ((model.empty() || any.name == model) && !is_usable(key.name)) usable.push_back(key.name);
      users[key.name].push_back(any.name);
    }
  }
  for (const auto& item : given.items()) {
    if (is_usable(item.key())) continue;
    if (users.contains(item.key())) {
      throw InputError(fmt::format(R"("{}" is not used by the model "{}", only by "{}"; remove it)",
                                   item.key(), model, fmt::join(users[item.key()], "\" and \"")));
    }
    refuse_unknown(item.key(), usable);
  }
}

}  // namespace mdp::internal
