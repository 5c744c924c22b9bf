// Compact QED with the links summed exactly: monomers, dimers, and electron loops that bound integer fluxes.
#include <algorithm>

#include "gauge/flux_field.hpp"
#include "models/census.hpp"
#include "models/flux_loops.hpp"
#include "models/loop_pass.hpp"
#include "models/meson_pass.hpp"
#include "models/model.hpp"

namespace mdp::internal {
namespace {

PossibleLoops possible_loops(const Parameters& point) {
  if (point.beta == 0) return PossibleLoops::kNone;
  // In two dimensions the sign counts the monomers that loops enclose.
  return point.mass == 0 && point.lattice.size() == 2 ? PossibleLoops::kPositive
                                                      : PossibleLoops::kOfEitherSign;
}

class FluxChain final : public Chain {
 public:
  FluxChain(const Parameters& parameters, Stream stream)
      : Chain(parameters.lattice, stream),
        phases_(torus(), parameters.antiperiodic),
        flux_(torus(), parameters.beta),
        covering_(torus(), 1),
        electrons_(covering_, phases_, flux_, parameters.mass),
        mesons_(covering_, parameters.mass, 1, Stirring::kMovesSources, record()),
        averages_(covering_, possible_loops(parameters), record()),
        census_(covering_, phases_, record()),
        plaquette_(record().declare("plaquette", Weighting::kSigned)),
        plaquettes_(record().declare_move("plaquette")),
        worms_(record().declare_move("surface_worm")),
        cubes_(record().declare_move("cube")),
        planes_(record().declare_move("plane")) {}

  [[nodiscard]] Snapshot snapshot() const override {
    Snapshot snapshot = take_snapshot(covering_, phases_, FluxLoops::sign_of);
    snapshot.fluxes = flux_.fluxes();
    return snapshot;
  }

  void check() const override {
    covering_.check();
    electrons_.check();
    check_loops_against_graph(covering_, phases_);
    electrons_.check_flux();
  }

 private:
  void pass(Phase phase) override {
    mesons_.run(phase, electrons_, stream());
    const FluxLoops::Averages averages = electrons_.sweep(stream(), plaquettes_);
    plaquette_.add(averages.plaquette, averages.sign);
    averages_.add(electrons_.sign());
    averages_.end_pass();
    // Only small lattices need this worm, so one is enough on any.
    ++worms_.attempts;
    worms_.accepted += electrons_.run_worm(stream()) ? 1 : 0;
    flux_.update_cubes(stream(), cubes_);
    flux_.update_planes(stream(), planes_);
  }

  void observe() override { census_.take(electrons_); }

  void archive_model(const Archive& archive) override {
    flux_.archive(archive.group("gauge"));
    covering_.archive(archive.group("covering"));
    electrons_.archive(archive.group("electrons"));
    mesons_.archive(archive.group("meson_pass"));
  }

  StaggeredPhases phases_;
  FluxField flux_;
  Covering covering_;
  FluxLoops electrons_;
  MesonPass mesons_;
  LoopAverages averages_;
  Census census_;
  Observable& plaquette_;
  MoveCount& plaquettes_;
  MoveCount& worms_;
  MoveCount& cubes_;
  MoveCount& planes_;
};

std::unique_ptr<Chain> make_chain(const Parameters& parameters, int /*index*/, Stream stream) {
  return std::make_unique<FluxChain>(parameters, stream);
}

std::size_t bytes_per_site(const Parameters& parameters) {
  const std::size_t graph_search = 2;
  return sizeof(Covering::Word) + graph_search +
         sizeof(int) * FluxField::planes_in(static_cast<int>(parameters.lattice.size()));
}

std::uint64_t least_thermalization(const Parameters& /*parameters*/) { return 500; }

/// Whether a unit of flux through the whole torus has weight once it has spread out, as it does when the
/// coupling is weak. Its action is then that of one plane, shared among all parallel ones.
bool wrapping_flux_matters(const Parameters& point) {
  if (point.lattice.size() < 3 || point.beta < 1) return false;
  std::vector<int> extents = point.lattice;
  std::sort(extents.begin(), extents.end());
  const double area = static_cast<double>(extents[0]) * extents[1];
  return area * area / static_cast<double>(volume_of(point)) < 10 * point.beta;
}

std::vector<std::string> warnings(const PointResult& result) {
  std::vector<std::string> warnings;
  if (result.parameters.beta > 0 && result.observables.at("loop_fraction_abs").error == 0) {
    warnings.emplace_back(kNoLoopWarning);
  }
  constexpr std::uint64_t kFewestChanges = 100;
  if (wrapping_flux_matters(result.parameters) && result.moves.at("plane").accepted < kFewestChanges) {
    warnings.emplace_back(
        "The flux that wraps around the torus hardly changed, though its other sectors have weight at this "
        "beta. The plaquette may be too small by up to 1/(2 beta V), which its error does not include.");
  }
  return warnings;
}

}  // namespace

const Model kFluxQed{"qed", "flux", make_chain, bytes_per_site, least_thermalization, warnings};

}  // namespace mdp::internal
