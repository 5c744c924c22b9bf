#include "quarks/mesons/separation_weight.hpp"

#include <algorithm>
#include <cmath>

#include "core/shared_geometry.hpp"

namespace mdp::internal {
namespace {

constexpr double kReachPerMeanDistance = 0.8;  // the merit is flat from 0.6 to 1
constexpr double kMemory = 0.98;  // of one tuning, so that the starting configuration is forgotten

}  // namespace

SeparationWeight::Geometry::Geometry(const Torus& torus, int steps_per_shell) : shell_of(torus.volume()) {
  double sites = 0;
  double shells = 0;
  torus.for_each_site([&](Site site) {
    const int distance = distance_of(torus, site);
    if ((distance + 1) % steps_per_shell != 0) return;
    const auto shell = static_cast<std::size_t>(std::min(distance / steps_per_shell, kLastShell));
    shell_of[site.index()] = static_cast<std::uint8_t>(shell);
    if (shell >= sites_in_shell.size()) sites_in_shell.resize(shell + 1);
    sites_in_shell[shell] += 1;
    sites += 1;
    shells += static_cast<double>(shell);
  });
  mean_shell = shells / sites;
}

SeparationWeight::SeparationWeight(const Torus& torus, Sites sites)
    : geometry_(sites == Sites::kAll ? shared_geometry<GeometryOfAllSites>(torus.extents())
                                     : shared_geometry<Geometry>(torus.extents())) {
  // Until a worm has been seen, assume the broken phase, where all displacements are equally likely.
  observe(1, geometry_->mean_shell);
  tune();
}

void SeparationWeight::tune() {
  // In a phase that holds no mesons the sums only decay.
  if (seen_weight_ < 1e-100) return;

  set_reach(static_cast<int>(std::lround(kReachPerMeanDistance * seen_shells_ / seen_weight_)));
  seen_weight_ *= kMemory;
  seen_shells_ *= kMemory;
}

void SeparationWeight::set_reach(int reach) {
  const std::vector<double>& sites_in_shell = geometry_->sites_in_shell;
  reach_ = std::clamp(reach, 0, static_cast<int>(sites_in_shell.size()) - 1);
  shells_.assign(sites_in_shell.size(), Shell{});
  // f never grows outwards, so a move inwards is always accepted.
  for (std::size_t s = 0; s + 1 < shells_.size(); ++s) {
    const bool within_reach = s < static_cast<std::size_t>(reach_);
    const double ratio = within_reach ? std::min(1.0, sites_in_shell[s] / sites_in_shell[s + 1]) : 1.0;
    shells_[s].outward = 0x1p32 * ratio;
    shells_[s + 1].weight = shells_[s].weight / ratio;
  }
}

void SeparationWeight::archive(const Archive& archive) {
  archive.value("reach", reach_);
  archive.value("seen_weight", seen_weight_);
  archive.value("seen_shells", seen_shells_);
  archive.require(seen_weight_ >= 0 && seen_shells_ >= 0 && seen_shells_ <= 2 * kLastShell * seen_weight_,
                  "a separation within its shells");
  set_reach(reach_);
}

}  // namespace mdp::internal
