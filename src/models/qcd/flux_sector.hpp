#pragma once

#include <memory>

#include "quarks/gauge_sector.hpp"

namespace mdp::internal::qcd {

std::unique_ptr<GaugeSector> make_flux_sector(const Parameters& point, BaryonLoops& baryons,
                                              Measurements& record);
std::size_t flux_bytes_per_site(const Parameters& point);

}  // namespace mdp::internal::qcd
