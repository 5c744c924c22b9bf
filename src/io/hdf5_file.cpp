#include "io/hdf5_file.hpp"

#include <fmt/format.h>
#include <hdf5.h>
#include <pthread.h>

#include <algorithm>
#include <cerrno>
#include <functional>
#include <limits>
#include <memory>
#include <mutex>
#include <utility>

#include "io/checksum.hpp"
#include "mdp/version.hpp"

namespace mdp::internal::hdf5 {
namespace {

constexpr std::size_t kHeaderBytes = 512;
constexpr hsize_t kChunkElements = 1 << 14;

/// Holds the library, which need not be thread-safe, and keeps it from printing its errors.
class LibraryLock {
 public:
  LibraryLock() : lock_(mutex()) {
    H5Eget_auto2(H5E_DEFAULT, &printer_, &printer_data_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  LibraryLock(const LibraryLock&) = delete;
  LibraryLock& operator=(const LibraryLock&) = delete;
  ~LibraryLock() { H5Eset_auto2(H5E_DEFAULT, printer_, printer_data_); }

 private:
  static std::recursive_mutex& mutex() {
    static std::recursive_mutex library;
    // A forked child must not find it held by a thread that the child does not have.
    [[maybe_unused]] static const int kRegistered =
        pthread_atfork([] { library.lock(); }, [] { library.unlock(); }, [] { std::construct_at(&library); });
    return library;
  }

  std::scoped_lock<std::recursive_mutex> lock_;
  H5E_auto2_t printer_ = nullptr;
  void* printer_data_ = nullptr;
};

hid_t in_memory(Type type) {
  if (type == Type::kByte) return H5T_NATIVE_UINT8;
  return type == Type::kInteger ? H5T_NATIVE_INT64 : H5T_NATIVE_DOUBLE;
}

/// Why the last call failed. The next call makes the library forget it.
std::string last_failure() {
  std::string cause;
  const auto keep_innermost = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_innermost, &cause);
  return cause.empty() ? "HDF5 gives no cause" : cause;
}

std::string header_for(const std::filesystem::path& file) {
  const Checksum sum = read_pieces(file, kHeaderBytes, std::numeric_limits<std::uint64_t>::max());
  std::string header = fmt::format("mdpworm HDF5: {} bytes follow, with CRC-32 {:08x}\n", sum.bytes, sum.crc);
  header.resize(kHeaderBytes);
  return header;
}

}  // namespace

/// An identifier of the library. A negative one stands for a failure, and makes every call that takes it
/// fail.
class Handle {
 public:
  Handle(hid_t id, herr_t (*closer)(hid_t)) : id_(id), closer_(closer) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() { close(); }

  operator hid_t() const { return id_; }
  bool close() {
    const LibraryLock lock;
    return id_ >= 0 && closer_(std::exchange(id_, H5I_INVALID_HID)) >= 0;
  }

 private:
  hid_t id_;
  herr_t (*closer_)(hid_t);
};

namespace {

/// Files never change once they have their name, and not every cluster's file system has locks.
hid_t access_without_locks() {
  const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
  H5Pset_file_locking(access, false, true);
  return access;
}

bool write_attribute(hid_t file, const char* name, hid_t type, const void* value) {
  const Handle scalar(H5Screate(H5S_SCALAR), H5Sclose);
  const Handle attribute(H5Acreate2(file, name, type, scalar, H5P_DEFAULT, H5P_DEFAULT), H5Aclose);
  return H5Awrite(attribute, type, value) >= 0;
}

/// Calls transfer(memory's space, file's space) for a block of rows.
bool transfer_rows(hid_t dataset, std::vector<hsize_t> shape, hsize_t first, hsize_t rows,
                   const std::function<herr_t(hid_t, hid_t)>& transfer) {
  std::vector<hsize_t> start(shape.size());
  start[0] = first;
  shape[0] = rows;
  const Handle memory(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr), H5Sclose);
  const Handle file(H5Dget_space(dataset), H5Sclose);
  return H5Sselect_hyperslab(file, H5S_SELECT_SET, start.data(), nullptr, shape.data(), nullptr) >= 0 &&
         transfer(memory, file) >= 0;
}

}  // namespace

void skip_cleanup_at_exit() { H5dont_atexit(); }

struct Writer::Dataset {
  Dataset(hid_t id, Type element, std::vector<hsize_t> extents)
      : handle(id, H5Dclose), type(element), shape(std::move(extents)) {}

  Handle handle;
  Type type;
  std::vector<hsize_t> shape;
};

Writer::Writer(std::filesystem::path target, int format) : temporary_(std::move(target)) {
  const LibraryLock lock;
  const Handle creation(H5Pcreate(H5P_FILE_CREATE), H5Pclose);
  H5Pset_userblock(creation, kHeaderBytes);
  const Handle access(access_without_locks(), H5Pclose);
  H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110);  // has far smaller indices of chunks
  file_ = std::make_unique<Handle>(H5Fcreate(temporary_.path().c_str(), H5F_ACC_TRUNC, creation, access),
                                   H5Fclose);
  if (*file_ < 0) fail_to_write(temporary_.target());
  const Handle text(H5Tcopy(H5T_C_S1), H5Tclose);
  H5Tset_size(text, version().size());
  H5Tset_strpad(text, H5T_STR_NULLPAD);
  if (!write_attribute(*file_, "format", H5T_NATIVE_INT, &format) ||
      !write_attribute(*file_, "version", text, version().data())) {
    fail_to_write(temporary_.target());
  }
}

Writer::~Writer() = default;

