// After any move, the constraint holds and all that is kept by increments equals a recount.
#include "gauge/u1_sampler.hpp"
#include "models/qed/flux/flux_loops.hpp"
#include "models/qed/zero_link/back_reaction.hpp"
#include "models/qed/zero_link/electron_loops.hpp"
#include "quarks/baryons/baryon_loops.hpp"
#include "quarks/baryons/corner_flips.hpp"
#include "quarks/baryons/static_line.hpp"
#include "quarks/decomposition.hpp"
#include "quarks/mesons/meson_worm.hpp"
#include "support/moves.hpp"
#include "support/property.hpp"

namespace mdp::internal {
namespace {

using namespace qed;
using test::any_between;

std::vector<Covering::Word> words_of(const Covering& covering) {
  std::vector<Covering::Word> words;
  covering.torus().for_each_site([&](Site site) { words.push_back(covering.word(site)); });
  return words;
}

/// Mixes single steps of the mesonic worm, loop worms while it is open or closed, and the model's own move.
template <class Loops, class OwnMove>
int check_after_every_move(Covering& covering, const StaggeredPhases& phases, Loops& loops, MesonWorm& worm,
                           Stream& stream, const OwnMove& own_move) {
  int with_loops = 0;
  for (int move = 0; move < 300; ++move) {
    const int kind = stream.below(5);
    if (kind < 2) {
      if (!worm.is_open()) worm.open(covering.torus().random_site(stream()), stream);
      // Loops may have walled in a massless head, which then cannot close until they move again.
      worm.advance(stream, kind == 0 ? 1 : 100'000);
    } else if (kind < 4) {
      const auto before = words_of(covering);
      const Site start = covering.torus().random_site(stream());
      if (!loops.move(start, kind == 2 ? 4 : kAnyLength, stream).accepted)
        RC_ASSERT(words_of(covering) == before);
    } else if (!worm.is_open()) {
      own_move();
    }
    covering.check();
    loops.check();
    if (move % 10 == 0) check_loops_against_graph(covering, phases);
    with_loops += covering.loop_sites() > 0 ? 1 : 0;
  }
  return with_loops;
}

TEST(Moves, KeepTheInvariantsAtStrongCoupling) {
  int with_loops = 0;
  Tally flips;
  EXPECT_TRUE(rc::check([&] {
    const Torus torus(test::any_even_lattice());
    const StaggeredPhases phases(torus, test::any_axes(torus.extents().size()));
    Covering covering(torus, *rc::gen::element(1, 1, 2, 3, 3, 4, 5, 7, kMaxColours));
    const double mass = *rc::gen::element(0.0, 0.05, 0.7);
    const double gamma = *rc::gen::element(1.0, 0.6, 2.5);
    BaryonLoops loops(covering, phases, {mass, 0.2 * any_between(-5, 5), gamma});
    StaticLines static_lines(loops);
    CornerFlips corners(loops);
    MesonWorm worm(covering, mass, gamma, mass == 0);
    Stream stream(test::any_seed());
    Tally lines;
    with_loops += check_after_every_move(covering, phases, loops, worm, stream, [&] {
      test::attempt(static_lines, stream, lines);
      loops.check();
      test::attempt(corners, stream, flips);
    });
  }));
  EXPECT_GT(flips.accepted, 100);
  EXPECT_GT(with_loops, 3000);
}

TEST(Moves, KeepTheInvariantsInZeroLinkQed) {
  int with_loops = 0;
  EXPECT_TRUE(rc::check([&] {
    const Torus torus(test::any_even_lattice());
    const StaggeredPhases phases(torus, test::any_axes(torus.extents().size()));
    Stream stream(test::any_seed());
    U1Sampler gauge(torus, *rc::gen::element(0.0, 0.3, 4.0), *rc::gen::element(0.5, 1.0),
                    U1Sampler::Start::kRandom, stream);
    Covering covering(torus, 1);
    ElectronLoops loops(covering, phases, gauge.effective_links());
    MesonWorm worm(covering, *rc::gen::element(0.0, 0.05, 0.7), 1, false);
    MoveCount count;
    with_loops += check_after_every_move(covering, phases, loops, worm, stream, [&] {
      gauge.propose();
      test_proposal(gauge, covering, loops, stream, count);
      gauge.commit();
      loops.check();
      test_twist(gauge, torus, loops, stream, count);
      loops.check();
      loops.refresh();
    });
  }));
  EXPECT_GT(with_loops, 3000);
}

TEST(Moves, KeepTheInvariantsInFluxQed) {
  int negative = 0;
  EXPECT_TRUE(rc::check([&] {
    const Torus torus(test::any_even_lattice());
    const StaggeredPhases phases(torus, test::any_axes(torus.extents().size()));
    const double mass = *rc::gen::element(0.0, 0.05, 0.7);
    Covering covering(torus, 1);
    FluxField flux(torus, *rc::gen::element(0.0, 0.5, 5.0));
    int sign = 1;
    FluxLoops loops(covering, phases, flux, sign, mass);
    MesonWorm worm(covering, mass, 1, false);
    Stream stream(test::any_seed());
    MoveCount count;
    for (int move = 0; move < 1000; ++move) {
      if (!worm.is_open()) {
        loops.sweep(stream, count);
        flux.update_cubes(stream, count);
        loops.run_worm(stream);
        worm.open(torus.random_site(stream()), stream);
      } else if (move % 2 == 0) {
        loops.update_near(worm.head(), stream);
        RC_ASSERT(covering.monomers(worm.head()) == 1);
      } else {
        worm.advance(stream, 1);
      }
      covering.check();
      check_flux_and_sign({&covering}, phases, flux, sign);
      negative += sign < 0 ? 1 : 0;
    }
  }));
  EXPECT_GT(negative, 1000);
}

TEST(Covering, CheckNoticesABrokenConstraint) {
  const Torus torus({4, 4});
  Covering covering(torus, 3);
  covering.check();
  covering.set_word(Site{}, Covering::dimer(forward(0)));
  EXPECT_THROW(covering.check(), std::logic_error);
}

TEST(Decomposition, FindsTheLoopsAndClustersOfAKnownCovering) {
  // On 4×2: a loop around the first plaquette, two dimers between sites 3 and 7, and monomers on 2 and 6.
  const Torus torus({4, 2});
  Covering covering(torus, 3);
  const std::vector<Covering::Word> words = {Covering::loop_word({forward(1), forward(0)}),
                                             Covering::loop_word({backward(0), forward(1)}),
                                             0,
                                             2 * Covering::dimer(forward(1)),
                                             Covering::loop_word({forward(0), backward(1)}),
                                             Covering::loop_word({backward(1), backward(0)}),
                                             0,
                                             2 * Covering::dimer(backward(1))};
  torus.for_each_site([&](Site site) { covering.set_word(site, words[site.index()]); });
  covering.check();
  EXPECT_EQ(covering.monomer_count(), 8);

  const Decomposition parts = decompose(covering);
  EXPECT_EQ(parts.loops_by_length, (std::map<std::int64_t, std::int64_t>{{4, 1}}));
  EXPECT_EQ(parts.clusters, 3);
  EXPECT_EQ(parts.largest_cluster, 2);
  const Loop loop = trace_loop(covering, StaggeredPhases(torus, {1}), Site{}, [](Site, Direction) {});
  EXPECT_EQ(loop.fermion_sign, 1);
  EXPECT_EQ(loop.winding, Winding{});
}

}  // namespace
}  // namespace mdp::internal
