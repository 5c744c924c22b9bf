#include "gauge/determinant/sector_changes.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/point.hpp"
#include "gauge/determinant/felt_mu.hpp"
#include "gauge/determinant/rare_events.hpp"
#include "gauge/hmc/topology.hpp"

namespace mdp::internal {
namespace {

constexpr const char* kTopologyMove = "topology";
constexpr const char* kCentreMove = "centre_sector";

/// Links are smooth enough to have sectors from about these β/N². Instantons need room besides.
bool has_topology(const Parameters& point) {
  const double coupling = point.beta / (point.group.colours * point.group.colours);
  if (!point.group.special) return coupling >= 0.7;
  return coupling >= 0.58 && point.lattice.size() == 4 &&
         *std::min_element(point.lattice.begin(), point.lattice.end()) >= 6;
}

/// The weight of ±1 units of flux of U(N), spread over the largest planes. In two dimensions it gives
/// the quarks a zero mode, in place of one that is taken a third as high as the lowest free one.
double weight_of_flux(const Parameters& point) {
  std::vector<int> extents = point.lattice;
  std::sort(extents.rbegin(), extents.rend());
  const double angle = 2 * std::numbers::pi / (1.0 * extents[0] * extents[1] * point.group.colours);
  const auto volume = static_cast<double>(volume_of(point));
  const double quarks = extents.size() == 2 ? 1 / (1 + 1 / (point.mass * point.mass * volume)) : 1;
  return 2 * quarks * std::exp(-point.beta * volume * angle * angle / 2);
}

/// A lower bound on the action by which quarks disfavour the other elements of the centre: that of straight
/// lines around time. Once μ has filled the highest state of a quark, those of holes are left.
double centre_action(const PointResult& result) {
  const Parameters& point = result.parameters;
  const double time = point.lattice.back();
  const double highest =
      std::asinh(std::hypot(point.mass, std::sqrt(point.lattice.size() - 1)) / point.gamma);
  const double energy = std::max(std::asinh(point.mass / point.gamma), largest_felt_mu(point) - highest);
  return 2 * point.group.colours * static_cast<double>(volume_of(point)) / time *
         std::abs(result.observables.at("polyakov_re").mean.value_or(0)) * std::exp(-time * energy);
}

double weight_of_topology(const PointResult& result) {
  constexpr double kCoveredErrors = 2;
  const Parameters& point = result.parameters;
  if (point.group.special) return 1;
  // However rare light quarks make a zero mode, it keeps its share of their condensate.
  const auto condensate = result.observables.find("condensate");
  const bool is_felt = point.lattice.size() == 2 && condensate != result.observables.end() &&
                       weight_of_flux(point) * condensate_of_zero_mode(point) >
                           kCoveredErrors * condensate->second.error.value_or(INFINITY);
  return is_felt ? 1 : weight_of_flux(point);
}

double weight_of_centre(const PointResult& result) {
  constexpr double kLargestCentreAction = 7;
  // An imaginary μ can make two elements equally likely.
  if (baryon_angle(result.parameters) != 0) return 1;
  // The rungs of an integration have no Polyakov loop.
  return result.observables.contains("polyakov_re") && centre_action(result) <= kLargestCentreAction ? 1 : 0;
}

void count_change(std::vector<int> now, std::vector<int>& before, MoveCount& changes) {
  ++changes.attempts;
  changes.accepted += !before.empty() && now != before ? 1 : 0;
  before = std::move(now);
}

}  // namespace

SectorChanges::SectorChanges(hmc::HybridMonteCarlo& sampler, const Torus& torus,
                             std::function<Complex()> polyakov_loop, const Parameters& point, Stream& stream,
                             Measurements& record)
    : sampler_(sampler),
      torus_(torus),
      polyakov_loop_(std::move(polyakov_loop)),
      group_(point.group),
      stream_(stream),
      topology_changes_(has_topology(point) ? &record.declare_move(kTopologyMove) : nullptr),
      centre_changes_(group_.special ? &record.declare_move(kCentreMove) : nullptr) {}

std::optional<std::vector<int>> SectorChanges::topology() {
  constexpr int kTrajectoriesPerLook = 8;  // smoothing costs about as much as one
  constexpr double kChargeOfInstanton = 0.9;
  constexpr double kLargestDistance = 0.25;
  if (!group_.special) return hmc::plane_fluxes(torus_, sampler_.links());
  if (stream_.below(kTrajectoriesPerLook) != 0) return std::nullopt;
  const double number = hmc::instanton_number(torus_, sampler_.smoothed_links()) / kChargeOfInstanton;
  // One that hovers between two whole numbers would seem to change all the time.
  if (std::abs(number - std::round(number)) > kLargestDistance) return std::nullopt;
  return std::vector{static_cast<int>(std::lround(number))};
}

void SectorChanges::take(int /*sign*/) {
  if (centre_changes_ != nullptr) {
    const double turns = std::arg(polyakov_loop_()) / (2 * std::numbers::pi) + 1;
    count_change({static_cast<int>(std::lround(turns * group_.colours)) % group_.colours}, centre_,
                 *centre_changes_);
  }
  if (topology_changes_ == nullptr) return;
  if (auto now = topology()) count_change(std::move(*now), topology_, *topology_changes_);
}

void SectorChanges::archive(const Archive& archive) {
  archive.list("topology", topology_);
  archive.list("centre", centre_);
}

std::vector<MoveSector> SectorChanges::sectors() {
  constexpr const char* kRemedy = "Run longer, or take a smaller beta.";
  return {{kTopologyMove,
           "topology_frozen",
           "The topology",
           {"condensate*", "susceptibility", "plaquette*", "polyakov*", "antipolyakov", "pion_*",
            "correlator_*", "isospin_*"},
           kRemedy,
           weight_of_topology},
          {kCentreMove,
           "centre_frozen",
           "The Polyakov loop's element of the centre",
           {"condensate*", "susceptibility", "polyakov_re", "polyakov", "antipolyakov", kImaginaryDensity,
            "isospin_*"},
           kRemedy,
           weight_of_centre}};
}

}  // namespace mdp::internal
