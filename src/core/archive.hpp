#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <set>
#include <span>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

// The state of a chain as named arrays of numbers, free of any file format. Arrays pass in pieces, so that a
// lattice is never held twice.
namespace mdp::internal {

struct Shape {
  bool is_real = false;
  std::size_t size = 0;
};

class StateSink {
 public:
  virtual ~StateSink() = default;
  /// Starts the array that the next pieces belong to.
  virtual void begin(const std::string& name, Shape shape) = 0;
  virtual void append(std::span<const std::int64_t> numbers) = 0;
  virtual void append(std::span<const double> numbers) = 0;
};

class StateSource {
 public:
  virtual ~StateSource() = default;
  [[nodiscard]] virtual std::vector<std::string> names() const = 0;
  [[nodiscard]] virtual std::optional<Shape> find(const std::string& name) const = 0;
  virtual void read(const std::string& name, std::size_t offset, std::span<std::int64_t> numbers) const = 0;
  virtual void read(const std::string& name, std::size_t offset, std::span<double> numbers) const = 0;
};

/// Copies fields to a sink or from a source. A class lists its fields once, in `archive(Archive)`, so that
/// saving and loading cannot drift apart. The names are part of the checkpoints' format.
class Archive {
 public:
  /// Whose state is loaded. A chain that starts from another keeps its own random streams, and at other
  /// couplings also its own tuning.
  enum class Origin { kOwn, kSameCouplings, kOtherCouplings };

  static Archive saving(StateSink& sink) { return {&sink, nullptr}; }
  static Archive loading(const StateSource& source) { return {nullptr, &source}; }

  [[nodiscard]] bool is_loading() const { return source_ != nullptr; }
  [[nodiscard]] Archive group(const std::string& name) const {
    Archive inner = *this;
    inner.prefix_ += name + "/";
    return inner;
  }

  [[nodiscard]] Archive from(Origin origin) const {
    Archive same = *this;
    same.origin_ = origin;
    return same;
  }
  [[nodiscard]] bool has_streams() const { return origin_ == Origin::kOwn; }
  [[nodiscard]] bool has_tuning() const { return origin_ != Origin::kOtherCouplings; }
  /// Whether a loaded state lacks that array, as it does if a later release has added it.
  [[nodiscard]] bool lacks(const std::string& name) const {
    return is_loading() && !source_->find(prefix_ + name);
  }

  /// The same for a whole group, which a state from other couplings may also lack.
  [[nodiscard]] bool lacks_group(const std::string& name) const {
    return is_loading() && children(name).empty();
  }

  /// The groups that the source has within the group `name`; none when saving.
  [[nodiscard]] std::set<std::string> children(const std::string& name) const {
    std::set<std::string> found;
    if (!is_loading()) return found;
    const std::string start = prefix_ + name + "/";
    for (const std::string& path : source_->names()) {
      if (path.starts_with(start))
        found.insert(path.substr(start.size(), path.find('/', start.size()) - start.size()));
    }
    return found;
  }

  /// Refuses a loaded state that no chain could have saved.
  void require(bool holds, const std::string& what) const {
    if (is_loading() && !holds) throw std::runtime_error("the saved state lacks " + what + " in " + prefix_);
  }

  template <class T>
  void value(const std::string& name, T& number) const {
    array(name, std::span<T>(&number, 1));
  }

  /// A number that is left out while it is 0, and that older states may therefore lack.
  template <class T>
  void optional_value(const std::string& name, T& number) const {
    if (lacks(name)) number = 0;
    if (is_loading() ? !lacks(name) : number != 0) value(name, number);
  }

  /// An array whose size the parameters fix.
  template <class T, std::size_t Extent>
  void array(const std::string& name, std::span<T, Extent> numbers) const {
    using Stored = std::conditional_t<std::is_floating_point_v<T>, double, std::int64_t>;
    const std::string path = prefix_ + name;
    if (is_loading()) {
      require(size_of<T>(name) == numbers.size(), name + " of the right size");
    } else {
      sink_->begin(path, {std::is_floating_point_v<T>, numbers.size()});
    }
    std::array<Stored, 1024> buffer;
    for (std::size_t start = 0; start < numbers.size(); start += buffer.size()) {
      const std::span<Stored> piece(buffer.data(), std::min(buffer.size(), numbers.size() - start));
      T* const own = numbers.data() + start;
      if (is_loading()) {
        source_->read(path, start, piece);
        std::transform(piece.begin(), piece.end(), own, [](Stored x) { return static_cast<T>(x); });
      } else {
        std::transform(own, own + piece.size(), piece.begin(), [](T x) { return static_cast<Stored>(x); });
        sink_->append(std::span<const Stored>(piece));
      }
    }
  }

  /// An array that takes its size from the saved state.
  template <class T>
  void list(const std::string& name, std::vector<T>& numbers) const {
    if (is_loading()) numbers.resize(size_of<T>(name));
    array(name, std::span<T>(numbers));
  }

 private:
  Archive(StateSink* sink, const StateSource* source) : sink_(sink), source_(source) {}

  template <class T>
  [[nodiscard]] std::size_t size_of(const std::string& name) const {
    const std::optional<Shape> shape = source_->find(prefix_ + name);
    require(shape && shape->is_real == std::is_floating_point_v<T>, name);
    return shape.value_or(Shape{}).size;
  }

  StateSink* sink_;
  const StateSource* source_;
  std::string prefix_;
  Origin origin_ = Origin::kOwn;
};

}  // namespace mdp::internal
