// Each move of the colour flux, followed by a recount of all that it keeps by increments.
#include <gmock/gmock.h>

#include "models/qcd/measures/insertion.hpp"
#include "models/qcd/measures/networks.hpp"
#include "models/qcd/moves/closed_surfaces.hpp"
#include "models/qcd/moves/line_move.hpp"
#include "models/qcd/moves/quark_worm.hpp"
#include "models/qcd/moves/strip_move.hpp"
#include "quarks/baryons/baryon_loops.hpp"
#include "quarks/baryons/corner_flips.hpp"
#include "quarks/baryons/kinked_line.hpp"
#include "quarks/baryons/line_bridge.hpp"
#include "quarks/baryons/static_line.hpp"
#include "quarks/mesons/meson_worm.hpp"
#include "support/moves.hpp"
#include "support/property.hpp"

namespace mdp::internal::qcd {
namespace {

/// All the moves, without a chain around them.
struct AllMoves {
  enum Kind { kPlaquette, kCube, kTube, kPlane, kLine, kQuarkWorm, kStrip, kStrongCoupling, kKinds };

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
    if ((kind == kCube || kind == kTube) && torus.dimensions() == 2) return;
    if (kind != kStrongCoupling) return test::attempt(*of_flux.at(kind), stream, tally);
    mesons.open(torus.random_site(stream()), stream);
    mesons.advance(stream);
    if (!system.flux.group().special) return;
    tally.add(baryons.move(torus.random_site(stream()), kAnyLength, stream).accepted);
    for (Move* move : std::array<Move*, 3>{&static_lines, &corners, &bridge})
      test::attempt(*move, stream, tally);
    for (std::size_t i = 0; i < torus.lines(); ++i) test::attempt(kinks, stream, tally);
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
      all.push_back(system.flux.surroundings(site).star.hash());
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
  std::array<Move*, kStrongCoupling> of_flux = {&plaquette, &cube, &tube, &plane, &line, &worm, &strip};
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
          (i % 4 < 2 ? moves.insertion.polyakov_loop(stream) : moves.insertion.first_excitation(stream))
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
  system.flux.set_polyakov_loop({}, Irrep::fundamental(point.group));
  system.flux.set_links({{{}, 1, {0, 1}}, {moves.torus.neighbour({}, forward(1)), 1, {0, 1}}});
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
  const LinkBasis basis(group, {{{three, true}, {Irrep(group, {2, 1}), false}, {three, false}}});
  double fingerprint = 0;
  for (std::size_t i = 0; i < basis.vectors.size(); ++i) {
    for (const auto& [along, against, indices, value] : basis.vectors[i])
      fingerprint += value * std::sin(1.0 + i + 2 * along + 3 * against + 5 * indices[0] + 7 * indices[1] +
                                      11 * indices[2]);
  }
  EXPECT_EQ(LinkBasis::kKind, 1);
  EXPECT_EQ(basis.multiplicity(1, 1), 4);
  EXPECT_NEAR(fingerprint, -0.281750505389, 1e-10);
}

}  // namespace
}  // namespace mdp::internal::qcd
