#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "core/torus.hpp"
#include "gauge/complex_field.hpp"
#include "gauge/kernels/block_stream.hpp"
#include "gauge/plane.hpp"

// The U(1) Q/R/U sweep in vector instructions, chosen at run time. See U1Sampler for the equations.
namespace mdp::internal::u1 {

/// Where a site's neighbour lies in a row.
struct Shift {
  std::ptrdiff_t plain = 0;
  std::ptrdiff_t wrapped = 0;
  std::vector<std::uint8_t> wraps;  ///< a bit for each site
};

struct Shifts {
  explicit Shifts(const Torus& torus);
  std::array<Shift, kMaxDirections> by_direction;
};

/// What the kernels need to know of the torus and the couplings.
struct Geometry {
  Geometry(const Torus& torus, double beta, double balance);

  [[nodiscard]] const Shift& shift(Direction direction) const { return shifts->by_direction[direction]; }

  int dimensions;
  std::vector<Plane> planes;
  std::shared_ptr<const Shifts> shifts;
  double root_beta;
  double far;   ///< a, which couples R to Q and the far link
  double near;  ///< √β/a, which couples R to its own link
};

/// U from the weight exp Re K†U.
void draw_links(const Geometry& geometry, const ComplexField& sources, BlockStream& stream,
                ComplexField& links);
/// Q, and then the two R, of every plaquette.
void draw_auxiliaries(const Geometry& geometry, const ComplexField& links, BlockStream& stream,
                      ComplexField& auxiliaries);
/// K = βJ.
void sum_sources(const Geometry& geometry, const ComplexField& auxiliaries, ComplexField& sources);
/// Ũ = (I₁/I₀)(|K|) K/|K|.
void average_links(const Geometry& geometry, const ComplexField& sources, ComplexField& effective);

}  // namespace mdp::internal::u1
