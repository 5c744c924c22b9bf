#include "models/qed/flux/flux_system.hpp"

#include <cmath>
#include <string>
#include <utility>

#include "core/invariant.hpp"
#include "models/qed/flux/flavour_worms.hpp"
#include "models/qed/flux/net_currents.hpp"
#include "models/qed/flux/pair_worms.hpp"
#include "quarks/carriers/loop_carriers.hpp"
#include "quarks/decomposition.hpp"

namespace mdp::internal::qed {
namespace {

// With little flux its moves are cheap. On 6⁴ at β = 0.25 a second round of them raises the plaquette's merit
// by a third, and a third round lowers it again.
constexpr int kRoundsWithLittleFlux = 2;

std::string group_of_flavour(std::size_t number) { return "flavour_" + std::to_string(number); }

}  // namespace

FluxSystem::FluxSystem(const Torus& torus, const StaggeredPhases& phases, double beta, double mass,
                       std::vector<double> mus)
    : torus_(torus), phases_(phases), mass_(mass), mus_(std::move(mus)), flux_(torus, beta) {
  for (std::size_t f = 0; f < mus_.size(); ++f) flavours_.emplace_back(torus, phases, flux_, sign_, mass);
  if (flavours_.front().hexagons.is_active()) rounds_ = kRoundsWithLittleFlux;
  // Free fermions fill the lattice at this μ. Beyond it, a worm would take long to get there from the vacuum.
  const double saturation = std::asinh(std::sqrt(torus.dimensions() - 1 + mass * mass));
  for_each_pair([&](Flavour& first, Flavour& second, double mu) {
    if (std::abs(mu) < 2 * saturation || first.winding != 0 || second.winding != 0) return;
    first.winding = first.covering.fill_with_static_loops(mu > 0 ? 1 : -1);
    second.winding = second.covering.fill_with_static_loops(mu > 0 ? -1 : 1);
  });
}

void FluxSystem::start_cold(Stream& stream) {
  constexpr double kBeyondTransition = 1.2;
  constexpr int kSweeps = 50;
  FluxField dense(torus_, kBeyondTransition);
  MoveCount uncounted;
  for (int i = 0; i < kSweeps; ++i) dense.update_cubes(stream, uncounted);
  flux_.restore(dense.fluxes());
}

void FluxSystem::follow_carriers(const Parameters& point) {
  const Covering& first = flavours_.front().covering;
  std::unique_ptr<Carriers> carriers;
  if (flavours_.size() == 1) {
    carriers = std::make_unique<LoopCarriers>(first, phases_, FluxLoops::sign_of);
  } else {
    carriers = std::make_unique<NetCurrents>(first, flavours_.back().covering, phases_);
  }
  fugacity_ = std::make_unique<Fugacity>(point, std::move(carriers));
  fugacity_->recount();
  for (Flavour& flavour : flavours_) {
    flavour.loops.set_fugacity(*fugacity_);
    flavour.hexagons.set_fugacity(*fugacity_);
  }
}

void FluxSystem::add_moves(Pass& pass, Measurements& record) {
  std::size_t number = 0;
  for (Flavour& flavour : flavours_) {
    pass.add_move<FlavourWorms>({"meson_worm", Rate::once(), group_of_flavour(number++) + "/meson_pass"},
                                flavour, flavours_, mass_, record);
    // Only small lattices need this worm, so one is enough on any.
    pass.add_move({"surface_worm"},
                  [&](Stream& stream, Tally& tally) { tally.add(flavour.loops.run_worm(stream)); });
  }
  number = 0;
  for_each_pair([&](Flavour& first, Flavour& second, double mu) {
    pass.add_move<PairWorms>({"pair_worm", Rate::once(), "pair_" + std::to_string(number++)}, first, second,
                             flux_, sign_, fugacity(), mass_, mu);
  });
  pass.add_step(When::kEveryPass, [this](Phase) { sums_ = {}; });
  pass.repeat(rounds_, [&] {
    for (Flavour& flavour : flavours_) {
      pass.add_move({"plaquette"},
                    [&](Stream& stream, Tally& tally) { sweep_plaquettes(flavour, stream, tally); });
      pass.add_move({"hexagon"},
                    [&](Stream& stream, Tally& tally) { sign_ *= flavour.hexagons.sweep(stream, tally); });
    }
    pass.add_move({"cube"}, [this](Stream& stream, Tally& tally) { flux_.update_cubes(stream, tally); });
  });
  pass.add_move({"plane"}, [this](Stream& stream, Tally& tally) { flux_.update_planes(stream, tally); });
}

void FluxSystem::sweep_plaquettes(Flavour& flavour, Stream& stream, Tally& tally) {
  // In two dimensions too many plaquettes are open for a search to pay.
  sums_ += torus_.dimensions() == 2 ? flavour.loops.sweep(stream, tally)
                                    : flavour.loops.sweep_open_plaquettes(stream, tally);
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
  if (fugacity_) fugacity_->check();
}

void FluxSystem::archive(const Archive& archive) {
  flux_.archive(archive.group("gauge"));
  archive.value("sign", sign_);
  for (std::size_t f = 0; f < flavours_.size(); ++f) {
    const Archive own = archive.group(group_of_flavour(f));
    flavours_[f].covering.archive(own.group("covering"));
    own.value("winding", flavours_[f].winding);
  }
  if (fugacity_ && archive.is_loading()) fugacity_->recount();
}

}  // namespace mdp::internal::qed
