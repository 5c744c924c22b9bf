#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "models/qcd/moves/surface.hpp"

namespace mdp::internal::qcd {

/// The Metropolis test of a change to many plaquettes at once, and to the quarks along its boundary.
///
/// After the Surface has drawn its irreps, the links' invariant vectors are drawn one after
/// another, each in proportion to the amplitudes of the sites that it completes. As Rosenbluth's method
/// has it, the test is on the product of those draws' sums, for the new states and for the old ones.
class SurfaceChange {
 public:
  explicit SurfaceChange(System& system) : system_(system), surface_(system) {}

  void clear();
  void add_boxes(const Plaquette& plaquette, int boxes) { surface_.add_boxes(plaquette, boxes); }
  /// More quarks that leave `site` in that direction.
  void add_quarks(Site site, Direction direction, int quarks) { hops_.push_back({site, direction, quarks}); }
  /// How many would leave so after the change.
  [[nodiscard]] int quarks(Site site, Direction direction) const;

  /// For a closed surface of that Euler number, which was chosen by one of its faces from
  /// PlaquetteChoice::draw, or else blindly.
  bool try_closed(int euler_number, Stream& stream, bool was_drawn_by_flux = true);
  /// ratio_for(faces) is the probability of proposing the reverse over that of this, once the irreps are
  /// drawn.
  template <class RatioFor>
  bool try_bounded(const RatioFor& ratio_for, Stream& stream) {
    const double coefficients = surface_.draw_any(stream);
    const double ratio = coefficients > 0 ? ratio_for(surface_.faces()) * coefficients : 0;
    return ratio > 0 && test_links(ratio, stream);
  }

  /// Where a change would lead. The ratio is that of its test.
  struct Prospect {
    double ratio = 0;
    bool flips_sign = false;
  };
  /// Draws the change without making it, if is_wanted(face) holds for all its faces.
  template <class IsWanted>
  Prospect look_at(const IsWanted& is_wanted, Stream& stream) {
    const double coefficients = surface_.draw_any(stream);
    return coefficients > 0 && std::ranges::all_of(surface_.faces(), is_wanted)
               ? look_at_links(coefficients, stream)
               : Prospect();
  }

 private:
  struct Hop {
    Site site;
    Direction direction;
    int quarks;
  };

  bool test_links(double ratio, Stream& stream);
  Prospect look_at_links(double ratio, Stream& stream);
  /// Draws new_links_, and returns their weight over that of the old ones. Nothing if the tensors are too
  /// large.
  std::optional<double> draw_links(Stream& stream);
  void collect_links();
  /// ln of Rosenbluth's weight of `links`, whose invariants are drawn if there is a stream. Nothing if the
  /// tensors are too large.
  std::optional<double> weigh(std::vector<LinkUpdate>& links, Stream* stream);
  double weight_with(std::size_t place, Direction direction, LinkState state);

  System& system_;
  Surface surface_;
  std::vector<Hop> hops_;
  std::vector<LinkUpdate> old_links_;
  std::vector<LinkUpdate> new_links_;
  // By site of the patch:
  std::vector<Star> sites_;
  std::vector<unsigned> undecided_;
  std::vector<double> shares_;
};

}  // namespace mdp::internal::qcd
