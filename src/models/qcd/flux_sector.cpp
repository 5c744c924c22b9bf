#include "models/qcd/flux_sector.hpp"

#include "core/point.hpp"
#include "models/qcd/flux_carriers.hpp"
#include "models/qcd/measures/flux_medium.hpp"
#include "models/qcd/measures/flux_snapshot.hpp"
#include "models/qcd/measures/log_weights.hpp"
#include "models/qcd/measures/network_statistics.hpp"
#include "models/qcd/measures/plaquette.hpp"
#include "models/qcd/measures/polyakov_loop.hpp"
#include "models/qcd/measures/static_quark_walk.hpp"
#include "models/qcd/moves/baryon_line_move.hpp"
#include "models/qcd/moves/baryon_plaquette_move.hpp"
#include "models/qcd/moves/closed_surfaces.hpp"
#include "models/qcd/moves/hexagon_move.hpp"
#include "models/qcd/moves/line_move.hpp"
#include "models/qcd/moves/negative_stirring.hpp"
#include "models/qcd/moves/open_worm_updates.hpp"
#include "models/qcd/moves/plaquette_move.hpp"
#include "models/qcd/moves/quark_worm.hpp"
#include "models/qcd/moves/strip_move.hpp"
#include "models/qcd/moves/winding_line_move.hpp"
#include "quarks/baryons/line_regrowth.hpp"
#include "quarks/baryons/onset.hpp"

namespace mdp::internal::qcd {
namespace {

/// Flux holds on to the holes in dense matter, and to the baryons in thin. A multicanonical chain has this
/// move in any case.
bool regrows_directly(const Parameters& point) {
  return point.beta > 0 && point.group.special && point.sampling == Parameters().sampling &&
         LineTable::fits(point.group.colours, point.lattice.back()) &&
         RegrownLines::is_possible(point.group.colours, point.lattice.back(), point.mass, point.gamma) &&
         lines_can_change(point, point.mu);
}

class FluxSector final : public GaugeSector {
 public:
  FluxSector(const Parameters& point, BaryonLoops& baryons, Measurements& record)
      : point_(point),
        record_(record),
        system_(point, baryons, record),
        effort_(point, system_.flux),
        rare_(point, system_),
        control_(system_, effort_),
        open_updates_(system_, effort_) {}

  void add_moves(Pass& pass) override {
    const bool has_cubes = system_.torus.dimensions() > 2;
    pass.add_move<PlaquetteMove>({"plaquette", rate(&Effort::plaquette_draws)}, system_, &effort_);
    if (has_cubes) pass.add_move<HexagonMove>({"hexagon", rate(&Effort::hexagon_moves)}, system_);
    pass.add_move<CubeMove>({"cube", has_cubes ? rate(&Effort::cube_moves) : Rate::never()}, system_);
    if (has_cubes) pass.add_move<TubeMove>({"tube", rate(&Effort::tube_moves)}, system_);
    pass.add_move<PlaneMove>({"plane", rate(&Effort::plane_moves)}, system_);
    pass.add_move<StripMove>({"strip", rate(&Effort::strip_moves)}, system_);
    pass.add_move<QuarkWorm>({"quark_worm", rate(&Effort::quark_worms)}, system_);
    pass.add_move<LineMove>({"flux_line", rate(&Effort::line_moves)}, system_);
    if (point_.group.special)
      pass.add_move<BaryonLineMove>({"baryon_line", rate(&Effort::baryon_line_sweeps)}, system_);
    if (point_.group.special && point_.beta > 0) {
      const auto draws = [this] { return BaryonPlaquetteMove::draws(system_, effort_); };
      pass.add_move<BaryonPlaquetteMove>({"baryon_plaquette", Rate::on_average(draws)}, system_, effort_);
      pass.add_move<WindingLineMove>({"winding_line"}, system_);
    }
    if (measures_plain_sign()) pass.add_move<NegativeStirring>({"stirring"}, point_, system_, effort_);
    if (regrows_directly(point_))
      pass.add_move<RegrownLines>({"line_regrowth", rate(&Effort::regrowths)}, system_.baryons, true);
    pass.add_step(When::kEveryPass, [this](Phase phase) {
      if (phase != Phase::kThermalizing || point_.beta == 0) return;
      effort_.learn(system_.flux.excited().size(), static_cast<double>(system_.baryons.baryon_number()) /
                                                       static_cast<double>(system_.torus.lines()));
    });
  }

