#include "gauge/hmc/single_solver.hpp"

#include <algorithm>

namespace mdp::internal::hmc {

std::size_t SingleSolver::bytes_per_site(int dimensions, std::size_t colours) {
  if (single_kernels_for(static_cast<int>(colours)).iterate == nullptr) return 0;
  return sizeof(float) * (2 * (2 * colours * colours + 1) * dimensions + 2 * kSingleWidth);
}

SingleSolver::SingleSolver(const OddSites& odd, int colours)
    : odd_(odd), numbers_(2 * static_cast<std::size_t>(colours)) {
  // On fewer sites a solve ends, exactly, after so few steps that copying the links would not pay.
  if (odd.sites.size() >= kBlock) kernels_ = single_kernels_for(colours);
  if (!is_available()) return;
  const std::size_t sites = fields_.sites = odd.sites.size();
  const std::size_t directions = fields_.directions = odd.directions;
  for (Hops* hops : {&fields_.to_odd, &fields_.to_even}) {
    hops->neighbours.resize(sites * directions);
    // The last column is loaded with what follows it.
    hops->matrices.resize(sites * directions * numbers_ * colours + kSingleWidth);
  }
  for (std::size_t place = 0; place < sites; ++place) {
    for (Direction direction = 0; direction < odd.directions; ++direction) {
      const std::uint32_t even = odd.neighbours[odd.entry(place, direction)];
      fields_.to_odd.neighbours[place * directions + direction] = even;
      fields_.to_even.neighbours[even * directions + direction] = static_cast<std::uint32_t>(place);
    }
  }
  for (Floats* field : {&fields_.solution, &fields_.residual, &fields_.direction, &fields_.halfway})
    field->resize(sites * kSingleWidth);
}

int SingleSolver::add_solution(double shift, const QuarkField& source, double goal, QuarkField& solution) {
  for (std::size_t site = 0; site < fields_.sites; ++site) {
    for (std::size_t i = 0; i < numbers_; ++i)
      fields_.residual[site * kSingleWidth + i] = static_cast<float>(source[site * numbers_ + i]);
  }
  std::fill(fields_.solution.begin(), fields_.solution.end(), 0.0F);
  const int iterations = kernels_.iterate(static_cast<float>(shift), goal, fields_);
  for (std::size_t site = 0; site < fields_.sites; ++site) {
    for (std::size_t i = 0; i < numbers_; ++i)
      solution[site * numbers_ + i] += fields_.solution[site * kSingleWidth + i];
  }
  return iterations;
}

}  // namespace mdp::internal::hmc
