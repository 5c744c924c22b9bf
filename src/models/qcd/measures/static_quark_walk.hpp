#pragma once

#include "chain/pass.hpp"
#include "models/qcd/measures/flux_medium.hpp"
#include "quarks/defects/growing_walk.hpp"

namespace mdp::internal::qcd {

/// Wilson loops, or pairs of Polyakov loops. A piece is a plaquette, and a static quark runs around the edge
/// of all pieces. No shape on the way touches itself.
class StaticQuarkWalk final : public GrowingWalk {
 public:
  /// Adds the walks for that word of the key "measure".
  static void add_all(const std::string& word, const Parameters& point, System& system, const Stream& stream,
                      Pass& pass, Measurements& record);

  StaticQuarkWalk(const std::string& word, Screening screening, const Parameters& point, System& system,
                  const Stream& stream, Measurements& record);

 private:
  void lay_out_rectangles(const WilsonSides& sides);
  void lay_out_pairs();
  /// From the rectangle at `stage`, on to the whole plane, whose edge is empty. Returns the stage after each
  /// whole column.
  std::vector<std::size_t> fill_plane(std::size_t stage, int width, int height);

  Change change_at(Site site, int pieces, Stream& stream) const override;

  double colours_;
};

}  // namespace mdp::internal::qcd
