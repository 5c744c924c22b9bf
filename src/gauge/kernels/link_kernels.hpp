#pragma once

#include <vector>

#include "core/shared_geometry.hpp"
#include "core/torus.hpp"
#include "gauge/kernels/block_stream.hpp"
#include "gauge/matrix_field.hpp"
#include "gauge/plane.hpp"
#include "gauge/site_lists.hpp"
#include "mdp/parameters.hpp"

// The updates of U(N) and SU(N) links in vector instructions, chosen at run time. With b = β/N they work on
// q = √b Q, r = √b R and K = bJ, which makes β = 0 an ordinary point. With unit Gaussian noise η,
//
//     q       = √b (U_μ(x) U_ν(x+μ) + U_ν(x) U_μ(x+ν)) + η
//     r_μν(x) = q U_ν(x+μ)† + √b U_μ(x) + η
//     K_μ(x)  = Σ_ν √b r_μν(x) + r_νμ(x−ν)† q(x−ν)
namespace mdp::internal::links {

struct Theory {
  Theory(const Torus& lattice, Group gauge_group, double beta)
      : torus(lattice),
        group(gauge_group),
        coupling(beta / group.colours),
        planes(planes_of(torus.dimensions())),
        all(shared_geometry<AllSites>(torus.extents())),
        independent(shared_geometry<IndependentBatches>(torus.extents())) {}

  const Torus& torus;
  Group group;
  double coupling;  ///< b
  std::vector<Plane> planes;
  std::shared_ptr<const AllSites> all;
  std::shared_ptr<const IndependentBatches>
      independent;  ///< within a batch, parallel links share no plaquette
};

struct Kernels {
  /// Every link once, under Wilson's action.
  void (*heatbath)(const Theory& theory, BlockStream& stream, MatrixField& links);
  void (*overrelax)(const Theory& theory, MatrixField& links);
  /// q, with one component for each plane, and then every link under exp √b Σ Re tr q†(UU + UU).
  void (*two_link)(const Theory& theory, BlockStream& stream, MatrixField& q, MatrixField& links);
  /// Draws q and r and keeps their sum K, on which alone the links depend. `plaquettes` has three components,
  /// and holds one plane at a time.
  void (*draw_sources)(const Theory& theory, const MatrixField& links, BlockStream& stream,
                       MatrixField& plaquettes, MatrixField& sources);
  /// Every link under exp Re tr K†U.
  void (*draw_links)(const Theory& theory, const MatrixField& sources, BlockStream& stream,
                     MatrixField& links);
};

/// In the best instruction set of this processor.
Kernels kernels_for(int colours);

}  // namespace mdp::internal::links
