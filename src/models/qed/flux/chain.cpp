// Compact QED with the links summed exactly: monomers, dimers, and electron loops that bound integer fluxes.
#include <algorithm>
#include <optional>

#include "core/point.hpp"
#include "models/qed/chains.hpp"
#include "models/qed/flux/flux_system.hpp"
#include "models/qed/flux/joined_snapshot.hpp"
#include "models/qed/flux/reweighted_plaquette.hpp"
#include "models/qed/no_loops.hpp"
#include "quarks/covering_snapshot.hpp"
#include "quarks/loops/loop_averages.hpp"
#include "quarks/loops/loop_statistics.hpp"
#include "quarks/measures/charge_density.hpp"
#include "quarks/measures/density_susceptibility.hpp"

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

/// What only several flavours have.
class FlavourObservables {
 public:
  FlavourObservables(const Torus& torus, int flavours, Measurements& record)
      : lines_(static_cast<double>(torus.lines())),
        density_("isospin", 1 / lines_, record),
        mean_condensate_(record.observables().at("condensate")) {
    for (int f = 0; f < flavours; ++f)
      condensates_.push_back(&record.declare("condensate_" + std::to_string(f), Weighting::kSigned));
  }

  void add(const FluxSystem& system) {
    const auto& flavours = system.flavours();
    const double density = static_cast<double>(flavours[0].winding - flavours[1].winding) / (2 * lines_);
    density_.add(density, system.sign());
    for (std::size_t f = 0; f < flavours.size(); ++f) {
      condensates_[f]->add(flavours[f].condensate.weighted, flavours[f].condensate.sign);
      condensates_[f]->raise_quantum(mean_condensate_.quantum());
    }
  }

 private:
  double lines_;
  ChargeDensity density_;
  const Observable& mean_condensate_;
  std::vector<Observable*> condensates_;
};

class FluxChain final : public Chain {
 public:
  FluxChain(const Parameters& point, int index, Stream seeded)
      : Chain(point.lattice, seeded),
        phases_(torus(), point.antiperiodic),
        system_(torus(), phases_, point.beta, point.mass, chemical_potentials(point), record()),
        averages_(system_.flavours().front().covering, possible_loops(point), record()),
        loop_statistics_(phases_, record()),
        plaquette_(record().declare("plaquette", Weighting::kSigned, plaquette_quantum(point))) {
    if (index % 2 == 1 && may_be_metastable(point)) system_.start_cold(stream());
    if (point.flavours == 1) plain_plaquette_ = &record().declare("plaquette_abs", Weighting::kPlain);
    if (point.flavours > 1) by_flavour_.emplace(torus(), point.flavours, record());
    if (ReweightedPlaquette::is_needed(point))
      reweighted_.emplace(torus(), phases_, point, chemical_potentials(point));
  }

  [[nodiscard]] Snapshot snapshot() const override {
    std::vector<Snapshot> flavours;
    for (const FluxSystem::Flavour& flavour : system_.flavours())
      flavours.push_back(take_snapshot(flavour.covering, phases_, FluxLoops::sign_of));
    Snapshot snapshot = join_flavours(std::move(flavours));
    snapshot.fluxes = system_.flux().fluxes();
    return snapshot;
  }

  void check() const override {
    system_.check();
    if (reweighted_) reweighted_->check();
  }

 private:
  void pass(Phase phase) override {
    FluxLoops::Averages averages = system_.pass(phase, stream());
    if (reweighted_) averages = reweighted_->pass(phase, stream());
    plaquette_.add(averages.plaquette, averages.sign);
    if (plain_plaquette_ != nullptr) plain_plaquette_->add(averages.plain_plaquette);
    for (const FluxSystem::Flavour& flavour : system_.flavours())
      averages_.add(system_.sign(), flavour.covering);
    averages_.end_pass();
    if (by_flavour_) by_flavour_->add(system_);
  }