void Writer::create(const std::string& name, Type type, const std::vector<std::size_t>& row,
                    bool compressed) {
  const LibraryLock lock;
  std::vector<hsize_t> largest = {H5S_UNLIMITED};
  largest.insert(largest.end(), row.begin(), row.end());
  std::vector<hsize_t> shape = largest;
  shape[0] = 0;
  std::vector<hsize_t> chunk = largest;
  hsize_t room = kChunkElements;
  for (std::size_t axis = chunk.size(); axis-- > 0;) {
    chunk[axis] = std::min(chunk[axis], room);
    room /= chunk[axis];
  }

  const auto rank = static_cast<int>(shape.size());
  const Handle space(H5Screate_simple(rank, shape.data(), largest.data()), H5Sclose);
  const Handle creation(H5Pcreate(H5P_DATASET_CREATE), H5Pclose);
  H5Pset_chunk(creation, rank, chunk.data());
  if (compressed) {
    H5Pset_shuffle(creation);
    H5Pset_deflate(creation, 1);
  }
  H5Pset_fletcher32(creation);
  const Handle groups(H5Pcreate(H5P_LINK_CREATE), H5Pclose);
  H5Pset_create_intermediate_group(groups, 1);
  const hid_t id = H5Dcreate2(*file_, name.c_str(), in_memory(type), space, groups, creation, H5P_DEFAULT);
  if (id < 0) fail_to_write(temporary_.target());
  datasets_[name] = std::make_unique<Dataset>(id, type, std::move(shape));
}

void Writer::grow(const std::string& name, std::size_t rows) {
  const LibraryLock lock;
  Dataset& dataset = *datasets_.at(name);
  if (rows <= dataset.shape[0]) return;
  dataset.shape[0] = rows;
  if (H5Dset_extent(dataset.handle, dataset.shape.data()) < 0) fail_to_write(temporary_.target());
}

void Writer::write(const std::string& name, std::size_t first_row, std::size_t rows, const void* data) {
  if (rows == 0) return;
  const LibraryLock lock;
  grow(name, first_row + rows);
  const Dataset& dataset = *datasets_.at(name);
  const auto put = [&](hid_t memory, hid_t file) {
    return H5Dwrite(dataset.handle, in_memory(dataset.type), memory, file, H5P_DEFAULT, data);
  };
  if (!transfer_rows(dataset.handle, dataset.shape, first_row, rows, put)) fail_to_write(temporary_.target());
}

void Writer::close(const std::string& name) {
  if (!datasets_.at(name)->handle.close()) fail_to_write(temporary_.target());
  datasets_.erase(name);
}

void Writer::commit() {
  for (auto& entry : datasets_) {
    if (!entry.second->handle.close()) fail_to_write(temporary_.target());
  }
  if (!file_->close()) fail_to_write(temporary_.target());
  const std::string header = header_for(temporary_.path());
  OpenFile file = open_file(temporary_.path(), "r+be");
  if (!file || std::fwrite(header.data(), header.size(), 1, file.get()) != 1 || !close_file(file.release())) {
    fail_to_write(temporary_.target());
  }
  temporary_.commit();
}

Reader::Reader(std::filesystem::path file, int newest_format) : path_(std::move(file)) {
  std::string header;
  read_pieces(path_, 0, kHeaderBytes, [&](std::string_view piece) { header += piece; });
  if (header != header_for(path_)) throw DamagedFile(path_, "its checksum does not match");

  const LibraryLock lock;
  const Handle access(access_without_locks(), H5Pclose);
  // Within a process HDF5 joins all openings of a file by one driver, and refuses one whose options differ,
  // as h5py's do. The logging driver, with nothing to log, reads as the default one does and is joined with
  // none.
  H5Pset_fapl_log(access, nullptr, 0, 0);
  file_ = std::make_unique<Handle>(H5Fopen(path_.c_str(), H5F_ACC_RDONLY, access), H5Fclose);
  if (*file_ < 0) throw UnusableFile(path_, "HDF5 cannot open it (" + last_failure() + ")");
  const Handle attribute(H5Aopen(*file_, "format", H5P_DEFAULT), H5Aclose);
  const Handle space(H5Aget_space(attribute), H5Sclose);
  std::int64_t format = 0;
  if (H5Sget_simple_extent_npoints(space) != 1 || H5Aread(attribute, H5T_NATIVE_INT64, &format) < 0) {
    throw UnusableFile(path_, "it has no format");
  }
  require_known_format(path_, format, newest_format);
}

Reader::~Reader() = default;

const Handle& Reader::dataset(const std::string& name) {
  std::unique_ptr<Handle>& handle = datasets_[name];
  if (!handle) handle = std::make_unique<Handle>(H5Dopen2(*file_, name.c_str(), H5P_DEFAULT), H5Dclose);
  return *handle;
}

std::size_t Reader::size(const std::string& name) {
  const LibraryLock lock;
  const Handle space(H5Dget_space(dataset(name)), H5Sclose);
  if (H5Sget_simple_extent_ndims(space) != 1) throw UnusableFile(path_, "it has no list " + name);
  return H5Sget_simple_extent_npoints(space);
}

void Reader::read(const std::string& name, Type type, std::size_t first, std::size_t count, void* data) {
  if (count == 0) return;
  const LibraryLock lock;
  const auto get = [&](hid_t memory, hid_t file) {
    if (H5Dread(dataset(name), in_memory(type), memory, file, H5P_DEFAULT, data) < 0)
      throw UnusableFile(path_, fmt::format("HDF5 cannot read its {} ({})", name, last_failure()));
    return 0;
  };
  if (!transfer_rows(dataset(name), {size(name)}, first, count, get))
    throw UnusableFile(path_, name + " is too short");
}

}  // namespace mdp::internal::hdf5
