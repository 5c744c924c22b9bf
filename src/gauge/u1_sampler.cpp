#include "gauge/u1_sampler.hpp"

#include <algorithm>
#include <utility>

namespace mdp::internal {

U1Sampler::U1Sampler(const Torus& torus, double beta, double balance, Start start, Stream& seeder)
    : torus_(torus),
      geometry_(torus, beta, balance),
      stream_(seeder),
      auxiliaries_(torus.volume(), auxiliaries_per_site(torus.dimensions())),
      proposal_(auxiliaries_),
      links_(torus.volume(), torus.dimensions()),
      sources_(links_),
      effective_(links_) {
  if (start == Start::kRandom) {
    u1::draw_links(geometry_, sources_, stream_, links_);  // the sources are still zero
  } else {
    for (int axis = 0; axis < torus.dimensions(); ++axis)
      std::fill_n(links_.real(axis), links_.row_length(), 1.0);
  }
  u1::draw_auxiliaries(geometry_, links_, stream_, auxiliaries_);
  refresh();
}

std::size_t U1Sampler::bytes_per_site(int dimensions) {
  return sizeof(Complex) * (2 * (auxiliaries_per_site(dimensions) + 1) + 3 * (dimensions + 1)) + 1;
}

void U1Sampler::propose() {
  u1::draw_links(geometry_, sources_, stream_, links_);
  u1::draw_auxiliaries(geometry_, links_, stream_, proposal_);
}

void U1Sampler::commit() {
  std::swap(auxiliaries_, proposal_);
  refresh();
}

double U1Sampler::propose_twist(const ComplexField& twist) {
  double change = 0;
  for (const Plane& plane : geometry_.planes) {
    torus_.for_each_site([&](Site corner) {
      const std::size_t x = corner.index();
      const PlaquetteLinks around = plaquette_links(torus_, corner, plane.mu, plane.nu);
      std::array<Complex, 4> u;
      std::array<Complex, 4> t;
      for (std::size_t i = 0; i < around.size(); ++i) {
        u[i] = links_.get(around[i]);
        t[i] = twist.get(around[i]);
      }
      // In the frame of the twisted path A, path B turns by the flux.
      const Complex turn = t[3] * t[2] * std::conj(t[0] * t[1]);
      const Complex b_change = u[3] * u[2] * (turn - 1.0);
      change += (std::conj(u[0] * u[1]) * b_change).real();

      const Complex q = auxiliaries_.get(plane.q, x);
      const Complex q_turned = q + geometry_.root_beta * b_change;
      const Complex r_mu = auxiliaries_.get(plane.r_mu, x) + geometry_.far * (q_turned - q) * std::conj(u[1]);
      const Complex r_nu = auxiliaries_.get(plane.r_nu, x) +
                           geometry_.far * (q_turned * std::conj(turn) - q) * std::conj(u[2]);
      proposal_.set(plane.q, x, t[0] * t[1] * q_turned);
      proposal_.set(plane.r_mu, x, t[0] * r_mu);
      proposal_.set(plane.r_nu, x, t[3] * r_nu);
    });
  }
  return geometry_.root_beta * geometry_.root_beta * change;
}

void U1Sampler::refresh() {
  u1::sum_sources(geometry_, auxiliaries_, sources_);
  u1::average_links(geometry_, sources_, effective_);
}

void U1Sampler::archive(const Archive& archive) {
  if (archive.has_streams()) archive.array("streams", std::span(stream_.state));
  archive.array("auxiliaries", auxiliaries_.numbers());
  if (!archive.is_loading()) return;
  const std::span<const double> numbers = auxiliaries_.numbers();
  archive.require(std::all_of(numbers.begin(), numbers.end(), [](double x) { return std::abs(x) < 1e50; }),
                  "finite Q and R");
  refresh();
}

}  // namespace mdp::internal
