#include "models/common_keys.hpp"

#include <fmt/format.h>

#include "core/point.hpp"
#include "core/torus.hpp"
#include "models/measured_observables.hpp"

namespace mdp::internal {
namespace {

void read_lattice(const ConfigValue& value, Parameters& point) {
  value.json().get_to(point.lattice);
  std::size_t volume = 1;
  for (const int extent : point.lattice) {
    volume *= extent;
    if (volume > kMaxVolume) value.refuse(fmt::format("at most {} sites", kMaxVolume));
  }
}

Json write_lattice(const Parameters& point) { return point.lattice; }

template <auto Member>
void require_baryons(const ConfigValue& value, const Parameters& point) {
  if (!point.group.special && point.*Member != Parameters().*Member)
    value.refuse(fmt::format(R"("{}" for U(N), which has no baryons)", Parameters().*Member));
}

}  // namespace

PointKey number_key(Key key) {
  const std::string name(key.name);
  return {std::move(key),
          [name](const ConfigValue& value, Parameters& point) { value.json().get_to(point.numbers[name]); },
          [name](const Parameters& point) { return Json(point.numbers.at(name)); }};
}

PointKey group_key(int most_colours, std::string_view meaning) {
  return {{"group", {Values::Kind::kGroup, 1, 1.0 * most_colours}, kRequired, Scan::kList, meaning},
          [](const ConfigValue& value, Parameters& point) {
            const auto name = value.json().get<std::string>();
            point.group = {std::stoi(name.substr(name.find('(') + 1)), name.starts_with('S')};
          },
          [](const Parameters& point) {
            return Json(fmt::format("{}U({})", point.group.special ? "S" : "", point.group.colours));
          }};
}

PointKey lattice_key() {
  return {{"lattice", {Values::Kind::kExtents}, kRequired, Scan::kList, "The torus."},
          read_lattice,
          write_lattice};
}

PointKey even_lattice_key() {
  return {{"lattice",
           {Values::Kind::kEvenExtents},
           kRequired,
           Scan::kList,
           "The torus. Staggered fermions need even extents."},
          [](const ConfigValue& value, Parameters& point) {
            read_lattice(value, point);
            point.antiperiodic = {static_cast<int>(point.lattice.size()) - 1};
          },
          write_lattice};
}

PointKey space_key() {
  return {{"lattice", {Values::Kind::kSpace}, kRequired, Scan::kList, "The torus of space."},
          read_lattice,
          write_lattice};
}

PointKey antiperiodic_key() {
  return member_key(&Parameters::antiperiodic, {"antiperiodic",
                                                {Values::Kind::kAxes},
                                                kNoDefault,
                                                Scan::kNone,
                                                "Where fermions are antiperiodic; by default, in time."})
      .checked_by([](const ConfigValue& value, const Parameters& point) {
        const int last = static_cast<int>(point.lattice.size()) - 1;
        if (!point.antiperiodic.empty() && point.antiperiodic.back() > last)
          value.refuse(fmt::format("axes from 0 to {}", last));
      });
}

PointKey beta_key(std::string_view meaning) {
  return member_key(&Parameters::beta,
                    {"beta", Values::number(0, 1e6), kRequired, Scan::kListOrRange, meaning});
}

PointKey mass_key() {
  return member_key(&Parameters::mass, {"mass", Values::number(0, 1e30), kRequired, Scan::kListOrRange,
                                        "The fermion's mass m."});
}

PointKey mu_key(std::string_view meaning) {
  return member_key(&Parameters::mu, {"mu", Values::number(-1e6, 1e6), "0", Scan::kListOrRange, meaning});
}

PointKey gamma_key() {
  return member_key(&Parameters::gamma, {"gamma", Values::number(1e-3, 1e3), "1", Scan::kListOrRange,
                                         "The anisotropy of the quarks' hops."});
}

PointKey sampling_key() {
  return member_key(&Parameters::sampling,
                    {"sampling", Values::one_of({"direct", "multicanonical"}), R"("direct")", Scan::kList,
                     "Multicanonical chains cross the nuclear transition, and serve every mu."})
      .checked_by(require_baryons<&Parameters::sampling>);
}

PointKey start_key() {
  return member_key(&Parameters::start,
                    {"start", Values::one_of({"empty", "full", "mixed"}), R"("empty")", Scan::kList,
                     "No baryons, a baryon on every site, or each in turn for a point's chains."})
      .checked_by(require_baryons<&Parameters::start>);
}

PointKey flavours_key(std::string_view meaning) {
  return member_key(&Parameters::flavours, {"flavours", Values::whole(1, 2), "1", Scan::kNone, meaning});
}

PointKey mu_isospin_key(double largest) {
  return number_key({kMuIsospin, Values::number(-largest, largest), "0", Scan::kListOrRange,
                     "With two flavours, u has the chemical potential mu plus this, and d has mu less this."})
      .checked_by([](const ConfigValue& value, const Parameters& point) {
        if (mu_isospin(point) != 0 && point.flavours == 1)
          value.refuse(R"(0 for one flavour, which has no isospin; set "flavours": 2)");
      });
}

PointKey mu_imaginary_key() {
  return number_key({kMuImaginary, Values::number(-1e6, 1e6), "0", Scan::kListOrRange,
                     "The imaginary part of the quark's chemical potential; only with mu = 0."})
      .checked_by([](const ConfigValue& value, const Parameters& point) {
        if (mu_imaginary(point) != 0 && point.mu != 0)
          value.refuse(
              R"(0 beside a real "mu", where Z is complex; in Python, baryon_cumulants takes any complex mu)");
        check_measured_words(point);
      });
}

PointKey measure_key(std::vector<std::string_view> words) {
  return member_key(&Parameters::measure, {"measure",
                                           {Values::Kind::kWords, 0, 0, std::move(words)},
                                           "[]",
                                           Scan::kNone,
                                           "Observables that take time."})
      .of_measurements();
}

}  // namespace mdp::internal
