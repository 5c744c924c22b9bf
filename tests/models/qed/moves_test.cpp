// The fast moves and estimators of QED, each against a plain twin or an exact weight.
#include <algorithm>
#include <cmath>
#include <set>

#include "estimates/ratio_estimate.hpp"
#include "gauge/u1_sampler.hpp"
#include "models/qed/flux/flux_loops.hpp"
#include "models/qed/flux/hexagon_loops.hpp"
#include "models/qed/zero_link/electron_heatbath.hpp"
#include "models/qed/zero_link/sign.hpp"
#include "quarks/mesons/meson_worm.hpp"
#include "support/property.hpp"
#include "support/sampling.hpp"

namespace mdp::internal::qed {
namespace {

testing::AssertionResult series_agree(const RatioSeries& fast, const RatioSeries& plain,
                                      double largest_error) {
  const RatioEstimate ours = estimate_ratio({&fast});
  const RatioEstimate twin = estimate_ratio({&plain});
  if (twin.error > largest_error) return testing::AssertionFailure() << "the twin's error is " << *twin.error;
  return test::agrees({ours.mean, ours.error, {}}, {twin.mean.value(), twin.error.value()}, largest_error);
}

void run_meson_worms(MesonWorm& worm, const Torus& torus, int count, Stream& stream) {
  for (int i = 0; i < count; ++i) {
    worm.open(torus.random_site(stream()), stream);
    worm.advance(stream);
  }
}

/// One flavour in the flux representation.
struct FluxQed {
  FluxQed(const std::vector<int>& lattice, const std::vector<int>& antiperiodic, double beta, double mass)
      : torus(lattice),
        phases(torus, antiperiodic),
        covering(torus, 1),
        flux(torus, beta),
        loops(covering, phases, flux, sign, mass),
        hexagons(covering, flux),
        worm(covering, mass, 1, false) {}

  Torus torus;
  StaggeredPhases phases;
  Covering covering;
  FluxField flux;
  int sign = 1;
  FluxLoops loops;
  HexagonLoops hexagons;
  MesonWorm worm;
};

/// Electron loops in fixed effective links.
struct ZeroLinkQed {
  ZeroLinkQed(const std::vector<int>& lattice, const std::vector<int>& antiperiodic, double beta, double mass,
              Stream& stream)
      : torus(lattice),
        phases(torus, antiperiodic),
        gauge(torus, beta, std::pow(beta, 0.25), U1Sampler::Start::kRandom, stream),
        covering(torus, 1),
        loops(covering, phases, gauge.effective_links()),
        heatbath(covering, loops, gauge.effective_links(), mass),
        worm(covering, mass, 1, false) {}

  void run_worms(int count, Stream& stream) {
    run_meson_worms(worm, torus, count, stream);
    for (int i = 0; i < count; ++i) loops.move(torus.random_site(stream()), kAnyLength, stream);
  }

