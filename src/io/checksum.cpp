#include "io/checksum.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <cerrno>
#include <system_error>
#include <vector>

#include "io/atomic_file.hpp"

namespace mdp::internal {

UnusableFile::UnusableFile(const std::filesystem::path& file, std::string_view cause)
    : InputError(
          fmt::format("{} cannot be used: {}. Its checksum is right, so keep it", file.string(), cause)) {}

DamagedFile::DamagedFile(const std::filesystem::path& file, std::string_view cause)
    : UnusableFile(fmt::format("{} is damaged: {}. {}", file.string(), cause,
                               file.extension() == ".h5"
                                   ? "Restore it, or delete it to run its chains again"
                                   : "Restore it, or choose another directory with -o")) {}

void require_known_format(const std::filesystem::path& file, std::int64_t format, int newest) {
  if (format <= newest) return;
  throw InputError(fmt::format("{} has format {}, and this version reads up to {}; use a newer mdpworm",
                               file.string(), format, newest));
}

void Checksum::add(std::string_view more) {
  if (more.empty()) return;  // zlib takes a null pointer as a request to start again
  bytes += more.size();
  crc = static_cast<std::uint32_t>(crc32_z(crc, reinterpret_cast<const Bytef*>(more.data()), more.size()));
}

Checksum read_pieces(const std::filesystem::path& file, std::uint64_t start, std::uint64_t most,
                     const std::function<void(std::string_view)>& visit) {
  const auto fail = [&] {
    const int cause = errno;
    throw std::system_error(cause, std::generic_category(), "cannot read " + file.string());
  };
  const OpenFile in = open_file(file, "rbe");
  if (!in || fseeko(in.get(), static_cast<off_t>(start), SEEK_SET) != 0) fail();
  Checksum sum;
  std::vector<char> buffer(std::size_t{1} << 16);
  while (const std::size_t count = std::fread(
             buffer.data(), 1, std::min<std::uint64_t>(buffer.size(), most - sum.bytes), in.get())) {
    sum.add({buffer.data(), count});
    if (visit) visit({buffer.data(), count});
  }
  if (std::ferror(in.get()) != 0) fail();
  return sum;
}

}  // namespace mdp::internal
