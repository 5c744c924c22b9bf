#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "io/atomic_file.hpp"

// All that the program asks of HDF5. Any thread may call it.
//
// A file's first 512 bytes, which HDF5 leaves to its user, hold the length and the CRC-32 of the rest as
// text. They are checked before the library sees the file. Each chunk also has HDF5's own checksum, for other
// readers.
namespace mdp::internal::hdf5 {

enum class Type { kByte, kInteger, kReal };

/// For the program's main(). After a failed write, the library's own clean-up at exit may crash.
void skip_cleanup_at_exit();

class Handle;

class Writer {
 public:
  /// The root gets the attributes `format` and `version`.
  Writer(std::filesystem::path target, int format);
  Writer(const Writer&) = delete;
  Writer& operator=(const Writer&) = delete;
  ~Writer();

  /// A dataset that grows along its first axis, and has the shape `row` along the others.
  void create(const std::string& name, Type type, const std::vector<std::size_t>& row, bool compressed);
  [[nodiscard]] bool has(const std::string& name) const { return datasets_.contains(name); }
  /// Rows that are never written are zero.
  void grow(const std::string& name, std::size_t rows);
  /// Whole rows of the dataset's type.
  void write(const std::string& name, std::size_t first_row, std::size_t rows, const void* data);
  /// Frees a dataset that is complete.
  void close(const std::string& name);
  void commit();

 private:
  struct Dataset;

  TemporaryFile temporary_;
  std::unique_ptr<Handle> file_;
  std::map<std::string, std::unique_ptr<Dataset>> datasets_;
};

/// Reads one-dimensional datasets. It throws DamagedFile if the file is not as it was written, and
/// UnusableFile for any other failure.
class Reader {
 public:
  Reader(std::filesystem::path file, int newest_format);
  Reader(const Reader&) = delete;
  Reader& operator=(const Reader&) = delete;
  ~Reader();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  std::size_t size(const std::string& name);
  void read(const std::string& name, Type type, std::size_t first, std::size_t count, void* data);

 private:
  const Handle& dataset(const std::string& name);

  std::filesystem::path path_;
  std::unique_ptr<Handle> file_;
  std::map<std::string, std::unique_ptr<Handle>> datasets_;
};

}  // namespace mdp::internal::hdf5
