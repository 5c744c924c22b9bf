#include "gauge/instanton.hpp"

#include <boost/random/normal_distribution.hpp>
#include <numbers>

#include "gauge/colour_matrix.hpp"

namespace mdp::internal {
namespace {

/// The corner of the path's left bank from which the next link is crossed, with v† in that corner's frame.
class Bank {
 public:
  Bank(const Torus& torus, Site start, Stream& stream, MatrixField& links)
      : torus_(torus), links_(links), corner_(start), row_(1, links.colours()) {
    boost::random::normal_distribution<double> normal;
    for (int i = 0; i < links.colours(); ++i) row_(0, i) = {normal(stream), normal(stream)};
    row_.normalize();
  }

  void advance(Direction direction) {
    row_ = ColourMatrix(row_.lazyProduct(step(direction)));
    corner_ = torus_.neighbour(corner_, direction);
  }

  /// Turns the link that leads from the bank across the path.
  void turn(Direction direction, double angle) {
    ColourMatrix link = step(direction);
    const ColourMatrix part = (std::polar(1.0, angle) - 1.0) * row_.lazyProduct(link);
    link += row_.adjoint().lazyProduct(part);
    if (orientation(direction) < 0) link.adjointInPlace();
    matrix_at(links_, torus_.link(corner_, direction)) = link;
  }

 private:
  [[nodiscard]] ColourMatrix step(Direction direction) const {
    ColourMatrix link = matrix_at(links_, torus_.link(corner_, direction));
    if (orientation(direction) < 0) link.adjointInPlace();
    return link;
  }

  const Torus& torus_;
  MatrixField& links_;
  Site corner_;
  ColourMatrix row_;
};

}  // namespace

void add_instanton(const Torus& torus, Stream& stream, MatrixField& links) {
  constexpr Direction kEast = forward(0);
  constexpr Direction kWest = backward(0);
  constexpr Direction kNorth = forward(1);
  constexpr Direction kSouth = backward(1);
  const double each =
      (stream.below(2) == 0 ? 2 : -2) * std::numbers::pi / static_cast<double>(torus.volume());
  double crossed = 0;
  Bank bank(torus, torus.random_site(stream()), stream, links);
  for (int row = 0; row < torus.extent(1); ++row) {
    const bool eastward = row % 2 == 0;
    // Going north into a row, and out of it, a right turn takes the bank round two sides of a plaquette and a
    // left turn round none.
    if (row > 0) bank.turn(kEast, ++crossed * each);
    if (row > 0 && eastward) bank.advance(kNorth);
    for (int x = 1; x < torus.extent(0); ++x) {
      if (eastward || x > 1) bank.advance(eastward ? kEast : kWest);
      bank.turn(eastward ? kSouth : kNorth, ++crossed * each);
    }
    if (!eastward) {
      bank.advance(kWest);
      bank.advance(kNorth);
    }
  }
}

}  // namespace mdp::internal
