#include "models/link_census.hpp"

#include <cstdint>
#include <cstdlib>

#include "models/model.hpp"

namespace mdp::internal {

LinkCensus::LinkCensus(const Covering& covering, const Parameters& parameters, Measurements& record)
    : covering_(covering), gamma_(parameters.gamma) {
  if (asks_for(parameters, "hops")) {
    const double hop = 1 / static_cast<double>(covering.torus().volume());
    const double baryon_hop = parameters.group.special ? hop : 0;
    hops_ = {&record.declare("spatial_dimers", Weighting::kSigned, hop),
             &record.declare("temporal_dimers", Weighting::kSigned, hop),
             &record.declare("spatial_baryon_hops", Weighting::kSigned, baryon_hop),
             &record.declare("temporal_baryon_hops", Weighting::kSigned, baryon_hop),
             &record.declare("gamma_derivative", Weighting::kSigned, hop / gamma_)};
  }
  if (asks_for(parameters, "helicity") && parameters.mass == 0)
    helicity_ = &record.declare("helicity_modulus", Weighting::kSigned);
}

void LinkCensus::take(int sign) {
  if (hops_[0] == nullptr && helicity_ == nullptr) return;
  const Torus& torus = covering_.torus();
  const int colours = covering_.colours();
  std::array<std::int64_t, 4> counts{};  // in the order of the names
  // Quarks cross each link 2k + N|b| times, and without monomers 2N times at each site. With the sublattice's
  // sign that is twice a conserved current.
  std::array<std::int64_t, kMaxDimensions> currents{};
  torus.for_each_site([&](Site site) {
    int parity = 0;
    for (int axis = 0; axis < torus.dimensions(); ++axis) parity += torus.coordinate(site, axis);
    for (int axis = 0; axis < torus.dimensions(); ++axis) {
      const int dimers = covering_.dimers(Link{site.index(), axis});
      const int baryons = std::abs(covering_.current({site.index(), axis}));
      const std::size_t temporal = axis == torus.time_axis() ? 1 : 0;
      counts[temporal] += dimers;
      counts[2 + temporal] += baryons;
      currents[axis] += (1 - 2 * (parity % 2)) * (2 * dimers + colours * baryons);
    }
  });

  const double share = sign / static_cast<double>(torus.volume());
  if (hops_[0] != nullptr) {
    for (std::size_t i = 0; i < counts.size(); ++i)
      hops_[i]->add(share * static_cast<double>(counts[i]), sign);
    hops_.back()->add(share * static_cast<double>(2 * counts[1] + colours * counts[3]) / gamma_, sign);
  }
  if (helicity_ == nullptr) return;
  double squares = 0;
  for (int axis = 0; axis < torus.time_axis(); ++axis)
    squares += static_cast<double>(currents[axis] * currents[axis]) / 4;
  helicity_->add(share * squares / torus.time_axis(), sign);
}

}  // namespace mdp::internal
