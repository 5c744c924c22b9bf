// Compact QED with the links summed exactly: monomers, dimers, and electron loops that bound integer fluxes.

#include "core/measured_sizes.hpp"
#include "core/point.hpp"
#include "models/qed/chains.hpp"
#include "models/qed/flux/joined_snapshot.hpp"
#include "models/qed/flux/measures.hpp"
#include "models/qed/flux/reweighted_plaquette.hpp"
#include "models/qed/rare_events.hpp"
#include "quarks/carriers/census.hpp"
#include "quarks/carriers/site_marks.hpp"
#include "quarks/covering_snapshot.hpp"
#include "quarks/loops/loop_averages.hpp"
#include "quarks/loops/loop_statistics.hpp"
#include "quarks/measures/charge_density.hpp"
#include "quarks/measures/density_susceptibility.hpp"
#include "quarks/measures/weight_sample.hpp"

namespace mdp::internal::qed {
namespace {

PossibleLoops possible_loops(const Parameters& point) {
  if (point.beta == 0) return point.flavours == 1 ? PossibleLoops::kNone : PossibleLoops::kPositive;
  // In two dimensions the sign counts the monomers that loops enclose, unless a flavour winds.
  return point.mass == 0 && point.lattice.size() == 2 && point.flavours == 1 ? PossibleLoops::kPositive
                                                                             : PossibleLoops::kOfEitherSign;
}

std::vector<double> chemical_potentials(const Parameters& point) {
  return point.flavours == 1 ? std::vector<double>{0} : std::vector<double>{point.mu, -point.mu};
}

/// Around the first-order transition of four dimensions, which quarks move down from β = 1.01. Opposite
/// starts there turn hysteresis into a disagreement between chains.
bool may_be_metastable(const Parameters& point) {
  return point.lattice.size() == 4 && point.beta > 0.7 && point.beta < 1.2;
}

class FluxChain final : public Chain {
 public:
  FluxChain(const Parameters& point, int index, Stream seeded)
      : Chain(point.lattice, seeded, [this] { return system_.measured_sign(); }),
        phases_(torus(), point.antiperiodic),
        system_(torus(), phases_, point.beta, point.mass, chemical_potentials(point)) {
    if (index % 2 == 1 && may_be_metastable(point)) system_.start_cold(stream());
    if (fugacity_of(point)) system_.follow_carriers(point);
    std::vector<const Covering*> coverings;
    std::vector<const FluxLoops*> loops;
    for (const Flavour& flavour : system_.flavours()) {
      coverings.push_back(&flavour.covering);
      loops.push_back(&flavour.loops);
    }
    const auto lines = static_cast<double>(torus().lines());
    const auto isospin = [this, lines] {
      return static_cast<double>(system_.flavours()[0].winding - system_.flavours()[1].winding) / (2 * lines);
    };

    system_.add_moves(pass(), record());
    if (ReweightedPlaquette::is_needed(point)) {
      reweighted_ = &pass().add_move<ReweightedPlaquette>({"", Rate::once(), "shadow"}, torus(), phases_,
                                                          point, chemical_potentials(point), record());
    } else {
      pass().add_measure<HeatbathPlaquette>(When::kMeasuredPass, system_, point, record());
    }
    pass().add_measure<LoopAverages>(When::kMeasuredPass, coverings, record());
    if (point.flavours > 1)
      pass().add_measure<ChargeDensity>(When::kEveryPass, "isospin", 1 / lines, isospin, record());
    if (point.flavours > 1) pass().add_measure<FlavourCondensates>(When::kEveryPass, system_, record());
    pass().add_measure<LoopStatistics<FluxLoops>>(When::kMeasuredSweep, loops, phases_, record());
    if (asks_for(point, kReweighting) && !fugacity_of(point))
      add_weight_samples(
          coverings, [this] { return system_.measured_sign(); }, pass(), record());
    add_carrier_census(system_.fugacity(), point, torus(), pass(), record());
    allow_for_electrons(point, torus(), possible_loops(point), pass(), record());
  }

  [[nodiscard]] Snapshot snapshot() const override {
    std::vector<Snapshot> flavours;
    for (const Flavour& flavour : system_.flavours())
      flavours.push_back(take_snapshot(flavour.covering, phases_, FluxLoops::sign_of));
    Snapshot snapshot = join_flavours(std::move(flavours));
    snapshot.fluxes = system_.flux().fluxes();
    return snapshot;
  }

  void check() const override {
    system_.check();
    if (reweighted_ != nullptr) reweighted_->check();
  }

 private:
  void archive_fields(const Archive& archive) override { system_.archive(archive); }

  StaggeredPhases phases_;
  FluxSystem system_;
  const ReweightedPlaquette* reweighted_ = nullptr;
};

std::size_t flux_bytes(const Parameters& point) {
  const std::size_t graph_search = 2;
  const std::size_t state = point.flavours * sizeof(Covering::Word) +
                            FluxField::bytes_per_site(static_cast<int>(point.lattice.size()));
  const std::size_t system = state + point.flavours * PlaquetteScan::kBytesPerSite;
  const std::size_t systems = ReweightedPlaquette::is_needed(point) ? 2 : 1;
  // Pair worms keep a copy to go back to.
  return graph_search + systems * system + (point.flavours > 1 ? state : 0) +
         (fugacity_of(point) ? SiteMarks::kBytesPerSite : 0);
}

}  // namespace

ChainKind flux_chain(const Parameters& point) {
  ChainKind kind{make_a<FluxChain>, {flux_bytes(point), kLeastThermalization}, {.rare_stay = kRareLoopStay}};
  if (point.beta > 0) kind.checks.push_back({check_loops_appeared});
  if (point.flavours > 1) {
    kind.rules.formulas.push_back(density_susceptibility("isospin", point));
    kind.checks.push_back({check_isospin_changed});
  }
  kind.rules.due_events = closed_surfaces(point);
  kind.sectors = {wrapping_flux()};
  return kind;
}

}  // namespace mdp::internal::qed
