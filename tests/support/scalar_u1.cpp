#include "support/scalar_u1.hpp"

#include <cmath>
#include <numbers>

namespace mdp::test {

ScalarU1::ScalarU1(const internal::Torus& torus, double beta, double balance, std::uint64_t seed)
    : volume_(torus.volume()),
      dimensions_(torus.dimensions()),
      root_beta_(std::sqrt(beta)),
      balance_(balance),
      links_(volume_ * dimensions_),
      sources_(links_),
      effective_(links_),
      q_(links_.size() * dimensions_),
      r_(q_),
      engine_(seed) {
  torus.for_each_site([&](internal::Site site) {
    for (int mu = 0; mu < dimensions_; ++mu) {
      up_.push_back(torus.neighbour(site, internal::forward(mu)).index());
      down_.push_back(torus.neighbour(site, internal::backward(mu)).index());
    }
  });
}

/// Best and Fisher's method, in its usual form.
double ScalarU1::von_mises(double kappa) {
  if (kappa < 1e-8) return 2 * std::numbers::pi * uniform_(engine_);
  const double r = (1 + std::sqrt(1 + 4 * kappa * kappa)) / (2 * kappa);
  while (true) {
    const double z = std::cos(std::numbers::pi * uniform_(engine_));
    const double f = (1 + r * z) / (r + z);
    const double c = kappa * (r - f);
    const double u = uniform_(engine_);
    if (u < c * (2 - c) || std::log(c / u) + 1 - c >= 0)
      return std::copysign(std::acos(f), uniform_(engine_) - 0.5);
  }
}

void ScalarU1::sweep() {
  for (std::size_t l = 0; l < links_.size(); ++l) {
    links_[l] = std::polar(1.0, std::arg(sources_[l]) + von_mises(std::abs(sources_[l])));
  }
  for (std::size_t x = 0; x < volume_; ++x) {
    for (int mu = 0; mu < dimensions_; ++mu) {
      for (int nu = mu + 1; nu < dimensions_; ++nu) {
        const Complex far_nu = links_[link(up_[link(x, mu)], nu)];
        const Complex far_mu = links_[link(up_[link(x, nu)], mu)];
        q(x, mu, nu) = root_beta_ * (links_[link(x, mu)] * far_nu + links_[link(x, nu)] * far_mu) + noise();
        r(x, mu, nu) = balance_ * q(x, mu, nu) * std::conj(far_nu) +
                       root_beta_ / balance_ * links_[link(x, mu)] + noise();
        r(x, nu, mu) = balance_ * q(x, mu, nu) * std::conj(far_mu) +
                       root_beta_ / balance_ * links_[link(x, nu)] + noise();
      }
    }
  }
  refresh();
}

void ScalarU1::refresh() {
  for (std::size_t x = 0; x < volume_; ++x) {
    for (int mu = 0; mu < dimensions_; ++mu) {
      Complex source = 0;
      for (int nu = 0; nu < dimensions_; ++nu) {
        if (nu == mu) continue;
        const std::size_t below = down_[link(x, nu)];
        source +=
            root_beta_ / balance_ * r(x, mu, nu) + balance_ * std::conj(r(below, nu, mu)) * q(below, nu, mu);
      }
      const double kappa = std::abs(source);
      sources_[link(x, mu)] = source;
      effective_[link(x, mu)] = std::cyl_bessel_i(1, kappa) / std::cyl_bessel_i(0, kappa) / kappa * source;
    }
  }
}

}  // namespace mdp::test
