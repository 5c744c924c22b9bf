#pragma once

#include <cstdint>
#include <vector>

#include "gauge/hmc/odd_sites.hpp"

namespace mdp::internal::hmc {

/// Conjugate gradients for (shift + D†D) in single precision, which is all that a force needs.
///
/// A vector register holds the colours of one site, so no lanes are shuffled and the bits do not depend on
/// the longest vector that the processor has. For that, D and D† each keep their own matrices.
class SingleSolver {
 public:
  using Floats = std::vector<float, boost::alignment::aligned_allocator<float, sizeof(double) * kBlock>>;

  /// D or D†, by site and direction.
  struct Hops {
    std::vector<std::uint32_t> neighbours;
    Floats matrices;  ///< column after column
  };
  struct Fields {
    std::size_t sites = 0;  ///< of one parity
    int directions = 0;
    Hops to_odd;
    Hops to_even;
    Floats solution;
    Floats residual;
    Floats direction;
    Floats halfway;
  };
  /// Null where a site does not fill a register, or does not fit one.
  struct Kernels {
    void (*pack)(const OddSites& odd, const PackedLinks& hops, Fields& fields) = nullptr;
    int (*iterate)(float shift, double goal, Fields& fields) = nullptr;
  };

  static std::size_t bytes_per_site(int dimensions, std::size_t colours);

  SingleSolver(const OddSites& odd, int colours);

  [[nodiscard]] bool is_available() const { return kernels_.iterate != nullptr; }
  void set_links(const PackedLinks& hops) { kernels_.pack(odd_, hops, fields_); }

  /// Adds the solution for that source, to a squared residual of about `goal`. Returns the iterations.
  int add_solution(double shift, const QuarkField& source, double goal, QuarkField& solution);

 private:
  const OddSites& odd_;
  std::size_t numbers_;  // of a site
  Kernels kernels_;
  Fields fields_;
};

/// In the best instruction set of this processor.
SingleSolver::Kernels single_kernels_for(int colours);

/// The floats of a site, with the zeros that fill its register.
inline constexpr std::size_t kSingleWidth = 8;

}  // namespace mdp::internal::hmc
