#include "models/qed/flux/hexagon_loops.hpp"

#include <algorithm>
#include <cmath>

#include "models/qed/flux/geometric_gap.hpp"

namespace mdp::internal::qed {
namespace {

/// Four hexagons, each around either half.
constexpr int kHalvesOfCube = 8;

Covering::Word word_on_loop(Direction from_last, Direction to_next, int current) {
  return current > 0 ? Covering::loop_word({opposite(from_last), to_next})
                     : Covering::loop_word({to_next, opposite(from_last)});
}

/// Whether a hexagon may belong to the site. Without a branch, because few of the sites on loops pass.
bool may_start_hexagon(Covering::Word word) {
  const Direction in = Covering::dimers_in(word, 0);
  const Direction out = Covering::dimers_in(word, 1);
  const Direction lower = std::min(in, out);
  return ((word >> 63) & static_cast<unsigned>(~lower) &
          static_cast<unsigned>(std::max(in, out) >= lower + 4)) != 0;
}

}  // namespace

HexagonLoops::Hexagon::Hexagon(const Torus& torus, Site start, const std::array<Direction, 3>& first_steps) {
  for (std::size_t i = 0; i < steps.size(); ++i) {
    steps[i] = i < 3 ? first_steps[i] : opposite(first_steps[i - 3]);
    sites[i] = i == 0 ? start : torus.neighbour(sites[i - 1], steps[i - 1]);
  }
}

HexagonLoops::HexagonLoops(Covering& covering, FluxField& flux)
    : covering_(covering),
      flux_(flux),
      attempt_probability_(kHalvesOfCube * FluxField::cubes_in(covering.torus().dimensions()) *
                           std::pow(flux.weights().weight(1), 3)) {}

int HexagonLoops::sweep(Stream& stream, MoveCount& count) {
  if (!is_active()) return 1;
  const Torus& torus = covering_.torus();
  const std::size_t volume = torus.volume();
  int sign = 1;
  std::int64_t gap = geometric_gap(attempt_probability_, stream);
  for (std::size_t index = 0; index < volume; ++index) {
    const bool is_drawn = gap-- == 0;
    if (!is_drawn && !may_start_hexagon(covering_.word(Site{index}))) continue;
    if (is_drawn) gap = geometric_gap(attempt_probability_, stream);
    const Site site = torus.site(index);
    const bool changed =
        may_start_hexagon(covering_.word(site)) ? try_to_remove(site, stream) : try_to_make(site, stream);
    if (!changed) continue;
    sign = -sign;
    ++count.accepted;
  }
  count.attempts += volume;
  return sign;
}

bool HexagonLoops::try_to_make(Site site, Stream& stream) {
  const Torus& torus = covering_.torus();
  const int drawn = stream.below(2 * kHalvesOfCube * FluxField::cubes_in(torus.dimensions()));
  const int current = 1 - 2 * (drawn & 1);
  const int half = (drawn >> 1) & 1;
  const auto [lowest, middle, highest] = FluxField::kCubes[drawn >> 4];
  const std::array<Direction, 3> steps = {forward(lowest), forward(middle) + ((drawn >> 2) & 1),
                                          forward(highest) + ((drawn >> 3) & 1)};
  const int first_dimer = covering_.word(site) == Covering::dimer(steps[0]) ? 0 : 1;
  if (first_dimer == 1 && covering_.word(site) != Covering::dimer(steps[2])) return false;

  const Hexagon hexagon(torus, site, steps);
  for (int i = first_dimer; i < 6; i += 2) {
    if (covering_.word(hexagon.sites[i]) != Covering::dimer(hexagon.steps[i])) return false;
  }
  for (int i = 0; i < 6; ++i) {
    if (face(hexagon, i).flux != 0) return false;
  }
  const auto write_loop = [&] {
    for (int i = 0; i < 6; ++i)
      covering_.set_word(hexagon.sites[i],
                         word_on_loop(hexagon.steps[(i + 5) % 6], hexagon.steps[i], current));
  };
  if (!try_change(fugacity_, covering_, hexagon.sites, stream, write_loop)) return false;
  for (int i = half; i < 6; i += 2) face(hexagon, i).flux = current * face(hexagon, i).under_loop;
  return true;
}

bool HexagonLoops::try_to_remove(Site site, Stream& stream) {
  const Torus& torus = covering_.torus();
  const auto [in, out] = covering_.arrows(site);
  const int current = out < in ? 1 : -1;
  const Direction first = std::min(in, out);
  const Direction third = std::max(in, out);
  const Arrows next = covering_.arrows(torus.neighbour(site, first));
  const Direction second = current > 0 ? next.out : next.in;
  if (axis_of(second) <= axis_of(first) || axis_of(second) >= axis_of(third)) return false;

  const Hexagon hexagon(torus, site, {first, second, third});
  for (int i = 0; i < 6; ++i) {
    if (covering_.word(hexagon.sites[i]) !=
        word_on_loop(hexagon.steps[(i + 5) % 6], hexagon.steps[i], current))
      return false;
  }
  const int half = face(hexagon, 0).flux != 0 ? 0 : 1;
  for (int i = 0; i < 6; ++i) {
    const auto [flux, under_loop] = face(hexagon, i);
    if (flux != (i % 2 == half ? current * under_loop : 0)) return false;
  }
  const int first_dimer = stream.below(2);
  const auto write_dimers = [&] {
    for (int i = 0; i < 6; ++i) {
      const Direction dimer = i % 2 == first_dimer ? hexagon.steps[i] : opposite(hexagon.steps[(i + 5) % 6]);
      covering_.set_word(hexagon.sites[i], Covering::dimer(dimer));
    }
  };
  if (!try_change(fugacity_, covering_, hexagon.sites, stream, write_dimers)) return false;
  for (int i = 0; i < 6; ++i) face(hexagon, i).flux = 0;
  return true;
}

HexagonLoops::Face HexagonLoops::face(const Hexagon& hexagon, int i) {
  const Direction first = hexagon.steps[i];
  const Direction second = hexagon.steps[(i + 1) % 6];
  Site corner = hexagon.sites[i];
  for (const Direction step : {first, second}) {
    if (orientation(step) < 0) corner = covering_.torus().neighbour(corner, step);
  }
  const int circulation = orientation(first) * orientation(second) * (first < second ? 1 : -1);
  return {flux_.at(corner, flux_.plane(axis_of(first), axis_of(second))), -circulation};
}

}  // namespace mdp::internal::qed
