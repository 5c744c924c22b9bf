#include "models/qed/flux/flux_field.hpp"

#include <algorithm>
#include <cmath>

#include "models/qed/flux/geometric_gap.hpp"

namespace mdp::internal::qed {
namespace {

// A plane that a lattice without flux accepts less often than this is tried once in that many calls. No run
// is long enough to gain from more, and at small β the planes would take as long as all other moves.
constexpr double kHopelessPlane = 1e-15;
constexpr int kCallsPerHopelessPlane = 64;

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
  for (int i = 0; i < cubes_in(torus.dimensions()); ++i) {
    const auto [a, b, c] = kCubes[i];
    faces_of_cube_[i] = 1U << plane_of_[a][b] | 1U << plane_of_[a][c] | 1U << plane_of_[b][c];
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
  const int cubes = cubes_in(torus_.dimensions());
  if (cubes == 0) return;
  const std::size_t volume = torus_.volume();
  marked_cubes_.assign(volume, 0);
  for (std::size_t index = 0; index < volume; ++index) {
    if (planes_with_flux(index) != 0) mark_cubes_beside(torus_.site(index));
  }

  const double most_accepted = std::pow(weights_.weight(1), 6);
  std::int64_t gap = geometric_gap(most_accepted, stream);
  for (std::size_t index = 0; index < volume; ++index) {
    if (marked_cubes_[index] == 0 && gap >= cubes) {
      gap -= cubes;
      continue;
    }
    const Site corner = torus_.site(index);
    for (int i = 0; i < cubes; ++i) {
      double largest = 1;
      if (((marked_cubes_[index] >> i) & 1) == 0) {
        if (gap-- > 0) continue;
        gap = geometric_gap(most_accepted, stream);
        largest = most_accepted;
      }
      if (!update_cube(corner, kCubes[i], largest * stream.uniform(), stream)) continue;
      ++count.accepted;
      mark_cubes_beside(corner);
      for (const int axis : kCubes[i]) mark_cubes_beside(torus_.neighbour(corner, forward(axis)));
    }
  }
  count.attempts += cubes * volume;
}

/// Marks the cubes that have one of this corner's fluxes on a face.
void FluxField::mark_cubes_beside(Site corner) {
  const unsigned planes = planes_with_flux(corner.index());
  for (int i = 0; i < cubes_in(torus_.dimensions()); ++i) {
    const auto mark = [&](Site site, bool has_flux) {
      marked_cubes_[site.index()] |= static_cast<std::uint8_t>(static_cast<unsigned>(has_flux) << i);
    };
    mark(corner, (planes & faces_of_cube_[i]) != 0);
    for (std::size_t normal = 0; normal < 3; ++normal) {
      const int face = plane(kCubes[i][(normal + 1) % 3], kCubes[i][(normal + 2) % 3]);
      mark(torus_.neighbour(corner, backward(kCubes[i][normal])), ((planes >> face) & 1) != 0);
    }
  }
}

bool FluxField::update_cube(Site corner, const std::array<int, 3>& axes, double uniform, Stream& stream) {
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
  double threshold = uniform;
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
      const double area = static_cast<double>(torus_.extent(mu)) * torus_.extent(nu);
      const bool is_hopeless = area * weights_.log_weight(1) < std::log(kHopelessPlane);
      if (is_hopeless && stream.below(kCallsPerHopelessPlane) != 0) continue;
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

}  // namespace mdp::internal::qed