  void observe() override {
    int number = 0;
    for (const FluxSystem::Flavour& flavour : system_.flavours())
      loop_statistics_.add(flavour.covering, flavour.loops,
                           by_flavour_ ? number++ : LoopHistogram::kAllFlavours);
    loop_statistics_.end(system_.sign());
    measures().take(system_.sign());
  }

  void archive_model(const Archive& archive) override {
    system_.archive(archive);
    if (reweighted_ && !archive.does_without("shadow")) reweighted_->archive(archive.group("shadow"));
  }

  StaggeredPhases phases_;
  FluxSystem system_;
  LoopAverages averages_;
  LoopStatistics loop_statistics_;
  Observable& plaquette_;
  Observable* plain_plaquette_ = nullptr;
  std::optional<FlavourObservables> by_flavour_;
  std::optional<ReweightedPlaquette> reweighted_;
};

std::unique_ptr<Chain> make_flux(const Parameters& parameters, int index, Stream stream) {
  return std::make_unique<FluxChain>(parameters, index, stream);
}

std::size_t flux_bytes(const Parameters& parameters) {
  const std::size_t graph_search = 2;
  const std::size_t state = parameters.flavours * sizeof(Covering::Word) +
                            FluxField::bytes_per_site(static_cast<int>(parameters.lattice.size()));
  const std::size_t system = state + parameters.flavours * PlaquetteScan::kBytesPerSite;
  const std::size_t systems = ReweightedPlaquette::is_needed(parameters) ? 2 : 1;
  // Pair worms keep a copy to go back to.
  return graph_search + systems * system + (parameters.flavours > 1 ? state : 0);
}

/// Whether a unit of flux through the whole torus has weight once it has spread out, as it does when the
/// coupling is weak. Its action is then that of one plane, shared among all parallel ones.
bool wrapping_flux_matters(const Parameters& point) {
  constexpr double kLargestAction = 10;  // twice the logarithm of the weight that is still felt
  if (point.lattice.size() < 3 || point.beta < 1) return false;
  std::vector<int> extents = point.lattice;
  std::sort(extents.begin(), extents.end());
  const double area = static_cast<double>(extents[0]) * extents[1];
  return area * area / static_cast<double>(volume_of(point)) < kLargestAction * point.beta;
}

std::vector<Diagnostic> diagnose_wrapping_flux(const PointResult& result) {
  constexpr std::uint64_t kFewestChanges = 100;
  if (!wrapping_flux_matters(result.parameters) || result.moves.at("plane").accepted >= kFewestChanges)
    return {};
  return {
      {"wrapping_flux_frozen",
       {"plaquette"},
       "The flux that wraps around the torus hardly changed, though its other sectors have weight at this "
       "beta. The plaquette may be too small by up to 1/(2 beta V), which its error does not include. "
       "Run longer, or use \"representation\": \"determinant\"."}};
}

std::vector<Diagnostic> diagnose_flux(const PointResult& result) {
  std::vector<Diagnostic> found;
  if (result.parameters.beta > 0 && result.observables.at("loop_fraction_abs").mean == 0) {
    found.push_back(no_loop_appeared());
  }
  if (result.parameters.flavours > 1 && result.observables.at("isospin_density_abs").is_bound) {
    found.push_back(
        {"charge_constant",
         {"isospin_*"},
         "The isospin hardly changed, so its density is only bounded: other values are too rare for a run of "
         "this length. Run longer."});
  }
  for (Diagnostic& diagnostic : diagnose_wrapping_flux(result)) found.push_back(std::move(diagnostic));
  return found;
}

std::vector<Formula> flux_formulas(const Parameters& point) {
  if (point.flavours == 1) return {};
  return {density_susceptibility("isospin", point)};
}

}  // namespace

const ChainKind& flux_chain() {
  static const ChainKind kind{.make = make_flux,
                              .bytes_per_site = flux_bytes,
                              .least_thermalization = least_thermalization,
                              .diagnose = diagnose_flux,
                              .formulas = flux_formulas,
                              .rare_stay = kRareLoopStay,
                              .diagnose_rung = diagnose_wrapping_flux};
  return kind;
}

}  // namespace mdp::internal::qed
