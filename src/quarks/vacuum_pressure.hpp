#pragma once

namespace mdp::internal {

/// ln Z/V of monomers and dimers without baryons, in the Bethe approximation. A lattice full of baryons has
/// N (|μ| + ln γ) exactly, so the two locate the nuclear transition without any sampling.
double vacuum_pressure(int colours, int dimensions, double mass, double gamma);

}  // namespace mdp::internal
