#include "models/qed/flux/flux_system.hpp"

#include <cmath>

#include "core/invariant.hpp"
#include "quarks/decomposition.hpp"

namespace mdp::internal::qed {
namespace {

// The pair worms' work in a pass, and the most that they may take, per site.
constexpr double kPairEffort = 4;
constexpr std::int64_t kMostPairWork = 2000;
constexpr double kGuessedPairWork = 10;  // of one worm, until thermalization has measured it
// With little flux its moves are cheap. On 6⁴ at β = 0.25 a second round of them raises the plaquette's merit
// by a third, and a third round lowers it again.
constexpr int kRoundsWithLittleFlux = 2;

}  // namespace

FluxSystem::Flavour::Flavour(FluxSystem& system, double mass, int flavours, Measurements& record)
    : covering(system.torus_, 1),
      loops(covering, system.phases_, system.flux_, system.sign_, mass),
      hexagons(covering, system.flux_),
      mesons(covering, mass, 1, OpenUpdates::kMovesSources, record, flavours) {}

FluxSystem::FluxSystem(const Torus& torus, const StaggeredPhases& phases, double beta, double mass,
                       const std::vector<double>& mus, Measurements& record)
    : torus_(torus),
      phases_(phases),
      flux_(torus, beta),
      plaquettes_(record.declare_move("plaquette")),
      surface_worms_(record.declare_move("surface_worm")),
      hexagons_(record.declare_move("hexagon")),
      cubes_(record.declare_move("cube")),
      planes_(record.declare_move("plane")) {
  for (std::size_t f = 0; f < mus.size(); ++f)
    flavours_.emplace_back(*this, mass, static_cast<int>(mus.size()), record);

  // Free fermions fill the lattice at this μ. Beyond it, a worm would take long to get there from the vacuum.
  const double saturation = std::asinh(std::sqrt(torus.dimensions() - 1 + mass * mass));
  for (std::size_t f = 0; f < mus.size(); ++f) {
    for (std::size_t g = f + 1; g < mus.size(); ++g) {
      Flavour& first = flavours_[f];
      Flavour& second = flavours_[g];
      const double mu = mus[f] - mus[g];
      pairs_.push_back({first, second, PairWorm(first.loops, second.loops, mass, mu),
                        WormCount(kPairEffort * static_cast<double>(torus.volume()), kGuessedPairWork)});
      pair_worms_ = &record.declare_move("pair_worm");
      if (std::abs(mu) < 2 * saturation || first.winding != 0 || second.winding != 0) continue;
      first.winding = first.covering.fill_with_static_loops(mu > 0 ? 1 : -1);
      second.winding = second.covering.fill_with_static_loops(mu > 0 ? -1 : 1);
    }
  }
}

void FluxSystem::start_cold(Stream& stream) {
  constexpr double kBeyondTransition = 1.2;
  constexpr int kSweeps = 50;
  FluxField dense(torus_, kBeyondTransition);
  MoveCount uncounted;
  for (int i = 0; i < kSweeps; ++i) dense.update_cubes(stream, uncounted);
  flux_.restore(dense.fluxes());
}

FluxLoops::Averages FluxSystem::pass(Phase phase, Stream& stream) {
  for (Flavour& flavour : flavours_) {
    std::int64_t spectators = -flavour.covering.monomer_count();
    for (const Flavour& any : flavours_) spectators += any.covering.monomer_count();
    flavour.mesons.set_other_monomers(spectators);
    flavour.condensate = flavour.mesons.run(phase, flavour.loops, stream);
    // Only small lattices need this worm, so one is enough on any.
    ++surface_worms_.attempts;
    surface_worms_.accepted += flavour.loops.run_worm(stream) ? 1 : 0;
  }
  for (Pair& pair : pairs_) run_pair_worms(pair, phase, stream);
  FluxLoops::Averages sums;
  const int rounds = flavours_.front().hexagons.is_active() ? kRoundsWithLittleFlux : 1;
  for (int round = 0; round < rounds; ++round) {
    for (Flavour& flavour : flavours_) {
      // In two dimensions too many plaquettes are open for a search to pay.
      sums += torus_.dimensions() == 2 ? flavour.loops.sweep(stream, plaquettes_)
                                       : flavour.loops.sweep_open_plaquettes(stream, plaquettes_);
      sign_ *= flavour.hexagons.sweep(stream, hexagons_);
    }
    flux_.update_cubes(stream, cubes_);
  }
  flux_.update_planes(stream, planes_);
  return sums / rounds;
}

/// If the worms take too long, all of them are undone. The reversed worms would take just as long.
void FluxSystem::run_pair_worms(Pair& pair, Phase phase, Stream& stream) {
  const Covering first = pair.first.covering;
  const Covering second = pair.second.covering;
  const std::vector<int> fluxes = flux_.fluxes();
  const int sign = sign_;

  std::int64_t left = kMostPairWork * static_cast<std::int64_t>(torus_.volume());
  std::int64_t winding = 0;
  std::uint64_t changes = 0;
  bool is_stuck = false;
  pair_worms_->attempts += pair.count.run(phase, [&] {
    if (is_stuck) return std::int64_t{1};
    const std::int64_t work = pair.worm.run(left, stream);
    left -= work;
    is_stuck = pair.worm.is_open() || left <= 0;
    winding += pair.worm.winding();
    changes += pair.worm.winding() != 0 ? 1 : 0;
    return work;
  });
  if (is_stuck) {
    pair.first.covering.restore(first);
    pair.second.covering.restore(second);
    flux_.restore(fluxes);
    sign_ = sign;
    return;
  }
  pair.first.winding += winding;
  pair.second.winding -= winding;
  pair_worms_->accepted += changes;
}

void FluxSystem::check() const {
  std::vector<const Covering*> coverings;
  for (const Flavour& flavour : flavours_) {
    coverings.push_back(&flavour.covering);
    flavour.covering.check();
    check_loops_against_graph(flavour.covering, phases_);
    std::int64_t winding = 0;
    for_each_loop(flavour.covering, phases_,
                  [&](const Loop& loop) { winding += loop.winding[torus_.time_axis()]; });
    require_invariant(winding == flavour.winding, "the kept winding equals a recount");
  }
  check_flux_and_sign(coverings, phases_, flux_, sign_);
}

void FluxSystem::archive(const Archive& archive) {
  flux_.archive(archive.group("gauge"));
  archive.value("sign", sign_);
  for (std::size_t f = 0; f < flavours_.size(); ++f) {
    const Archive own = archive.group("flavour_" + std::to_string(f));
    flavours_[f].covering.archive(own.group("covering"));
    flavours_[f].mesons.archive(own.group("meson_pass"));
    own.value("winding", flavours_[f].winding);
  }
  for (std::size_t i = 0; i < pairs_.size(); ++i)
    pairs_[i].count.archive(archive.group("pair_" + std::to_string(i)));
}

}  // namespace mdp::internal::qed
