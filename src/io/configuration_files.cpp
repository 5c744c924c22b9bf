#include "io/configuration_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <span>
#include <stdexcept>
#include <vector>

namespace mdp::internal {
namespace {

constexpr std::size_t kChunk = std::size_t{1} << 16;

/// In pieces, because a large lattice as one string or JSON tree would outweigh its chain.
template <class Number>
void write_list(const std::vector<Number>& numbers, AtomicFile& file) {
  file.write("[");
  for (std::size_t start = 0; start < numbers.size(); start += kChunk) {
    const auto piece = std::span(numbers).subspan(start, std::min(kChunk, numbers.size() - start));
    file.write(fmt::format("{}{}", start > 0 ? "," : "", fmt::join(piece, ",")));
  }
  file.write("]");
}

}  // namespace

void write_configuration(std::size_t point, const Snapshot& snapshot, AtomicFile& file) {
  file.write(fmt::format(R"({{"point":{},"lattice":[{}],"sign":{},"monomers":)", point,
                         fmt::join(snapshot.lattice, ","), snapshot.sign));
  write_list(snapshot.monomers, file);
  file.write(R"(,"dimers":)");
  write_list(snapshot.dimers, file);
  file.write(R"(,"loops":[)");
  for (const Snapshot::Path& loop : snapshot.loops) {
    file.write(
        fmt::format(R"({}{{"start":{},"steps":)", &loop == snapshot.loops.data() ? "" : ",", loop.start));
    write_list(loop.steps, file);
    file.write(fmt::format(R"(,"sign":{}}})", loop.sign));
  }
  file.write("]");
  if (!snapshot.fluxes.empty()) {
    file.write(R"(,"fluxes":)");
    write_list(snapshot.fluxes, file);
  }
  file.write("}\n");
}

std::filesystem::path ConfigurationParts::part(std::size_t point, int chain) const {
  return directory_ / fmt::format("configurations-{}-{}.part", point, chain);
}

void ConfigurationParts::join(std::size_t points, int chains) const {
  std::vector<std::filesystem::path> parts;
  for (std::size_t point = 0; point < points; ++point) {
    for (int chain = 0; chain < chains; ++chain) parts.push_back(part(point, chain));
  }
  AtomicFile joined(directory_ / "configurations.jsonl");
  std::vector<char> buffer(kChunk);
  for (const auto& path : parts) {
    std::ifstream in(path, std::ios::binary);
    while (in.read(buffer.data(), kChunk).gcount() > 0)
      joined.write({buffer.data(), static_cast<std::size_t>(in.gcount())});
    if (!in.eof()) throw std::runtime_error("cannot read " + path.string());
  }
  joined.commit();
  for (const auto& path : parts) std::filesystem::remove(path);
}

}  // namespace mdp::internal
