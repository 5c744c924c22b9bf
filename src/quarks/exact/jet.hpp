#pragma once

namespace mdp::internal::exact {

/// A weight together with the derivatives that give the observables. Products follow Leibniz's rule, so one
/// sum yields them all without a finite difference.
struct Jet {
  double value = 0;
  double by_source = 0;  ///< ∂/∂(2m), unless a Probe takes its place
  double by_source_twice = 0;
  double by_mu = 0;
  double loop_sites = 0;  ///< the derivative by a source for sites on loops

  Jet& operator+=(const Jet& other) {
    value += other.value;
    by_source += other.by_source;
    by_source_twice += other.by_source_twice;
    by_mu += other.by_mu;
    loop_sites += other.loop_sites;
    return *this;
  }

  friend Jet operator*(const Jet& a, const Jet& b) {
    return {a.value * b.value, a.by_source * b.value + a.value * b.by_source,
            a.by_source_twice * b.value + 2 * a.by_source * b.by_source + a.value * b.by_source_twice,
            a.by_mu * b.value + a.value * b.by_mu, a.loop_sites * b.value + a.value * b.loop_sites};
  }

  friend Jet operator*(double factor, const Jet& a) {
    return {factor * a.value, factor * a.by_source, factor * a.by_source_twice, factor * a.by_mu,
            factor * a.loop_sites};
  }

  friend bool operator==(const Jet&, const Jet&) = default;
};

}  // namespace mdp::internal::exact
