#include "io/configuration_files.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

#include "core/stream.hpp"

namespace mdp::internal {
namespace {

constexpr std::string_view kSweepField = R"("sweep":)";

std::uint64_t sweep_in(const std::string& first_field) {
  return first_field.starts_with(kSweepField) ? std::stoull(first_field.substr(kSweepField.size())) : 1;
}

void read_part(const std::filesystem::path& part, Checksum saved,
               const std::function<void(std::string_view)>& visit) {
  if (saved.bytes == 0) return;
  if (!std::filesystem::exists(part)) throw DamagedFile(part, "it is missing");
  if (read_pieces(part, 0, saved.bytes, visit) != saved)
    throw DamagedFile(part, "its checksum does not match");
}

}  // namespace

std::filesystem::path part_path(const std::filesystem::path& folder, const std::string& task, int chain) {
  return folder / fmt::format("configurations-{:016x}-{}.part", Stream(0, task)(), chain);
}

ConfigurationPart::ConfigurationPart(std::filesystem::path file, Checksum saved)
    : path_(std::move(file)), file_(open_file(path_, "abe")), written_(saved) {
  if (!file_ || ftruncate(fileno(file_.get()), static_cast<off_t>(saved.bytes)) != 0) fail_to_write(path_);
}

void ConfigurationPart::write(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), file_.get()) != text.size()) fail_to_write(path_);
  written_.add(text);
}

void ConfigurationPart::append(std::uint64_t sweep, const Snapshot& snapshot) {
  write(fmt::format("{}{},", kSweepField, sweep));
  write_json_fields(snapshot, [&](std::string_view text) { write(text); });
  write("}\n");
}

Checksum ConfigurationPart::sync() {
  if (std::fflush(file_.get()) != 0 || fsync(fileno(file_.get())) != 0) fail_to_write(path_);
  return written_;
}

void verify_part(const std::filesystem::path& part, Checksum saved) { read_part(part, saved, {}); }

void copy_part(const std::filesystem::path& part, Checksum saved, std::uint64_t dropped,
               std::string_view opening, const std::function<void(std::string_view)>& write) {
  std::string first_field;
  bool is_kept = false;
  read_part(part, saved, [&](std::string_view piece) {
    while (!piece.empty()) {
      const bool is_judged = first_field.ends_with(',');
      const std::string_view text =
          piece.substr(0, std::min(piece.find(is_judged ? '\n' : ','), piece.size() - 1) + 1);
      piece.remove_prefix(text.size());
      if (is_judged) {
        if (is_kept) write(text);
        if (text.ends_with('\n')) first_field.clear();
      } else if ((first_field += text).ends_with(',')) {
        is_kept = sweep_in(first_field) > dropped;
        if (is_kept) write(std::string(opening) + first_field);
      }
    }
  });
}

}  // namespace mdp::internal