  Torus torus;
  StaggeredPhases phases;
  U1Sampler gauge;
  Covering covering;
  ElectronLoops loops;
  ElectronHeatbath heatbath;
  MesonWorm worm;
};

using PlaquetteSet = std::set<std::pair<std::size_t, int>>;

/// Those where some alternative has another circulation.
PlaquetteSet where_loops_can_move(const Covering& covering) {
  const Torus& torus = covering.torus();
  PlaquetteSet found;
  int plane = 0;
  for (int mu = 0; mu < torus.dimensions(); ++mu) {
    for (int nu = mu + 1; nu < torus.dimensions(); ++nu, ++plane) {
      const CornerStates states(mu, nu);
      torus.for_each_site([&](Site site) {
        const CornerStates::Choice& choice = states.read(covering, corners_of(torus, site, mu, nu));
        for (const CornerState& state : choice.alternatives) {
          if (state.circulation != choice.current->circulation) found.emplace(site.index(), plane);
        }
      });
    }
  }
  return found;
}

TEST(PlaquetteScan, FindsEveryPlaquetteWhereLoopsCanMove) {
  std::size_t movable = 0;
  std::size_t open = 0;
  EXPECT_TRUE(rc::check([&] {
    FluxQed qed(test::any_even_lattice(), {}, *rc::gen::element(0.2, 3.0), *rc::gen::element(0.0, 0.3));
    Stream stream(test::any_seed());
    MoveCount count;
    for (int i = 0; i < 5; ++i) qed.loops.sweep(stream, count);
    PlaquetteScan scan(qed.covering);
    scan.refresh();
    PlaquetteSet found;
    const auto collect = [&](const Corners& corners, int plane, bool /*is_open*/) {
      RC_ASSERT(found.emplace(corners[0].index(), plane).second);
      return false;
    };
    scan.run([](std::size_t) { return 0U; }, collect);
    const PlaquetteSet at_once = std::exchange(found, {});
    scan.run_on_sublattice(1, collect);
    for (const auto& entry : found) RC_ASSERT(qed.torus.sublattice(qed.torus.site(entry.first)) == 1);
    scan.run_on_sublattice(0, collect);
    RC_ASSERT(found == at_once);
    const PlaquetteSet needed = where_loops_can_move(qed.covering);
    RC_ASSERT(std::includes(found.begin(), found.end(), needed.begin(), needed.end()));
    movable += needed.size();
    open += found.size();
  }));
  EXPECT_GT(movable, 1000U);
  EXPECT_LT(open, 2 * movable);
}

TEST(FluxLoops, OpenPlaquettesGiveTheMeansOfAll) {
  std::array<RatioSeries, 2> plaquette;
  std::array<RatioSeries, 2> plain_plaquette;
  std::array<RatioSeries, 2> sign;
  for (const int only_open : {0, 1}) {
    FluxQed qed({4, 4, 2}, {2}, 0.6, 0.2);
    Stream stream(1 + only_open);
    MoveCount count;
    for (int sweep = -100; sweep < 20'000; ++sweep) {
      run_meson_worms(qed.worm, qed.torus, 8, stream);
      qed.flux.update_cubes(stream, count);
      const FluxLoops::Averages found =
          only_open == 1 ? qed.loops.sweep_open_plaquettes(stream, count) : qed.loops.sweep(stream, count);
      if (sweep < 0) continue;
      plaquette[only_open].push(found.plaquette, found.sign);
      plain_plaquette[only_open].push(found.plain_plaquette, 1);
      sign[only_open].push(found.sign, 1);
    }
  }
  EXPECT_TRUE(series_agree(plaquette[1], plaquette[0], 0.005));
  EXPECT_TRUE(series_agree(plain_plaquette[1], plain_plaquette[0], 0.005));
  EXPECT_TRUE(series_agree(sign[1], sign[0], 0.03));
}

TEST(HexagonLoops, KeepTheInvariants) {
  MoveCount hexagons;
  EXPECT_TRUE(rc::check([&] {
    const std::vector<int> lattice = test::any_even_lattice();
    FluxQed qed(lattice, test::any_axes(lattice.size()), 0.55, *rc::gen::element(0.0, 0.1));
    Stream stream(test::any_seed());
    MoveCount count;
    for (int sweep = 0; sweep < 300; ++sweep) {
      qed.loops.sweep_open_plaquettes(stream, count);
      qed.flux.update_cubes(stream, count);
      qed.sign *= qed.hexagons.sweep(stream, hexagons);
      qed.covering.check();
      check_flux_and_sign({&qed.covering}, qed.phases, qed.flux, qed.sign);
    }
  }));
  EXPECT_GT(hexagons.accepted, 100U);
}

// Among monomers, one hexagon has two states of dimers, and four of a loop with three units of flux.
TEST(HexagonLoops, HaveTheirExactWeight) {
  FluxQed qed({2, 2, 2, 2}, {3}, 0.6, 1);
  qed.torus.for_each_site([&](Site site) { qed.covering.set_word(site, 0); });
  Site site;
  const std::array<Direction, 6> steps = {backward(3), forward(0),  backward(2),
                                          forward(3),  backward(0), forward(2)};
  for (std::size_t i = 0; i < steps.size(); site = qed.torus.neighbour(site, steps[i++]))
    qed.covering.set_word(site, Covering::dimer(i % 2 == 0 ? steps[i] : opposite(steps[i - 1])));
  Stream stream(1);
  MoveCount count;
  RatioSeries loop_over_dimers;
  for (int sweep = 0; sweep < 50'000; ++sweep) {
    qed.sign *= qed.hexagons.sweep(stream, count);
    loop_over_dimers.push(qed.sign < 0 ? 1 : 0, qed.sign > 0 ? 1 : 0);
  }
  const RatioEstimate ratio = estimate_ratio({&loop_over_dimers});
  const double expected = 2 * std::pow(qed.flux.weights().weight(1), 3);
  EXPECT_TRUE(test::agrees({ratio.mean, ratio.error, {}}, {expected}, 0.04 * expected));
}

// On 2×2×2 without planes the flux is the difference of the heights of two cubes, so it can be summed.
TEST(FluxField, CubesGiveTheExactNumberOfFluxes) {
  const Torus torus({2, 2, 2});
  FluxField flux(torus, 1.2);
  double total = 0;
  double with_flux = 0;
  for (int code = 0; code < 78'125; ++code) {
    std::array<int, 8> heights{};
    for (int cube = 1, rest = code; cube < 8; ++cube, rest /= 5) heights[cube] = rest % 5 - 2;
    double weight = 1;
    int faces = 0;
    for (int face = 0; face < 24; ++face) {
      const int step = heights[face / 3] - heights[(face / 3) ^ (1 << face % 3)];
      weight *= flux.weights().weight(step);
      faces += step != 0 ? 1 : 0;
    }
    total += weight;
    with_flux += weight * faces;
  }
  Stream stream(1);
  MoveCount count;
  RatioSeries series;
  for (int sweep = 0; sweep < 200'000; ++sweep) {
    flux.update_cubes(stream, count);
    series.push(24 - static_cast<double>(std::count(flux.fluxes().begin(), flux.fluxes().end(), 0)), 1);
  }
  const RatioEstimate found = estimate_ratio({&series});
  EXPECT_TRUE(test::agrees({found.mean, found.error, {}}, {with_flux / total}, 0.02 * with_flux / total));
}

TEST(ElectronHeatbath, KeepsTheInvariants) {
  MoveCount count;
  EXPECT_TRUE(rc::check([&] {
    const std::vector<int> lattice = test::any_even_lattice();
    Stream stream(test::any_seed());
    ZeroLinkQed qed(lattice, test::any_axes(lattice.size()), *rc::gen::element(0.0, 0.3, 4.0),
                    *rc::gen::element(0.0, 0.05, 0.7), stream);
    for (int i = 0; i < 20; ++i) {
      qed.run_worms(3, stream);
      qed.heatbath.refresh();
      qed.heatbath.half_sweep(i % 2, stream, count);
      qed.covering.check();
      qed.loops.check();
    }
  }));
  EXPECT_GT(count.accepted, 3000U);
}

TEST(ElectronHeatbath, AndTheAveragedSignAgreeWithWormsAlone) {
  for (const std::vector<int>& lattice : {std::vector{4, 4}, {2, 2, 2, 2}}) {
    Stream stream(1);
    ZeroLinkQed qed(lattice, {1}, lattice.size() == 2 ? 0.2 : 0.01, 0.3, stream);
    ZeroLinkSign averaged(qed.covering, qed.gauge.effective_links());
    averaged.refresh();
    std::array<RatioSeries, 2> sites;
    std::array<RatioSeries, 2> sign;
    MoveCount count;
    for (int i = 0; i < 60'000; ++i) {
      qed.run_worms(4, stream);
      sites[0].push(static_cast<double>(qed.covering.loop_sites()), 1);
      sign[0].push(qed.loops.measured_sign(), 1);
    }
    for (int i = 0; i < 60'000; ++i) {
      qed.run_worms(2, stream);
      qed.heatbath.refresh();
      for (const int sublattice : {0, 1}) qed.heatbath.half_sweep(sublattice, stream, count);
      sites[1].push(static_cast<double>(qed.covering.loop_sites()), 1);
      sign[1].push(averaged.average(qed.loops), 1);
    }
    EXPECT_TRUE(series_agree(sites[1], sites[0], 0.06));
    EXPECT_TRUE(series_agree(sign[1], sign[0], 0.01));
  }
}

}  // namespace
}  // namespace mdp::internal::qed
