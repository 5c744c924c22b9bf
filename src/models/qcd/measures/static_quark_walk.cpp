#include "models/qcd/measures/static_quark_walk.hpp"
#include "gauge/couplings.hpp"

namespace mdp::internal::qcd {

namespace {

std::string name_of_walk(const std::string& word, Screening screening) {
  return (screening == Screening::kOverHalf ? "screened_" : "") + word + "_walk";
}

/// Whether either way to take a static quark's colour is under 10⁻⁶ of the other, for every shape.
bool has_one_way(const Parameters& point) {
  const int colours = point.group.colours;
  const double plaquette = std::min(plaquette_coupling(point, true) / (2 * colours * colours), 1.0);
  const double hop = std::max(point.gamma * std::exp(std::abs(point.mu)), 1.0) / (2 * point.mass);
  // No shape has more than a quarter of the extent in plaquettes for each link of its edge.
  return point.beta == 0 || hop < 0.03 * std::pow(plaquette, LongestAxes(point).extent / 4.0);
}

}  // namespace

void StaticQuarkWalk::add_all(const std::string& word, const Parameters& point, System& system,
                              const Stream& stream, Pass& pass, Measurements& record) {
  for (const Screening screening : has_one_way(point)
                                       ? std::vector{Screening::kAny}
                                       : std::vector{Screening::kUpToHalf, Screening::kOverHalf})
    pass.add_move<StaticQuarkWalk>({name_of_walk(word, screening)}, word, screening, point, system, stream,
                                   record);
}

StaticQuarkWalk::StaticQuarkWalk(const std::string& word, Screening screening, const Parameters& point,
                                 System& system, const Stream& stream, Measurements& record)
    : GrowingWalk(name_of_walk(word, screening), point, std::make_unique<FluxMedium>(system, screening),
                  system.baryons, stream, record),
      colours_(point.group.colours) {
  if (screening != Screening::kAny) halve(screening == Screening::kOverHalf);
  if (word == kWilson) {
    lay_out_rectangles(WilsonSides(point));
  } else {
    lay_out_pairs();
  }
}

std::vector<std::size_t> StaticQuarkWalk::fill_plane(std::size_t stage, int width, int height) {
  const int slices = torus().extents().back();
  std::vector<std::size_t> columns;
  for (int x = 0; x < extent(); ++x) {
    for (int t = x < width ? height : 0; t < slices; ++t) {
      if (x + 1 == extent() && t + 1 == slices) {
        join(stage, kClosed, {x, t});
      } else {
        stage = grow(stage, {x, t});
      }
    }
    columns.push_back(stage);
  }
  return columns;
}

/// The first row grows in space, and from each of its lengths further rows grow in time.
void StaticQuarkWalk::lay_out_rectangles(const WilsonSides& sides) {
  std::size_t row = kClosed;
  for (int r = 1; r <= sides.in_space; ++r) {
    std::size_t stage = row = grow(row, {r - 1, 0});
    for (int t = 1; t <= sides.in_time; ++t) {
      for (int x = 0; t > 1 && x < r; ++x) stage = grow(stage, {x, t - 1});
      measure_at(stage, {add_target(wilson_name(r, t)), 1 / colours_});
      // The flux may as well lie outside so large a loop, and heavy quarks would never lead from one to the
      // other.
      if (3 * r * t > extent() * torus().extents().back()) fill_plane(stage, r, t);
    }
  }
  finish(sides.in_space + sides.in_time + 2);
}

/// The two loops part, and meet again across the boundary. So the flux between them goes either way around.
void StaticQuarkWalk::lay_out_pairs() {
  const std::vector<std::size_t> columns = fill_plane(kClosed, 0, 0);
  for (int r = 1; r <= extent() / 2; ++r) {
    const Term term{add_target(numbered(kPolyakovCorrelator, r)),
                    (2 * r == extent() ? 1 : 0.5) / (colours_ * colours_)};
    for (const int width : {r, extent() - r}) measure_at(columns[width - 1], term);
  }
  finish(2 * torus().extents().back());
}

StaticQuarkWalk::Change StaticQuarkWalk::change_at(Site site, int pieces, Stream& /*stream*/) const {
  const Square square(torus(), site, forward(axis()), forward(torus().time_axis()));
  Medium::Corners after = medium().defects_at(square);
  for (std::size_t i = 0; i < 4; ++i) {
    Defect& defect = after[i];
    std::array<int, kMaxDirections> leaving{};
    if (defect.has_colour()) {
      leaving[defect.out] = 1;
      leaving[defect.in] = -1;
    }
    leaving[square.steps[i]] += pieces;
    leaving[square.back_from(i)] -= pieces;
    defect = {};
    for (std::int8_t direction = 0; direction < kMaxDirections; ++direction) {
      if (leaving[direction] != 0) (leaving[direction] > 0 ? defect.out : defect.in) = direction;
    }
  }
  return {square, after};
}

}  // namespace mdp::internal::qcd
