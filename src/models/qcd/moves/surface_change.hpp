#pragma once

#include <optional>
#include <vector>

#include "models/qcd/system.hpp"

namespace mdp::internal::qcd {

/// The Metropolis test of a change to many plaquettes at once, and to the quarks along its boundary.
///
/// Each box goes to a random row of its plaquette's irrep. The links' invariant vectors are then drawn one
/// after another, each in proportion to the amplitudes of the sites that it completes. As Rosenbluth's method
/// has it, the test is on the product of those draws' sums, for the new states and for the old ones.
class SurfaceChange {
 public:
  explicit SurfaceChange(System& system) : system_(system) {}

  void clear();
  void add_boxes(const Plaquette& plaquette, int boxes) { faces_.push_back({plaquette, boxes}); }
  /// More quarks that leave `site` in that direction.
  void add_quarks(Site site, Direction direction, int quarks) { hops_.push_back({site, direction, quarks}); }
  /// How many would leave so after the change.
  [[nodiscard]] int quarks(Site site, Direction direction) const;

  /// For a closed surface of that Euler number, which was chosen by one of its faces from
  /// PlaquetteChoice::draw. Most fail a first test, on their weight without any other flux or quarks.
  bool try_closed(int euler_number, Stream& stream);
  /// `ratio` is the probability of proposing the reverse, over that of this.
  bool try_bounded(double ratio, Stream& stream);

 private:
  struct Face {
    Plaquette plaquette;
    int boxes;
    Irrep before = {};
    Irrep after = {};
  };
  struct Hop {
    Site site;
    Direction direction;
    int quarks;
  };
  /// Of the coefficients together with the choices of rows, and of the dimensions.
  struct Ratios {
    double coefficients = 1;
    double dimensions = 1;
  };

  Ratios draw_irreps(Stream& stream);
  bool test_links(double ratio, Stream& stream);
  void collect_links();
  void set_irreps(Irrep Face::*which);
  /// ln of Rosenbluth's weight of `links`, whose invariants are drawn if there is a stream. Nothing if the
  /// tensors are too large.
  std::optional<double> weigh(std::vector<LinkUpdate>& links, Stream* stream);
  double weight_with(std::size_t place, Direction direction, LinkState state);

  System& system_;
  std::vector<Face> faces_;
  std::vector<Hop> hops_;
  std::vector<LinkUpdate> old_links_;
  std::vector<LinkUpdate> new_links_;
  // By site of the patch:
  std::vector<ColourFlux::Surroundings> sites_;
  std::vector<unsigned> undecided_;
  std::vector<double> shares_;
};

}  // namespace mdp::internal::qcd
