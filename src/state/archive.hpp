#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <span>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

namespace mdp::internal {

/// The state of a chain as named arrays of numbers, free of any file format.
using SavedState = std::map<std::string, std::variant<std::vector<std::int64_t>, std::vector<double>>>;

/// Copies fields to or from a SavedState. A class lists its fields once, in `archive(Archive)`, so that
/// saving and loading cannot drift apart.
class Archive {
 public:
  static Archive saving(SavedState& state) { return {&state, nullptr, ""}; }
  static Archive loading(const SavedState& state) { return {nullptr, &state, ""}; }

  [[nodiscard]] bool is_loading() const { return source_ != nullptr; }
  [[nodiscard]] Archive group(const std::string& name) const {
    return {sink_, source_, prefix_ + name + "/"};
  }

  template <class T>
  void value(const std::string& name, T& number) const {
    array(name, std::span<T>(&number, 1));
  }

  /// An array whose size the parameters fix.
  template <class T, std::size_t Extent>
  void array(const std::string& name, std::span<T, Extent> numbers) const {
    if (!is_loading()) {
      (*sink_)[prefix_ + name] = Stored<T>(numbers.begin(), numbers.end());
      return;
    }
    const Stored<T>& stored = find<T>(name);
    if (stored.size() != numbers.size()) {
      throw std::runtime_error("the saved state has the wrong size for " + prefix_ + name);
    }
    std::transform(stored.begin(), stored.end(), numbers.begin(), [](auto x) { return static_cast<T>(x); });
  }

  /// An array that takes its size from the saved state.
  template <class T>
  void list(const std::string& name, std::vector<T>& numbers) const {
    if (is_loading()) numbers.resize(find<T>(name).size());
    array(name, std::span<T>(numbers));
  }

 private:
  template <class T>
  using Stored = std::vector<std::conditional_t<std::is_floating_point_v<T>, double, std::int64_t>>;

  Archive(SavedState* sink, const SavedState* source, std::string prefix)
      : sink_(sink), source_(source), prefix_(std::move(prefix)) {}

  template <class T>
  [[nodiscard]] const Stored<T>& find(const std::string& name) const {
    const auto entry = source_->find(prefix_ + name);
    const auto* stored = entry == source_->end() ? nullptr : std::get_if<Stored<T>>(&entry->second);
    if (stored == nullptr) throw std::runtime_error("the saved state lacks " + prefix_ + name);
    return *stored;
  }

  SavedState* sink_;
  const SavedState* source_;
  std::string prefix_;
};

}  // namespace mdp::internal
