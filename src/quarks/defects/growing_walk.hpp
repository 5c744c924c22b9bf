#pragma once

#include <vector>

#include "core/measured_sizes.hpp"
#include "quarks/defects/defect_walk.hpp"

namespace mdp::internal {

/// A DefectWalk whose stages are fixed shapes, in the plane of time and one axis of space. An edge of their
/// graph adds one piece to a shape, and a step tries a random edge of the present stage in either sense.
class GrowingWalk : public DefectWalk {
 protected:
  /// Of a piece, from a random origin.
  struct Place {
    int x;
    int t;
  };

  struct Change {
    Square square;
    Medium::Corners after;
  };

  GrowingWalk(const std::string& name, const Parameters& point, std::unique_ptr<Medium> medium,
              const BaryonLoops& baryons, const Stream& stream, Measurements& record)
      : DefectWalk(name, std::move(medium), baryons, stream, record), along_(point), stages_(1) {}

  [[nodiscard]] int extent() const { return along_.extent; }
  [[nodiscard]] int axis() const { return axis_; }

  /// Returns the new stage that has one more piece.
  std::size_t grow(std::size_t from, Place place) {
    stages_.emplace_back();
    join(from, stages_.size() - 1, place);
    return stages_.size() - 1;
  }
  void join(std::size_t from, std::size_t to, Place place) {
    stages_[from].edges.push_back({to, place, 1});
    stages_[to].edges.push_back({from, place, -1});
  }
  void measure_at(std::size_t stage, Term term) { stages_[stage].term = term; }
  /// After all of those. The shapes have about that many sites.
  void finish(double sites) { set_stages(stages_.size(), updates_for(sites)); }

 private:
  struct Edge {
    std::size_t to;
    Place place;
    int pieces;
  };
  struct Stage {
    std::vector<Edge> edges;
    Term term;
  };

  /// What adding the piece at `site` (+1), or removing it (−1), does. The reverse is as likely to take the
  /// same square.
  virtual Change change_at(Site site, int pieces, Stream& stream) const = 0;

  static double updates_for(double sites) { return 1 + sites / 8; }

  [[nodiscard]] Site site_of(Place place) const {
    return torus().shifted(torus().shifted(origin_, axis_, place.x), torus().time_axis(), place.t);
  }
  [[nodiscard]] const Edge& any_edge(Stream& stream) const {
    const std::vector<Edge>& edges = stages_[stage()].edges;
    return edges[stream.below(static_cast<int>(edges.size()))];
  }

  void step(Stream& stream) final {
    if (stage() == kClosed) {
      origin_ = torus().random_site(stream());
      axis_ = along_.axes[stream.below(static_cast<int>(along_.axes.size()))];
    }
    const Edge& edge = any_edge(stream);
    const auto [square, after] = change_at(site_of(edge.place), edge.pieces, stream);
    try_stage(edge.to, square, after,
              static_cast<double>(stages_[stage()].edges.size()) /
                  static_cast<double>(stages_[edge.to].edges.size()),
              stream);
  }

  [[nodiscard]] Term term() const final { return stages_[stage()].term; }
  Site front(Stream& stream) const final { return site_of(any_edge(stream).place); }
  [[nodiscard]] double updates() const final {
    return updates_for(static_cast<double>(medium().defects().all().size()));
  }

  LongestAxes along_;
  std::vector<Stage> stages_;
  Site origin_;
  int axis_ = 0;
};

}  // namespace mdp::internal
