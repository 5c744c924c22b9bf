#include "models/strong_coupling/probes.hpp"

#include <fmt/format.h>

#include "core/point.hpp"
#include "core/torus.hpp"
#include "models/measured_observables.hpp"
#include "models/strong_coupling/site_sum.hpp"

namespace mdp::internal::strong_coupling {
namespace {

using Link = exact::SmallLattice::Link;
using Couplings = std::array<double, 3>;

class Prober {
 public:
  explicit Prober(const Parameters& point)
      : point_(point), volume_(exact::SmallLattice(point).volume), colours_(point.group.colours) {}

  [[nodiscard]] double baryon_susceptibility() const {
    if (!point_.group.special) return 0;
    const auto [mean, square] = moments({[](const Link& link) {
      return link.temporal ? Couplings{0, 1, -1} : Couplings{};
    }});
    return (square - mean * mean) / volume_;
  }

  void add_hops(std::map<std::string, double>& found) const {
    for (const bool temporal : {false, true}) {
      const auto density = [&](Couplings couplings) {
        return moments({[&](const Link& link) {
                 return link.temporal == temporal ? couplings : Couplings{};
               }})[0] /
               volume_;
      };
      const std::string kind = temporal ? "temporal" : "spatial";
      found[kind + "_dimers"] = density({1, 0, 0});
      found[kind + "_baryon_hops"] = density({0, 1, 1});
    }
    found["gamma_derivative"] =
        (2 * found["temporal_dimers"] + colours_ * found["temporal_baryon_hops"]) / point_.gamma;
  }

  void add_currents(std::map<std::string, double>& found) const {
    const auto spatial = static_cast<int>(point_.lattice.size()) - 1;
    for (int axis = 0; axis <= spatial; ++axis) {
      const double square = moments({[&](const Link& link) {
        const double sign = link.axis == axis ? parity(link.from) : 0;
        return Couplings{sign, sign * colours_ / 2, sign * colours_ / 2};
      }})[1];
      const double charge = square / (point_.lattice[axis] * point_.lattice[axis]);
      if (axis == spatial) {
        found["temporal_charge_variance"] = charge;
      } else {
        found["helicity_modulus"] += square / volume_ / spatial;
        found["spatial_charge_variance"] += charge / spatial;
      }
    }
    found["charge_variance_ratio"] = found["temporal_charge_variance"] / found["spatial_charge_variance"];
  }

  /// With A the source's sum over a slice, ⟨(A_0 + A_t)²⟩ = 2⟨A_0²⟩ + 2⟨A_0 A_t⟩.
  void add_correlator(const char* name, bool is_staggered, std::map<std::string, double>& found) const {
    const int slices = point_.lattice.back();
    const int area = static_cast<int>(volume_) / slices;
    double contact = 0;
    for (int t = 0; t <= slices / 2; ++t) {
      Probe probe;
      probe.site = [&](int site) {
        return (static_cast<int>(site / area == 0) + static_cast<int>(site / area == t)) *
               (is_staggered ? parity(site) : 1);
      };
      const double square = moments(probe)[1] / area;
      if (t == 0) contact = square / 4;
      found[fmt::format("{}_{}", name, t)] = (is_staggered ? -1 : 1) * (square / 2 - contact);
    }
  }

  void add_baryon_correlator(std::map<std::string, double>& found) const {
    const int area = static_cast<int>(volume_) / point_.lattice.back();
    const double z = sum_with_probe(point_, {}).value;
    for (int head = 0; head < volume_; ++head) {
      bool is_even = true;
      for (int axis = 0, rest = head; axis + 1 < std::ssize(point_.lattice); rest /= point_.lattice[axis++])
        is_even = is_even && rest % 2 == 0;
      if (is_even)
        found[numbered(kBaryonCorrelator, head / area)] +=
            sum_with_probe(point_, {.tail_and_head = std::array{0, head}}).value / z;
    }
  }

  void add_static_baryons(std::map<std::string, double>& found) const {
    const Torus torus(point_.lattice);
    const double z = sum_with_probe(point_, {}).value;
    const auto weight_of = [&](const std::vector<Site>& lines) {
      Probe probe;
      for (const Site line : lines) {
        for (std::size_t site = line.index(); site < torus.volume(); site += torus.lines())
          probe.vacant.insert(static_cast<int>(site));
      }
      return std::pow(point_.gamma, colours_ * static_cast<double>(probe.vacant.size())) *
             sum_with_probe(point_, probe).value / z;
    };
    found[kStaticBaryonWeight] = weight_of({Site{}});
    const LongestAxes along(point_);
    for (int r = 1; r <= along.extent / 2; ++r) {
      for (const int axis : along.axes)
        found[numbered(kStaticPairWeight, r)] +=
            weight_of({Site{}, torus.shifted({}, axis, r)}) / static_cast<double>(along.axes.size());
    }
  }

 private:
  /// The first and second derivatives of Z, over Z.
  [[nodiscard]] std::array<double, 2> moments(const Probe& probe) const {
    const exact::Jet sum = sum_with_probe(point_, probe);
    return {sum.by_source / sum.value, sum.by_source_twice / sum.value};
  }

  [[nodiscard]] int parity(int site) const {
    int sum = 0;
    for (const int extent : point_.lattice) {
      sum += site % extent;
      site /= extent;
    }
    return 1 - 2 * (sum % 2);
  }

  const Parameters& point_;
  double volume_;
  double colours_;
};

}  // namespace

std::map<std::string, double> probed_observables(const Parameters& point) {
  const Prober prober(point);
  std::map<std::string, double> found = {{"baryon_susceptibility", prober.baryon_susceptibility()}};
  if (asks_for(point, kBaryonCorrelator)) prober.add_baryon_correlator(found);
  if (asks_for(point, kNuclearPotential)) prober.add_static_baryons(found);
  if (asks_for(point, "hops")) prober.add_hops(found);
  if (asks_for(point, "helicity") && point.mass == 0) prober.add_currents(found);
  if (asks_for(point, "correlator")) {
    prober.add_correlator("correlator", false, found);
    prober.add_correlator("pion_correlator", true, found);
  }
  std::vector<Formula> formulas;
  add_masses_and_potentials(point, formulas);
  for (const Formula& formula : formulas) {
    if (formula.name.find("_mass") == std::string::npos) found[formula.name] = formula.at(found);
  }
  return found;
}

}  // namespace mdp::internal::strong_coupling
