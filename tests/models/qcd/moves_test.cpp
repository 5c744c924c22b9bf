// Each move of the colour flux, followed by a recount of all that it keeps by increments.
#include <gmock/gmock.h>

#include "models/qcd/measures/flux_control.hpp"
#include "models/qcd/measures/insertion.hpp"
#include "models/qcd/measures/networks.hpp"
#include "models/qcd/moves/baryon_line_move.hpp"
#include "models/qcd/moves/closed_surfaces.hpp"
#include "models/qcd/moves/hexagon_move.hpp"
#include "models/qcd/moves/line_move.hpp"
#include "models/qcd/moves/plaquette_room.hpp"
#include "models/qcd/moves/quark_worm.hpp"
#include "models/qcd/moves/strip_move.hpp"
#include "models/qcd/moves/winding_line_move.hpp"
#include "quarks/baryons/baryon_loops.hpp"
#include "quarks/baryons/corner_flips.hpp"
#include "quarks/baryons/kinked_line.hpp"
#include "quarks/baryons/line_bridge.hpp"
#include "quarks/baryons/line_regrowth.hpp"
#include "quarks/baryons/static_line.hpp"
#include "quarks/mesons/meson_worm.hpp"
#include "support/moves.hpp"
#include "support/property.hpp"

namespace mdp::internal::qcd {
namespace {

/// All the moves, without a chain around them.
struct AllMoves {
  enum Kind {
    kPlaquette,
    kCube,
    kTube,
    kPlane,
    kLine,
    kQuarkWorm,
    kStrip,
    kHexagon,
    kBaryonLine,
    kWindingLine,
    kRegrowth,
    kStrongCoupling,
    kKinds
  };

  explicit AllMoves(const Parameters& point)
      : torus(point.lattice),
        phases(torus, point.antiperiodic),
        covering(torus, point.group.colours),
        baryons(covering, phases, {point.mass, point.mu, point.gamma}),
        system(point, baryons, record),
        mesons(covering, point.mass, point.gamma, false),
        insertion(point, system) {}

  void update(int kind, Stream& stream) {
    Tally& tally = counts[kind];
    if ((kind == kCube || kind == kTube || kind == kHexagon) && torus.dimensions() == 2) return;
    if (kind == kRegrowth) return regrow(stream);
    if (kind != kStrongCoupling) return test::attempt(*of_flux.at(kind), stream, tally);
    mesons.open(torus.random_site(stream()), stream);
    mesons.advance(stream);
    if (!system.flux.group().special) return;
    tally.add(baryons.move(torus.random_site(stream()), kAnyLength, stream).accepted);
    for (Move* move : std::array<Move*, 3>{&static_lines, &corners, &bridge})
      test::attempt(*move, stream, tally);
    for (std::size_t i = 0; i < torus.lines(); ++i) test::attempt(kinks, stream, tally);
  }

  void regrow(Stream& stream) {
    if (!system.flux.group().special || torus.extents().back() > 4) return;
    if (!regrowth) regrowth.emplace(baryons, true);
    test::attempt(*regrowth, stream, counts[kRegrowth]);
  }

  void check() {
    covering.check();
    check_system(system);
  }

  /// The words of the covering, the irreps and the links' states.
  [[nodiscard]] std::vector<std::uint64_t> state() const {
    std::vector<std::uint64_t> all;
    torus.for_each_site([&](Site site) {
      all.push_back(covering.word(site));
      all.push_back(system.flux.star(site).fingerprint().low);
    });
    return all;
  }

