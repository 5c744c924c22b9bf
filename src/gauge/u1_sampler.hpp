#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "core/archive.hpp"
#include "core/stream.hpp"
#include "core/torus.hpp"
#include "gauge/complex_field.hpp"
#include "gauge/kernels/bessel_ratio.hpp"
#include "gauge/kernels/u1_kernels.hpp"

namespace mdp::internal {

/// The links of a plaquette in the order of a walk around it: two forward, then two backward.
using PlaquetteLinks = std::array<Link, 4>;
inline constexpr std::array<int, 4> kPlaquetteOrientations = {1, 1, -1, -1};

inline PlaquetteLinks plaquette_links(const Torus& torus, Site corner, int mu, int nu) {
  return {{{corner.index(), mu},
           {torus.neighbour(corner, forward(mu)).index(), nu},
           {torus.neighbour(corner, forward(nu)).index(), mu},
           {corner.index(), nu}}};
}

/// Ũ = ⟨U⟩ under the weight exp Re K†U.
inline Complex effective_link(Complex source) {
  return bessel::ratio_over_argument(squared_modulus(source)) * source;
}

/// ⟨U²⟩ = (I₂/I₀) (K/|K|)² under the same weight.
inline Complex effective_square(Complex source) {
  const double squared = squared_modulus(source);
  return squared > 0 ? (1 - 2 * bessel::ratio_over_argument(squared)) / squared * source * source : 0;
}

/// Pure U(1) gauge theory in the link-free variables Q and R.
///
/// It stores q = √β Q, r = √β R and K = βJ, which makes β = 0 an ordinary point. With unit Gaussian noise η
/// and the balance a,
///
///     q       = √β (U_μ(x) U_ν(x+μ) + U_ν(x) U_μ(x+ν)) + η
///     r_μν(x) = a q U_ν(x+μ)† + (√β/a) U_μ(x) + η
///     K_μ(x)  = Σ_ν (√β/a) r_μν(x) + a r_νμ(x−ν)† q(x−ν)
///
/// A sweep draws every U from exp Re K†U, and then every q and r. Both are heatbaths of the joint weight.
/// Matter that depends on q and r may veto plaquettes between propose() and commit(): given U, each
/// plaquette's proposal is independent of its old value, so the matter's ratio is the whole Metropolis test.
class U1Sampler {
 public:
  enum class Start { kOrdered, kRandom };

  /// `balance` is a; it may be 0 only where β is.
  U1Sampler(const Torus& torus, double beta, double balance, Start start, Stream& seeder);

  static std::size_t bytes_per_site(int dimensions);

  void sweep() {
    propose();
    commit();
  }

  /// Draws U, and from it new q and r beside the old ones.
  void propose();
  /// What the proposal of one plaquette adds to K on its links, in the order of PlaquetteLinks.
  [[nodiscard]] std::array<Complex, 4> proposed_change(const Plane& plane, std::size_t corner) const {
    std::array<Complex, 4> change = contribution(proposal_, plane, corner);
    const std::array<Complex, 4> old = contribution(auxiliaries_, plane, corner);
    for (std::size_t i = 0; i < change.size(); ++i) change[i] -= old[i];
    return change;
  }
  /// Keeps the old q and r of one plaquette.
  void veto(const Plane& plane, std::size_t corner) {
    for (const int part : {plane.q, plane.r_mu, plane.r_nu})
      proposal_.set(part, corner, auxiliaries_.get(part, corner));
  }
  /// Sets K and Ũ of one link ahead of commit(), for the tests of the plaquettes that follow.
  void anticipate(Link link, Complex source, Complex effective) {
    sources_.set(link.axis, link.origin, source);
    effective_.set(link.axis, link.origin, effective);
  }
  /// Exchanges the proposal and the state, so a second call takes the first one back.
  void commit();

  /// After a sweep: proposes the q and r that the same noise would give if each U were multiplied by its
  /// twist. That map keeps the measure and the noise's weight, so it returns the change in Wilson's action,
  /// β Σ ΔRe U_p, as the logarithm of the Metropolis ratio.
  double propose_twist(const ComplexField& twist);

  [[nodiscard]] const std::vector<Plane>& planes() const { return geometry_.planes; }
  /// U as last drawn, K and Ũ, each by axis.
  [[nodiscard]] const ComplexField& links() const { return links_; }
  [[nodiscard]] const ComplexField& sources() const { return sources_; }
  [[nodiscard]] const ComplexField& effective_links() const { return effective_; }
  /// q and r, by the components that planes() names.
  [[nodiscard]] const ComplexField& auxiliaries() const { return auxiliaries_; }

  void archive(const Archive& archive);

 private:
  [[nodiscard]] std::array<Complex, 4> contribution(const ComplexField& field, const Plane& plane,
                                                    std::size_t corner) const {
    const Complex q = geometry_.far * field.get(plane.q, corner);
    const Complex r_mu = field.get(plane.r_mu, corner);
    const Complex r_nu = field.get(plane.r_nu, corner);
    return {geometry_.near * r_mu, std::conj(r_mu) * q, std::conj(r_nu) * q, geometry_.near * r_nu};
  }
  void refresh();

  const Torus& torus_;
  u1::Geometry geometry_;
  BlockStream stream_;
  ComplexField auxiliaries_;
  ComplexField proposal_;
  ComplexField links_;
  ComplexField sources_;
  ComplexField effective_;
};

}  // namespace mdp::internal
