#include "series/snapshot.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <span>

#include "core/torus.hpp"

namespace mdp::internal {
namespace {

using WorldLines = Configuration::WorldLines;

/// The monomers by site and the hops by link, over all time.
std::pair<std::vector<int>, std::vector<int>> count_events(const std::vector<int>& lattice,
                                                           const WorldLines& lines) {
  const Torus space(lattice);
  std::vector<int> monomers(space.volume());
  std::vector<int> dimers(space.volume() * lattice.size());
  for (const WorldLines::Event& flip : lines.flips) ++monomers[flip.site];
  for (const WorldLines::Event& hop : lines.hops) {
    const Link link = space.link(space.site(hop.site),
                                 hop.change > 0 ? forward(hop.change - 1) : backward(-hop.change - 1));
    ++dimers[link.origin * lattice.size() + link.axis];
  }
  return {std::move(monomers), std::move(dimers)};
}

void write_events(const char* name, const std::vector<WorldLines::Event>& events, bool with_mesons,
                  const std::function<void(std::string_view)>& write) {
  write(fmt::format(R"(,"{}":[)", name));
  for (const WorldLines::Event& event : events)
    write(fmt::format("{}[{},{},{}{}]", &event == events.data() ? "" : ",", event.site, event.change,
                      event.time, with_mesons ? fmt::format(",{}", event.meson) : ""));
  write("]");
}

}  // namespace

void write_json_fields(const Configuration& snapshot, const std::function<void(std::string_view)>& write) {
  const auto write_list = [&](std::string_view opening, const auto& numbers) {
    constexpr std::size_t kPiece = std::size_t{1} << 16;
    write(opening);
    write("[");
    for (std::size_t start = 0; start < numbers.size(); start += kPiece) {
      const auto piece = std::span(numbers).subspan(start, std::min(kPiece, numbers.size() - start));
      write(fmt::format("{}{}", start > 0 ? "," : "", fmt::join(piece, ",")));
    }
    write("]");
  };
  write_list(R"("lattice":)", snapshot.lattice);
  if (const auto& lines = snapshot.world_lines) {
    const auto [monomers, dimers] = count_events(snapshot.lattice, *lines);
    const bool has_flavours = !lines->occupations.empty();
    write_list(fmt::format(R"(,"sign":{},"monomers":)", snapshot.sign), monomers);
    write_list(R"(,"dimers":)", dimers);
    write_list(fmt::format(R"(,"loops":[],"duration":{},"levels":)", lines->duration), lines->levels);
    write_list(R"(,"baryons":)", lines->baryons);
    if (has_flavours) write_list(R"(,"occupations":)", lines->occupations);
    write_events("hops", lines->hops, has_flavours, write);
    return write_events("flips", lines->flips, has_flavours, write);
  }
  write_list(fmt::format(R"(,"sign":{},"monomers":)", snapshot.sign), snapshot.monomers);
  write_list(R"(,"dimers":)", snapshot.dimers);
  write_list(R"(,"currents":)", snapshot.currents);
  write(R"(,"loops":[)");
  for (const Snapshot::Path& loop : snapshot.loops) {
    write_list(
        fmt::format(R"({}{{"start":{},"steps":)", &loop == snapshot.loops.data() ? "" : ",", loop.start),
        loop.steps);
    if (!snapshot.flavours.empty()) write(fmt::format(R"(,"flavour":{})", loop.flavour));
    write(fmt::format(R"(,"sign":{}}})", loop.sign));
  }
  write("]");
  for (const Snapshot::Mesons& own : snapshot.flavours) {
    write_list(&own == snapshot.flavours.data() ? R"(,"flavours":[{"monomers":)" : R"(,{"monomers":)",
               own.monomers);
    write_list(R"(,"dimers":)", own.dimers);
    write(&own == &snapshot.flavours.back() ? "}]" : "}");
  }
  if (!snapshot.fluxes.empty()) write_list(R"(,"fluxes":)", snapshot.fluxes);
  if (!snapshot.q.empty()) write_list(R"(,"q":)", snapshot.q);
  if (!snapshot.r.empty()) write_list(R"(,"r":)", snapshot.r);
  if (!snapshot.colour_flux) return;
  for (const auto& [name, rows] :
       {std::pair{"irreps", &snapshot.colour_flux->irreps}, {"frozen_links", &snapshot.colour_flux->links}}) {
    write(fmt::format(R"(,"{}":[)", name));
    for (const Snapshot::Row& row : *rows)
      write(
          fmt::format("{}[{},{}]", &row == rows->data() ? "" : ",", row.index, fmt::join(row.numbers, ",")));
    write("]");
  }
}

}  // namespace mdp::internal