  Torus torus;
  StaggeredPhases phases;
  Covering covering;
  Measurements record;
  BaryonLoops baryons;
  System system;
  MesonWorm mesons;
  StaticLines static_lines{baryons};
  CornerFlips corners{baryons};
  BridgedLines bridge{baryons};
  KinkedLines kinks{baryons};
  PlaquetteMove plaquette{system};
  CubeMove cube{system};
  TubeMove tube{system};
  PlaneMove plane{system};
  LineMove line{system};
  QuarkWorm worm{system};
  StripMove strip{system};
  HexagonMove hexagon{system};
  BaryonLineMove baryon_line{system};
  WindingLineMove winding_line{system};
  std::optional<RegrownLines> regrowth;
  std::array<Move*, kRegrowth> of_flux = {&plaquette, &cube,  &tube,    &plane,       &line,
                                          &worm,      &strip, &hexagon, &baryon_line, &winding_line};
  Insertion insertion;
  std::array<Tally, kKinds> counts{};
};

Parameters any_flux_point() {
  Parameters point;
  point.lattice = *rc::gen::elementOf(
      std::vector<std::vector<int>>{{2, 2}, {4, 4}, {2, 6}, {2, 2, 2}, {4, 2, 2}, {2, 2, 2, 2}});
  point.antiperiodic = test::any_axes(point.lattice.size());
  point.group = *rc::gen::elementOf(
      std::vector<Group>{{1, false}, {1, false}, {2, false}, {2, true}, {3, false}, {3, true}});
  point.beta = point.group.colours * *rc::gen::element(0.2, 0.8);
  point.mass = *rc::gen::element(0.0, 0.1, 2.0);
  point.mu = 0.2 * test::any_between(-4, 4);
  point.gamma = *rc::gen::element(1.0, 1.5);
  point.numbers[kGaugeAnisotropy] = *rc::gen::element(1.0, 1.2);
  return point;
}

Parameters point_with_hexagons() {
  Parameters point;
  point.lattice = {4, 4, 4};
  point.group = {3, true};
  point.beta = 3;
  point.mass = 0.1;
  point.numbers[kGaugeAnisotropy] = 1;
  return point;
}

/// Calls look(system, plaquette) on random plaquettes of random configurations.
template <class Look>
void look_at_plaquettes(const Look& look) {
  EXPECT_TRUE(rc::check([&] {
    AllMoves moves(any_flux_point());
    Stream stream(test::any_seed());
    for (int i = 0; i < 100; ++i) {
      moves.update(i % 2 == 0 ? AllMoves::kPlaquette : stream.below(AllMoves::kKinds), stream);
      look(moves.system, PlaquetteChoice::any(moves.system.flux, stream));
    }
  }));
}

TEST(PlaquetteRoom, RefusesOnlyFluxOfNoWeight) {
  int refused = 0;
  look_at_plaquettes([&](System& system, const Plaquette& plaquette) {
    const Irrep old = system.flux.irrep(plaquette);
    Path path;
    path.go_around(system.torus, plaquette);
    for (const int box : {1, -1}) {
      if (PlaquetteRoom(system.flux, plaquette).admits(box)) continue;
      for (const Irrep irrep : old.neighbours(system.flux.group(), box)) {
        system.flux.set_irrep(plaquette, irrep);
        const bool has_weight = RingSum().sum(system, path, system.weights) == RingSum::Outcome::kSummed;
        system.flux.set_irrep(plaquette, old);
        RC_ASSERT(!has_weight);
        ++refused;
      }
    }
  });
  EXPECT_GT(refused, 1000);
}

TEST(Star, WhatItLeavesOutMultipliesAllItsWeightsAlike) {
  int smaller = 0;
  look_at_plaquettes([&](System& system, const Plaquette& plaquette) {
    Path path;
    path.go_around(system.torus, plaquette);
    const Star least = path.star_at(system.flux, 0);
    Star whole = system.flux.star(path.sites[0], ColourFlux::kAllLinks, 1U << least.in | 1U << least.out);
    whole.in = least.in;
    whole.out = least.out;
    for (Direction direction = 0; direction < system.torus.directions(); ++direction) {
      if (direction != least.in && direction != least.out)
        whole.taken += system.flux.covering().dimers(path.sites[0], direction);
    }
    const auto few = system.tensors.matrix(least).entries();
    const auto all = system.tensors.matrix(whole).entries();
    RC_ASSERT(few.size() == all.size());
    const QuarkWeights weights = system.weights_at(0.3);
    const auto ratio = [&](std::size_t i) {
      return all[i].amplitude * weights.site(all[i].capacity, all[i].dimers) /
             (few[i].amplitude * weights.site(few[i].capacity, few[i].dimers));
    };
    for (std::size_t i = 0; i < few.size(); ++i) RC_ASSERT(std::abs(ratio(i) / ratio(0) - 1) < 1e-9);
    smaller += least.corners.size() < whole.corners.size() && few.size() > 1 ? 1 : 0;
  });
  EXPECT_GT(smaller, 10);
}

TEST(ColourFlux, EveryMoveKeepsTheAmplitudesTheSignAndTheBaryonNumber) {
  std::array<std::uint64_t, AllMoves::kKinds> accepted{};
  int negative = 0;
  const auto move_about = [&](const Parameters& point) {
    AllMoves moves(point);
    Stream stream(test::any_seed());
    for (int i = 0; i < 400; ++i) {
      moves.update(stream.below(AllMoves::kKinds), stream);
      moves.check();
      negative += moves.baryons.sign() < 0 ? 1 : 0;
    }
    for (int kind = 0; kind < AllMoves::kKinds; ++kind) accepted[kind] += moves.counts[kind].accepted;
  };
  EXPECT_TRUE(rc::check([&] { move_about(any_flux_point()); }));
  // Strips between the parts of static baryons.
  EXPECT_TRUE(rc::check([&] {
    Parameters point = any_flux_point();
    point.group = {3, true};
    point.beta = 3;
    point.mass = 5;
    point.mu = std::log(2 * point.mass / point.gamma);
    move_about(point);
  }));
  // Hexagons need room, and many tries.
  AllMoves roomy(point_with_hexagons());
  Stream stream(1);
  for (int i = 0; i < 30; ++i) {
    for (int j = 0; j < 500; ++j)
      roomy.update(j < 20 ? AllMoves::kStrongCoupling : AllMoves::kHexagon, stream);
    roomy.check();
  }
  accepted[AllMoves::kHexagon] += roomy.counts[AllMoves::kHexagon].accepted;
  EXPECT_THAT(accepted, testing::Each(testing::Gt(2U)));
  EXPECT_GT(negative, 0);
}

TEST(ColourFlux, AnInsertionLeavesNoTrace) {
  int nonzero = 0;
  EXPECT_TRUE(rc::check([&] {
    AllMoves moves(any_flux_point());
    Stream stream(test::any_seed());
    for (int i = 0; i < 40; ++i) {
      moves.update(i % 2 == 0 ? AllMoves::kPlaquette : AllMoves::kStrongCoupling, stream);
      const std::vector<std::uint64_t> before = moves.state();
      const int sign = moves.baryons.sign();
      const std::int64_t baryons = moves.baryons.baryon_number();
      const double value =
          (i % 4 < 2 ? moves.insertion.polyakov_loop(0, stream) : moves.insertion.first_excitation(stream))
              .weighted;
      nonzero += value != 0 ? 1 : 0;
      RC_ASSERT(moves.state() == before);
      RC_ASSERT(moves.baryons.sign() == sign);
      RC_ASSERT(moves.baryons.baryon_number() == baryons);
    }
    moves.check();
  }));
  EXPECT_GT(nonzero, 500);
}

TEST(ColourFlux, ALookAtOtherStatesLeavesNoTrace) {
  AllMoves moves(point_with_hexagons());
  HexagonFlows hexagons(moves.system);
  PlaquetteFlows plaquettes(moves.system);
  Stream stream(1);
  double flips = 0;
  for (int i = 0; i < 50; ++i) {
    for (int j = 0; j < 40; ++j)
      moves.update(j % 2 == 0 ? AllMoves::kPlaquette : AllMoves::kStrongCoupling, stream);
    const std::vector<std::uint64_t> before = moves.state();
    flips += hexagons.flips(200, stream) * plaquettes.sum(stream).flips;
    EXPECT_EQ(moves.state(), before);
    moves.check();
  }
  EXPECT_GT(flips, 0);
}

// Among monomers, a quark beside the Polyakov loop weighs as its strip of two plaquettes, on either side.
TEST(ColourFlux, AStripHasItsWeight) {
  Parameters point;
  point.lattice = {8, 2};
  point.beta = 1.5;
  point.mass = 1e6;
  point.numbers[kGaugeAnisotropy] = 1;
  AllMoves moves(point);
  System& system = moves.system;
  Stream stream(1);
  for (int i = 0; i < 500; ++i) moves.update(AllMoves::kStrongCoupling, stream);

  const std::array line = {Site{}, moves.torus.neighbour({}, forward(1))};
  for (const Site site : line) system.flux.set_defect(site, {backward(1), forward(1)});
  system.flux.set_links({{line[0], 1, {0, 1}}, {line[1], 1, {0, 1}}}, line);
  std::map<std::size_t, double> visits;  // by the number of excited plaquettes
  for (int i = 0; i < 1'500'000; ++i) {
    moves.update(AllMoves::kStrip, stream);
    ++visits[system.flux.excited().size()];
  }
  system.flux.check();
  const double strip = std::pow(std::cyl_bessel_i(1, point.beta) / std::cyl_bessel_i(0, point.beta), 2);
  EXPECT_NEAR(visits[2] / visits[0], 2 * strip, 0.05);
  EXPECT_NEAR(visits[4] / visits[2], strip, 0.04);
}

TEST(Tensors, WhatTheCacheForgetsChangesNoNumber) {
  EXPECT_TRUE(rc::check([] {
    const Parameters point = any_flux_point();
    AllMoves keeping(point);
    AllMoves forgetting(point);
    forgetting.system.tensors = Tensors(point.group, 0);
    const std::uint64_t seed = test::any_seed();
    for (AllMoves* moves : {&keeping, &forgetting}) {
      Stream stream(seed);
      for (int i = 0; i < 100; ++i) moves->update(stream.below(AllMoves::kKinds), stream);
    }
    RC_ASSERT(keeping.state() == forgetting.state());
  }));
}

// Checkpoints name states by their place in this basis. If it changes, so must LinkBasis::kKind.
TEST(LinkBasis, IsTheOneThatCheckpointsRecord) {
  const Group group{3, true};
  const Irrep three = Irrep::fundamental(group);
  LinkFlux flux;
  flux.add({three, true}, group);
  flux.add({Irrep(group, {2, 1}), false}, group);
  flux.add({three, false}, group);
  const LinkBasis basis(group, flux);
  double fingerprint = 0;
  for (std::size_t i = 0; i < basis.vectors.size(); ++i) {
    for (const auto& [along, against, indices, value] : basis.vectors[i])
      fingerprint += value * std::sin(1.0 + i + 2 * along + 3 * against + 5 * indices[2] + 7 * indices[1] +
                                      11 * indices[0]);
  }
  EXPECT_EQ(LinkBasis::kKind, 1);
  EXPECT_EQ(basis.multiplicity(1, 1), 4);
  EXPECT_NEAR(fingerprint, -0.281750505389, 1e-10);
}

}  // namespace
}  // namespace mdp::internal::qcd
