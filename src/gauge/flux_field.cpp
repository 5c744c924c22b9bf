#include "gauge/flux_field.hpp"

#include <algorithm>
#include <cmath>

namespace mdp::internal {
namespace {

/// ±1 … ±longest, uniformly.
int draw_step(int longest, Stream& stream) {
  const int drawn = stream.below(2 * longest);
  return (1 + drawn / 2) * (1 - 2 * (drawn % 2));
}

}  // namespace

FluxField::FluxField(const Torus& torus, double beta)
    : torus_(torus),
      weights_(beta),
      planes_(planes_in(torus.dimensions())),
      fluxes_(planes_ * torus.volume()) {
  int plane = 0;
  for (int mu = 0; mu < torus.dimensions(); ++mu) {
    for (int nu = mu + 1; nu < torus.dimensions(); ++nu) plane_of_[mu][nu] = plane_of_[nu][mu] = plane++;
  }
}

int FluxField::boundary(Site site, int axis) const {
  int sum = 0;
  for (int other = 0; other < torus_.dimensions(); ++other) {
    if (other == axis) continue;
    const int curl =
        at(site, plane(axis, other)) - at(torus_.neighbour(site, backward(other)), plane(axis, other));
    sum += axis < other ? curl : -curl;
  }
  return sum;
}

bool FluxField::try_changes(std::vector<Change>& changes, Stream& stream) const {
  std::sort(changes.begin(), changes.end());
  double log_ratio = 0;
  for (auto change = changes.begin(); change != changes.end();) {
    const int* const entry = change->first;
    int flux = *entry;
    for (; change != changes.end() && change->first == entry; ++change) flux += change->second;
    if (!weights_.covers(flux)) return false;
    log_ratio += weights_.log_weight(flux) - weights_.log_weight(*entry);
  }
  if (stream.uniform() >= std::exp(log_ratio)) return false;
  for (const auto& [entry, step] : changes) *entry += step;
  return true;
}

void FluxField::update_cubes(Stream& stream, MoveCount& count) {
  constexpr std::array<std::array<int, 3>, 4> kCubes = {{{0, 1, 2}, {0, 1, 3}, {0, 2, 3}, {1, 2, 3}}};
  const int cubes = torus_.dimensions() == 4 ? 4 : torus_.dimensions() - 2;
  if (cubes == 0) return;
  torus_.for_each_site([&](Site corner) {
    for (int i = 0; i < cubes; ++i) count.accepted += update_cube(corner, kCubes[i], stream) ? 1 : 0;
  });
  count.attempts += cubes * torus_.volume();
}

bool FluxField::update_cube(Site corner, const std::array<int, 3>& axes, Stream& stream) {
  const int step = draw_step(weights_.longest_step(), stream);
  std::array<int*, 6> faces{};
  std::array<int, 6> changes{};
  for (std::size_t normal = 0; normal < 3; ++normal) {
    const int face = plane(axes[(normal + 1) % 3], axes[(normal + 2) % 3]);
    faces[2 * normal] = &at(corner, face);
    faces[2 * normal + 1] = &at(torus_.neighbour(corner, forward(axes[normal])), face);
    // The middle axis is the normal of the one plane that is stored against the cyclic order.
    changes[2 * normal] = normal == 1 ? -step : step;
    changes[2 * normal + 1] = -changes[2 * normal];
  }
  double threshold = stream.uniform();
  double weight = 1;
  for (std::size_t i = 0; i < faces.size(); ++i) {
    threshold *= weights_.weight(*faces[i]);
    weight *= weights_.weight(*faces[i] + changes[i]);
  }
  if (weight <= threshold) return false;
  for (std::size_t i = 0; i < faces.size(); ++i) *faces[i] += changes[i];
  return true;
}

void FluxField::update_planes(Stream& stream, MoveCount& count) {
  for (int mu = 0; mu < torus_.dimensions(); ++mu) {
    for (int nu = mu + 1; nu < torus_.dimensions(); ++nu) {
      torus_.for_each_site([&](Site origin) {
        if (!torus_.wraps(origin, backward(mu)) || !torus_.wraps(origin, backward(nu))) return;
        ++count.attempts;
        count.accepted += update_plane(origin, mu, nu, stream) ? 1 : 0;
      });
    }
  }
}

bool FluxField::update_plane(Site origin, int mu, int nu, Stream& stream) {
  const auto for_each_flux = [&](const auto& visit) {
    for (int j = 0; j < torus_.extent(nu); ++j) {
      const std::size_t row = origin.index() + j * torus_.stride(nu);
      for (int i = 0; i < torus_.extent(mu); ++i)
        visit(fluxes_[(row + i * torus_.stride(mu)) * planes_ + plane(mu, nu)]);
    }
  };
  const double area = static_cast<double>(torus_.extent(mu)) * torus_.extent(nu);
  const int step =
      draw_step(std::max(static_cast<int>(2 * weights_.longest_step() / std::sqrt(area)), 1), stream);
  double change = 0;
  for_each_flux([&](int flux) { change += weights_.log_weight(flux + step) - weights_.log_weight(flux); });
  if (stream.uniform() >= std::exp(change)) return false;
  for_each_flux([&](int& flux) { flux += step; });
  return true;
}

}  // namespace mdp::internal
