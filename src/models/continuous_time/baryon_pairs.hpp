#pragma once

#include <cmath>
#include <vector>

#include "chain/measure.hpp"
#include "core/measured_sizes.hpp"
#include "models/continuous_time/line_cells.hpp"
#include "series/formula.hpp"

namespace mdp::internal::continuous_time {

/// The share of the pairs of sites at each distance that both hold a baryon or an antibaryon. All baryons are
/// static here, so such shares are the ratios Z₁/Z₀ and Z₂/Z₀, times their fugacities.
class BaryonPairs final : public Measure {
 public:
  static std::string name(int distance) { return numbered("baryon_pair_fraction", distance); }

  BaryonPairs(const LineCells& lines, const Parameters& point, Measurements& record)
      : lines_(lines), along_(point), unit_(1 / static_cast<double>(volume_of(point) * along_.axes.size())) {
    for (int distance = 1; distance <= along_.extent / 2; ++distance) {
      pairs_.push_back(&record.declare(name(distance), Weighting::kSigned));
      pairs_.back()->raise_quantum(unit_);
    }
  }

  void take(int sign) override {
    const Torus& space = lines_.space();
    std::vector<double> counts(pairs_.size());
    space.for_each_site([&](Site site) {
      if (lines_.baryon(site) == 0) return;
      for (const int axis : along_.axes) {
        Site other = site;
        for (double& count : counts)
          count += lines_.baryon(other = space.neighbour(other, forward(axis))) != 0 ? 1 : 0;
      }
    });
    for (std::size_t i = 0; i < pairs_.size(); ++i) pairs_[i]->add(sign * unit_ * counts[i], sign);
  }

  static void add_energies(const Parameters& point, std::vector<Formula>& formulas) {
    const double temperature = point.temperature;
    const double exponent = point.group.colours * std::abs(point.mu) / temperature;
    const double log_fugacities = exponent + std::log1p(std::exp(-2 * exponent));
    formulas.push_back({"static_baryon_energy", {"loop_fraction"}, [=](std::span<const double> share) {
                          return temperature * (log_fugacities - std::log(share[0]));
                        }});
    for (int distance = 1; distance <= LongestAxes(point).extent / 2; ++distance) {
      formulas.push_back({numbered(kNuclearPotential, distance),
                          {name(distance), "loop_fraction"},
                          [=](std::span<const double> shares) {
                            return temperature * (2 * std::log(shares[1]) - std::log(shares[0]));
                          }});
    }
  }

  /// A Check. A logarithm of a few rare events has no error to speak of.
  static void check_seen(PointResult& result) {
    Diagnostic unseen{
        "few_visits",
        {},
        R"(Static baryons, or pairs of them, were too rare for their energies. Sample multicanonically, or run longer.)"};
    const auto is_rare = [&](const std::string& share) {
      const Estimate& own = result.observables.at(share);
      return !own.error || own.is_bound || *own.mean < 5 * *own.error;
    };
    if (is_rare("loop_fraction")) unseen.observables.emplace_back("static_baryon_energy");
    for (int distance = 1; distance <= LongestAxes(result.parameters).extent / 2; ++distance) {
      if (is_rare(name(distance))) unseen.observables.push_back(numbered(kNuclearPotential, distance));
    }
    if (!unseen.observables.empty()) result.diagnostics.push_back(std::move(unseen));
  }

 private:
  const LineCells& lines_;
  LongestAxes along_;
  double unit_;
  std::vector<Observable*> pairs_;
};

}  // namespace mdp::internal::continuous_time
