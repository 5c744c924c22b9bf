#pragma once

#include <vector>

#include "core/stream.hpp"
#include "core/torus.hpp"
#include "gauge/matrix_field.hpp"
#include "mdp/parameters.hpp"

// The sectors between which molecular dynamics stops passing at weak coupling.
namespace mdp::internal::hmc {

/// The units of flux of det U through the planes of each orientation, as their rounded mean.
std::vector<int> plane_fluxes(const Torus& torus, const MatrixField& links);

/// The instanton number of smooth links in four dimensions, from clovers of plaquettes. It comes out about a
/// tenth short of a whole number.
double instanton_number(const Torus& torus, const MatrixField& links);

/// Multiplies the loops around that axis by exp(2πi · turns), which changes no plaquette.
void turn_loops(const Torus& torus, int axis, double turns, MatrixField& links);

/// Takes the links to another sector, at random, and is as likely to take them back. It changes the flux of
/// U(N) or turns its loops, and turns those of SU(N) by an element of the centre.
void twist(const Torus& torus, Group group, Stream& stream, MatrixField& links);

}  // namespace mdp::internal::hmc
