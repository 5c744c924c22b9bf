#include "core/torus.hpp"

#include <bit>
#include <stdexcept>
#include <utility>

namespace mdp::internal {

Torus::Torus(std::vector<int> extents)
    : extents_(std::move(extents)), dimensions_(static_cast<int>(extents_.size())) {
  if (dimensions_ < 1 || dimensions_ > kMaxDimensions) throw std::invalid_argument("a torus has 1 to 4 axes");
  int shift = 32;
  for (int axis = 0; axis < dimensions_; ++axis) {
    const auto length = static_cast<std::uint64_t>(extents_[axis]);
    if (extents_[axis] < 2 || volume_ * length > kMaxVolume) {
      throw std::invalid_argument("a torus has extents of 2 or more, and at most 2^28 sites");
    }
    const auto width = static_cast<int>(std::bit_width(length - 1));
    const std::uint64_t step = (std::uint64_t{1} << shift) + volume_;
    mask_[forward(axis)] = mask_[backward(axis)] = ((std::uint64_t{1} << width) - 1) << shift;
    edge_[forward(axis)] = (length - 1) << shift;
    step_[forward(axis)] = step;
    step_[backward(axis)] = -step;
    wrap_[forward(axis)] = -(length * step);
    wrap_[backward(axis)] = length * step;
    shift_[axis] = shift;
    strides_[axis] = volume_;
    shift += width;
    volume_ *= length;
  }
}

Site Torus::site(std::size_t index) const {
  Site site;
  auto rest = static_cast<std::uint32_t>(index);
  for (int axis = 0; axis < dimensions_; ++axis) {
    const auto length = static_cast<std::uint32_t>(extents_[axis]);
    site.bits += (rest % length) * step_[forward(axis)];
    rest /= length;
  }
  return site;
}

}  // namespace mdp::internal
