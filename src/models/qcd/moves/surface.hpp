#pragma once

#include <optional>
#include <vector>

#include "models/qcd/system.hpp"

namespace mdp::internal::qcd {

/// The first site of a line around the torus. A move lists its faces from there, as its reverse does.
inline Site first_along(const Torus& torus, Site site, int axis) {
  while (torus.coordinate(site, axis) > 0) site = torus.neighbour(site, backward(axis));
  return site;
}

/// A proposal of new irreps for many plaquettes at once, each with some boxes more or less. Moves complete it
/// with states for the links.
class Surface {
 public:
  struct Face {
    Plaquette plaquette;
    int boxes;
    Irrep before = {};
    Irrep after = {};
  };

  explicit Surface(System& system) : system_(system) {}

  void clear() { faces_.clear(); }
  void add_boxes(const Plaquette& plaquette, int boxes) { faces_.push_back({plaquette, boxes}); }
  [[nodiscard]] const std::vector<Face>& faces() const { return faces_; }

  // Both draw the irreps, and return the ratio that the links' test has to include; 0 if the move has failed.
  /// For a surface in which faces may repeat or cancel.
  double draw_any(Stream& stream);
  /// For a sheet of that Euler number with one box on each face, which the reverse move lists in the same
  /// order. Most fail a first test, on their weight without any other flux or quarks.
  double draw_sheet(int euler_number, bool was_drawn_by_flux, Stream& stream);

  /// Gives the flux the new irreps, or the old ones.
  void apply(bool is_after);
  /// As System::refuse, but each new face has to pay for its links.
  void refuse(double ratio, Stream& stream);

 private:
  /// Of the coefficients together with the choices of rows, and of the dimensions.
  struct Ratios {
    double coefficients = 1;
    double dimensions = 1;
  };

  bool draw_box(Face& face, Ratios& ratios, Stream& stream);
  Ratios draw_each(Stream& stream);
  Ratios draw_in_step(Stream& stream);

  System& system_;
  std::vector<Face> faces_;
};

}  // namespace mdp::internal::qcd
