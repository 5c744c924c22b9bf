#include "models/strong_coupling.hpp"

#include <cmath>

#include "matter/decomposition.hpp"
#include "matter/vacuum_pressure.hpp"

namespace mdp::internal {
namespace {

Stirring stirring_for(const Group& group) {
  return group.special && group.colours == 1 ? Stirring::kAroundSources : Stirring::kNone;
}

PossibleLoops possible_loops(const Group& group) {
  if (!group.special) return PossibleLoops::kNone;
  return group.colours % 2 == 0 ? PossibleLoops::kPositive : PossibleLoops::kOfEitherSign;
}

}  // namespace

StrongCouplingChain::StrongCouplingChain(const Parameters& parameters, int index, Stream stream, double mu,
                                         SectorWeights* weights)
    : Chain(parameters.lattice, stream),
      phases(torus(), parameters.antiperiodic),
      covering(torus(), parameters.group.colours),
      baryons(covering, phases, parameters.mass, mu, parameters.gamma, weights),
      averages(covering, possible_loops(parameters.group), record()),
      links(covering, parameters, record()),
      mesons_(covering, parameters.mass, parameters.gamma, stirring_for(parameters.group), record()) {
  if (asks_for(parameters, "correlator")) correlator_.emplace(covering, record());
  if (!parameters.group.special) return;
  loop_pass_.emplace(covering, weights == nullptr ? 1 : 0.5, record());
  static_lines_ = &record().declare_move("static_line");
  corner_flips_ = &record().declare_move("corner_flip");
  if (parameters.start == "full" || (parameters.start == "mixed" && index % 2 == 1))
    baryons.fill(weights == nullptr && mu < 0 ? -1 : 1);
  if (weights == nullptr) return;
  // A multicanonical chain passes through both phases, and its pace must suit them together.
  mesons_.never_forget();
  loop_pass_->never_forget();
}

void StrongCouplingChain::check() const {
  covering.check();
  baryons.check();
  check_loops_against_graph(covering, phases);
}

void StrongCouplingChain::move_mesons(Phase phase) {
  mesons_.run(phase, baryons, stream(), correlator_ && phase == Phase::kMeasuring ? &*correlator_ : nullptr);
}

void StrongCouplingChain::archive_model(const Archive& archive) {
  covering.archive(archive.group("covering"));
  baryons.archive(archive.group("baryons"));
  mesons_.archive(archive.group("meson_pass"));
  if (loop_pass_) loop_pass_->archive(archive.group("loop_pass"));
}

std::size_t StrongCouplingChain::bytes_per_site(const Parameters& parameters) {
  const std::size_t tether = parameters.mass == 0 ? 1 : 0;
  const std::size_t graph_search = 2;
  return sizeof(Covering::Word) + tether + graph_search +
         (parameters.group.special ? LoopWorm::kBytesPerSite : 0);
}

std::vector<Formula> StrongCouplingChain::formulas(const Parameters& parameters) {
  const auto volume = static_cast<double>(volume_of(parameters));
  std::vector<Formula> all;
  if (asks_for(parameters, "correlator")) all = MesonCorrelator::pion_masses(parameters);
  all.push_back(
      {"connected_susceptibility", {"susceptibility", "condensate"}, [volume](std::span<const double> means) {
         return means[0] - volume * means[1] * means[1];
       }});
  all.push_back(density_susceptibility("baryon", parameters));
  return all;
}

double onset_of_matter(const Parameters& parameters) {
  const int colours = parameters.group.colours;
  const double vacuum = vacuum_pressure(colours, static_cast<int>(parameters.lattice.size()), parameters.mass,
                                        parameters.gamma);
  return vacuum / colours - std::log(parameters.gamma);
}

}  // namespace mdp::internal
