#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "core/archive.hpp"
#include "io/hdf5_file.hpp"
#include "io/saved_chain.hpp"

// A checkpoint holds any number of chains, each of them whole. A chain has some 150 arrays, and a dataset for
// each would cost more than a small point's sampling, so they are joined in three. docs/long-runs.md has the
// layout.
namespace mdp::internal {

inline constexpr int kCheckpointFormat = 1;

using ArchiveUser = std::function<void(const Archive&)>;

class CheckpointWriter : private StateSink {
 public:
  CheckpointWriter(const std::filesystem::path& file, std::uint64_t seed);

  void add(SavedChain chain, const ArchiveUser& save);
  /// Before compression.
  [[nodiscard]] std::size_t bytes() const;
  /// Returns the index.
  std::vector<SavedChain> commit();

 private:
  template <class Number>
  struct Column {
    const char* name;
    std::size_t stored = 0;
    std::vector<Number> waiting = {};

    [[nodiscard]] std::size_t size() const { return stored + waiting.size(); }
  };

  void begin(const std::string& name, Shape shape) override;
  void append(std::span<const std::int64_t> numbers) override { push(integers_, numbers); }
  void append(std::span<const double> numbers) override { push(is_bulk_ ? bulk_ : reals_, numbers); }
  template <class Number>
  void push(Column<Number>& column, std::span<const Number> numbers,
            std::size_t most_waiting = std::size_t{1} << 14);

  hdf5::Writer file_;
  std::uint64_t seed_;
  std::vector<SavedChain> chains_;
  std::map<std::string, std::int64_t> names_;
  Column<std::int64_t> fields_{"fields"};
  Column<std::int64_t> integers_{"integers"};
  Column<double> reals_{"reals"};
  Column<double> bulk_{"bulk"};
  bool is_bulk_ = false;
};

/// Throws UnusableFile for anything in the file that is not as a writer would leave it.
class CheckpointReader : private StateSource {
 public:
  explicit CheckpointReader(const std::filesystem::path& file);

  [[nodiscard]] std::uint64_t seed() const { return seed_; }
  [[nodiscard]] const std::vector<SavedChain>& chains() const { return chains_; }
  void load(const SavedChain& chain, const ArchiveUser& load);

 private:
  struct Field {
    std::size_t store;
    std::size_t start;
    std::size_t size;
  };
  /// The stretch of a dataset that was read last.
  template <class Number>
  struct Window {
    std::size_t store = 0;
    std::size_t start = 0;
    std::vector<Number> numbers;
  };

  [[nodiscard]] std::vector<std::string> names() const override;
  [[nodiscard]] std::optional<Shape> find(const std::string& name) const override;
  void read(const std::string& name, std::size_t offset, std::span<std::int64_t> numbers) const override;
  void read(const std::string& name, std::size_t offset, std::span<double> numbers) const override;
  template <class Number>
  void read_through(Window<Number>& window, const Field& field, std::size_t offset,
                    std::span<Number> numbers) const;
  void read_fields(const SavedChain& chain);

  mutable hdf5::Reader file_;
  std::uint64_t seed_ = 0;
  std::vector<SavedChain> chains_;
  std::vector<std::string> names_;
  std::array<std::size_t, 3> sizes_{};
  std::map<std::string, Field> fields_;  // of the chain that is being loaded
  mutable Window<std::int64_t> integers_;
  mutable Window<double> reals_;
};

}  // namespace mdp::internal
