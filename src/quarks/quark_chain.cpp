#include "quarks/quark_chain.hpp"

#include <cmath>

#include "core/point.hpp"
#include "quarks/decomposition.hpp"
#include "quarks/measures/density_susceptibility.hpp"
#include "quarks/measures/helicity_modulus.hpp"
#include "quarks/measures/hop_counts.hpp"
#include "quarks/vacuum_pressure.hpp"

namespace mdp::internal {
namespace {

OpenUpdates open_updates_for(const Parameters& point) {
  if (point.beta > 0) return OpenUpdates::kMovesSources;
  const Group& group = point.group;
  return group.special && group.colours == 1 ? OpenUpdates::kAroundSources : OpenUpdates::kNone;
}

PossibleLoops possible_loops(const Parameters& point) {
  if (point.beta > 0) return PossibleLoops::kOfEitherSign;
  const Group& group = point.group;
  if (!group.special) return PossibleLoops::kNone;
  return group.colours % 2 == 0 ? PossibleLoops::kPositive : PossibleLoops::kOfEitherSign;
}

/// What an open mesonic worm asks of the loops around it.
struct Loops {
  [[nodiscard]] int measured_sign() const { return baryons.sign(); }
  [[nodiscard]] std::int64_t sector() const { return baryons.sector(); }
  std::int64_t update_near(Site& head, Stream& stream) {
    return gauge != nullptr ? gauge->update_near(head, stream) : baryons.update_near(head, stream);
  }

  BaryonLoops& baryons;
  GaugeSector* gauge;
};

}  // namespace

QuarkChain::QuarkChain(const Parameters& parameters, int index, Stream stream, double mu,
                       SectorWeights* weights, GaugeSector::Make make_gauge, Effort effort)
    : Chain(parameters.lattice, stream),
      phases(torus(), parameters.antiperiodic),
      covering(torus(), parameters.group.colours),
      baryons(covering, phases, parameters.mass, mu, parameters.gamma, weights),
      averages(covering, possible_loops(parameters), record()),
      mesons_(covering, parameters.mass, parameters.gamma, open_updates_for(parameters), record()) {
  if (asks_for(parameters, "correlator")) correlator_.emplace(covering, record(), parameters.mass);
  if (asks_for(parameters, "hops")) measures().add<HopCounts>(covering, parameters, record());
  if (asks_for(parameters, "helicity") && parameters.mass == 0)
    measures().add<HelicityModulus>(covering, parameters, record());
  if (asks_for(parameters, kReweighting)) powers_.emplace(covering, parameters, record());
  if (make_gauge != nullptr)
    gauge = make_gauge(parameters, {covering, phases, baryons, mu, weights, record()});
  if (parameters.beta == 0 && !(parameters.group.special && lines_can_change(parameters, mu)))
    mesons_.expect_no_unseen_loops();
  if (!parameters.group.special) return;
  loop_pass_.emplace(covering, effort.loop_worms / effort.parts, record());
  static_lines_ = &record().declare_move("static_line");
  corner_flips_ = &record().declare_move("corner_flip");
  if (KinkedLine::is_useful(parameters.group.colours, parameters.lattice.back(), parameters.mass) &&
      lines_can_change(parameters, mu)) {
    kinked_line_.emplace(covering, parameters.mass, mu, parameters.gamma);
    kinked_lines_ = &record().declare_move("kinked_line");
  }
  if (parameters.start == "full" || (parameters.start == "mixed" && index % 2 == 1))
    baryons.fill(weights == nullptr && mu < 0 ? -1 : 1);
  if (weights == nullptr) return;
  // A multicanonical chain passes through both phases, and its numbers of worms must suit them together.
  mesons_.never_forget();
  loop_pass_->never_forget();
  mesons_.expect_no_holes();
  mesons_.split(effort.parts);
}

void QuarkChain::check() const {
  covering.check();
  if (gauge) return gauge->check();
  baryons.check();
  check_loops_against_graph(covering, phases);
}

void QuarkChain::move_mesons(Phase phase) {
  MesonCorrelator* const correlator = correlator_ && phase == Phase::kMeasuring ? &*correlator_ : nullptr;
  Loops loops{baryons, gauge.get()};
  if (powers_ && phase == Phase::kMeasuring) {
    mesons_.tally_by_power(powers_->file(baryons.sign(), baryons.baryon_number()), powers_->tally());
    mesons_.run(phase, loops, stream(), correlator);
    return powers_->file_worms(baryons.sign(), mesons_.worms());
  }
  for (int left = gauge ? gauge->meson_passes() : 1; left > 0; --left)
    mesons_.run(phase, loops, stream(), correlator);
}

void QuarkChain::move_lines() {
  baryons.update_static_lines(stream(), *static_lines_);
  if (kinked_line_) baryons.update_kinked_lines(*kinked_line_, stream(), *kinked_lines_);
  baryons.flip_corners(stream(), *corner_flips_);
}

void QuarkChain::archive_model(const Archive& archive) {
  covering.archive(archive.group("covering"));
  baryons.archive(archive.group("baryons"));
  mesons_.archive(archive.group("meson_pass"));
  if (loop_pass_) loop_pass_->archive(archive.group("loop_pass"));
  if (gauge && !archive.does_without("gauge")) gauge->archive(archive.group("gauge"));
}

std::size_t QuarkChain::bytes_per_site(const Parameters& parameters) {
  const std::size_t shells = parameters.mass == 0 ? 1 : 0;
  const std::size_t graph_search = 2;
  return sizeof(Covering::Word) + sizeof(CompactCovering::Code) + shells + graph_search +
         (parameters.group.special ? LoopWorm::kBytesPerSite : 0);
}

std::vector<Formula> QuarkChain::formulas(const Parameters& parameters) {
  std::vector<Formula> all;
  if (asks_for(parameters, "correlator")) all = MesonCorrelator::pion_masses(parameters);
  if (asks_for(parameters, "helicity") && parameters.mass == 0)
    all.push_back(ChiralCurrents::variance_ratio());
  all.push_back(connected_susceptibility(parameters));
  all.push_back(density_susceptibility("baryon", parameters));
  return all;
}

double onset_of_matter(const Parameters& parameters) {
  const int colours = parameters.group.colours;
  const double vacuum = vacuum_pressure(colours, static_cast<int>(parameters.lattice.size()), parameters.mass,
                                        parameters.gamma);
  return vacuum / colours - std::log(parameters.gamma);
}

double log_line_excess(const Parameters& parameters, double mu) {
  return parameters.group.colours * parameters.lattice.back() * (std::abs(mu) - onset_of_matter(parameters));
}

bool lines_can_change(const Parameters& parameters, double mu) {
  constexpr double kLogOutOfReach = 16;  // once in 10⁷ passes
  return std::abs(log_line_excess(parameters, mu)) < kLogOutOfReach;
}

}  // namespace mdp::internal