  void add_measures(Pass& pass, Stream& stream) override {
    const bool is_direct = system_.baryons.sectors() == nullptr;
    pass.add_step(When::kMeasuredPass, [this](Phase) { rare_.count_measured_pass(); });
    if (measures_plain_sign())
      pass.add_step(When::kEveryPass, [this, &stream](Phase phase) { control_.look(phase, stream); });
    pass.add_measure<PlaquetteMeasure>(When::kMeasuredPass, point_, system_, rare_, control_, stream,
                                       record_);
    // Beyond this, what U(N)'s Polyakov loop gains from μ would overflow in the errors.
    constexpr double kLargestExponent = 300;
    // A single loop also brings a quark's fugacity or phase, which one for each baryon cannot supply.
    if (is_direct && baryon_angle(point_) == 0 &&
        (point_.group.special || std::abs(point_.mu) * point_.lattice.back() < kLargestExponent)) {
      pass.add_measure<PolyakovLoopMeasure>(When::kMeasuredPass, point_, system_, rare_, stream, record_);
      for (int charge = 1; charge >= -1 && asks_for(point_, kPolyakov); charge -= 2)
        pass.add_measure<ChargedLoopMeasure>(When::kMeasuredPass, point_, charge, system_, stream, record_);
    }
    for (const std::string word : {kWilson, kPolyakov}) {
      if (asks_for(point_, word)) StaticQuarkWalk::add_all(word, point_, system_, stream, pass, record_);
    }
  }

  void add_loop_statistics(Pass& pass) override {
    pass.add_measure<NetworkStatistics>(When::kMeasuredSweep, system_, record_);
  }

  [[nodiscard]] double sign_factor() const override { return control_.sign_factor(); }
  [[nodiscard]] int meson_passes() const override { return effort_.meson_passes(); }
  std::int64_t update_near(Site& head, Stream& stream, MesonCorrelator* correlator) override {
    return open_updates_.update_near(head, stream, correlator);
  }
  std::vector<double> log_weights() override {
    if (point_.beta == 0) return {};
    if (!log_weights_) log_weights_.emplace(point_);
    return log_weights_->of(system_.flux);
  }
  std::unique_ptr<Medium> medium() override { return std::make_unique<FluxMedium>(system_); }
  std::unique_ptr<Carriers> carriers() override { return std::make_unique<FluxCarriers>(system_); }
  Snapshot snapshot() override { return take_snapshot(system_); }
  void check() override { check_system(system_); }

  void archive(const Archive& archive) override {
    int basis = LinkBasis::kKind;
    archive.value("basis", basis);
    archive.require(basis == LinkBasis::kKind, "the basis of invariant vectors that this release has");
    system_.flux.archive(archive);
    effort_.archive(archive);
    rare_.archive(archive);
    control_.archive(archive);
  }

 private:
  /// A fugacity would have to enter what serves the sign, and a walk has better uses for its time.
  [[nodiscard]] bool measures_plain_sign() const {
    return point_.beta > 0 && system_.baryons.sectors() == nullptr && system_.baryons.fugacity() == nullptr;
  }

  /// Without a gauge action there is no flux to move.
  Rate rate(double (Effort::*mean)() const) {
    return point_.beta > 0 ? Rate::on_average([this, mean] { return (effort_.*mean)(); }) : Rate::never();
  }

  Parameters point_;
  Measurements& record_;
  System system_;
  Effort effort_;
  RareFlux rare_;
  FluxControl control_;
  OpenWormUpdates open_updates_;
  std::optional<LogWeights> log_weights_;
};

}  // namespace

std::unique_ptr<GaugeSector> make_flux_sector(const Parameters& point, BaryonLoops& baryons,
                                              Measurements& record) {
  return std::make_unique<FluxSector>(point, baryons, record);
}

std::size_t flux_bytes_per_site(const Parameters& point) {
  // A network's patch may hold every site. The caches are shared out over the sites, and for each chain.
  constexpr std::size_t kPatch = 200;
  const std::size_t table =
      point.group.special ? RegrownLines::bytes(point.group.colours, point.lattice.back()) : 0;
  return ColourFlux::bytes_per_site(static_cast<int>(point.lattice.size())) + PlaquetteFlows::kBytesPerSite +
         kPatch * (fugacity_of(point) ? 2 : 1) +
         (Tensors::kSharedBytes + Tensors::kOwnBytes + table) / volume_of(point);
}

}  // namespace mdp::internal::qcd
