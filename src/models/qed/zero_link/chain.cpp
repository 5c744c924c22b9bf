// Compact QED without links: monomers, dimers and electron loops in the fields Q and R.
#include <cmath>

#include "chain/worm_count.hpp"
#include "gauge/u1_sampler.hpp"
#include "gauge/u1_twist.hpp"
#include "models/qed/chains.hpp"
#include "models/qed/no_loops.hpp"
#include "models/qed/zero_link/back_reaction.hpp"
#include "models/qed/zero_link/electron_heatbath.hpp"
#include "models/qed/zero_link/electron_loops.hpp"
#include "models/qed/zero_link/plaquette.hpp"
#include "models/qed/zero_link/sign.hpp"
#include "quarks/covering_snapshot.hpp"
#include "quarks/decomposition.hpp"
#include "quarks/loops/loop_averages.hpp"
#include "quarks/loops/loop_statistics.hpp"
#include "quarks/loops/loop_worms.hpp"
#include "quarks/mesons/meson_pass.hpp"

namespace mdp::internal::qed {
namespace {

double balance_of(const Parameters& parameters) {
  return parameters.balance.value_or(std::pow(parameters.beta, 0.25));
}

class ZeroLinkChain final : public Chain {
 public:
  ZeroLinkChain(const Parameters& parameters, U1Sampler::Start start, Stream seeded)
      : Chain(parameters.lattice, seeded),
        phases_(torus(), parameters.antiperiodic),
        gauge_(torus(), parameters.beta, balance_of(parameters), start, stream()),
        covering_(torus(), 1),
        electrons_(covering_, phases_, gauge_.effective_links()),
        heatbath_(covering_, electrons_, gauge_.effective_links(), parameters.mass),
        heatbath_count_(
            kHeatbathEffort * static_cast<double>(torus().volume()),
            kGuessedHeatbathWork * static_cast<double>(torus().volume() * gauge_.planes().size())),
        sign_(covering_, gauge_.effective_links()),
        mesons_(covering_, parameters.mass, 1, OpenUpdates::kAroundSources, record()),
        loop_pass_(covering_, kLoopEffort, record()),
        averages_(covering_, balance_of(parameters) > 0 ? PossibleLoops::kOfEitherSign : PossibleLoops::kNone,
                  record()),
        loop_statistics_(phases_, record()),
        plaquette_(record().declare("plaquette", Weighting::kSigned, plaquette_quantum(parameters))),
        heatbaths_(record().declare_move("plaquette")),
        plaquettes_tested_(record().declare_move("plaquette_with_loop")),
        twists_(record().declare_move("twist")),
        can_freeze_(parameters.beta >= 1) {}

  [[nodiscard]] Snapshot snapshot() const override {
    Snapshot snapshot =
        take_snapshot(covering_, phases_, [&](const Loop& loop) { return electrons_.sign_of(loop); });
    for (std::size_t x = 0; x < torus().volume(); ++x) {
      for (const Plane& plane : gauge_.planes()) {
        for (const int part : {plane.q, plane.r_mu, plane.r_nu}) {
          const std::complex<float> value(gauge_.auxiliaries().get(part, x));
          std::vector<float>& field = part == plane.q ? snapshot.q : snapshot.r;
          field.insert(field.end(), {value.real(), value.imag()});
        }
      }
    }
    return snapshot;
  }

  void check() const override {
    covering_.check();
    electrons_.check();
    check_loops_against_graph(covering_, phases_);
  }

 private:
  // The work of a pass, per site. Around 8×8 at β = 0.1 and m = 0.1, the sign's merit is flat near these
  // values. Worms alone make and remove the loops that wind.
  static constexpr double kLoopEffort = 5;
  static constexpr double kHeatbathEffort = 1.8;
  static constexpr double kGuessedHeatbathWork =
      0.6;  // of a sweep, per plaquette, until thermalization has measured it

  void pass(Phase phase) override {
    // Starting afresh also keeps rounding in the loops' phases from piling up, or from entering the state.
    electrons_.refresh();
    mesons_.run(phase, electrons_, stream());
    loop_pass_.run(phase, electrons_, averages_, stream());
    averages_.end_pass(run_heatbaths(phase));
    gauge_.propose();
    if (phase == Phase::kMeasuring) {
      const int sign = electrons_.measured_sign();
      plaquette_.add(sign == 0 ? 0 : sign * zero_link_plaquette(gauge_, covering_, electrons_), sign);
    }
    test_proposal(gauge_, covering_, electrons_, stream(), plaquettes_tested_);
    gauge_.commit();
    // A random start has flux to lose before it is measured.
    if (can_freeze_ && (phase == Phase::kThermalizing || stream().below(kPassesPerTwist) == 0)) {
      test_twist(gauge_, torus(), electrons_, stream(), twists_);
    }
  }

  /// Returns the mean sign of the configurations on the way.
  double run_heatbaths(Phase phase) {
    heatbath_.refresh();
    sign_.refresh();
    double signs = 0;
    const std::int64_t sweeps = heatbath_count_.run(phase, [&] {
      std::int64_t work = 0;
      for (const int sublattice : {0, 1}) {
        work += heatbath_.half_sweep(sublattice, stream(), heatbaths_);
        signs += sign_.average(electrons_) / 2;
        // LoopPass adds a configuration for each attempt, and a half sweep is worth one for each of its
        // sites.
        averages_.add(electrons_.measured_sign(), static_cast<std::int64_t>(torus().volume() / 2));
      }
      return work;
    });
    return signs / static_cast<double>(sweeps);
  }

  void observe() override {
    loop_statistics_.add(covering_, electrons_);
    loop_statistics_.end(electrons_.measured_sign());
    measures().take(electrons_.measured_sign());
  }

  void archive_model(const Archive& archive) override {
    gauge_.archive(archive.group("gauge"));
    covering_.archive(archive.group("covering"));
    mesons_.archive(archive.group("meson_pass"));
    loop_pass_.archive(archive.group("loop_pass"));
    if (!archive.lacks("heatbath/worms")) heatbath_count_.archive(archive.group("heatbath"));
    if (archive.is_loading()) electrons_.refresh();
  }

  [[nodiscard]] int state_version() const override { return 2; }  // 1 had no count of heatbaths

  StaggeredPhases phases_;
  U1Sampler gauge_;
  Covering covering_;
  ElectronLoops electrons_;
  ElectronHeatbath heatbath_;
  WormCount heatbath_count_;
  ZeroLinkSign sign_;
  MesonPass mesons_;
  LoopPass loop_pass_;
  LoopAverages averages_;
  LoopStatistics loop_statistics_;
  Observable& plaquette_;
  MoveCount& heatbaths_;
  MoveCount& plaquettes_tested_;
  MoveCount& twists_;
  bool can_freeze_;
};

std::unique_ptr<Chain> make_zero_link(const Parameters& parameters, int index, Stream stream) {
  // Opposite starts turn a frozen gauge field into a disagreement between chains.
  const auto start = index % 2 == 0 ? U1Sampler::Start::kOrdered : U1Sampler::Start::kRandom;
  return std::make_unique<ZeroLinkChain>(parameters, start, stream);
}

std::size_t zero_link_bytes(const Parameters& parameters) {
  const auto dimensions = static_cast<int>(parameters.lattice.size());
  return U1Sampler::bytes_per_site(dimensions) + ElectronLoops::bytes_per_site(dimensions) +
         ZeroLinkSign::bytes_per_site(dimensions) + PlaquetteScan::kBytesPerSite + sizeof(Covering::Word) +
         LoopWorm::kBytesPerSite;
}

std::vector<Diagnostic> diagnose_zero_link(const PointResult& result) {
  const bool loops_have_weight = balance_of(result.parameters) > 0;
  if (!loops_have_weight || result.observables.at("loop_fraction_abs").mean != 0) return {};
  return {no_loop_appeared()};
}

}  // namespace

const ChainKind& zero_link_chain() {
  static const ChainKind kind{.make = make_zero_link,
                              .bytes_per_site = zero_link_bytes,
                              .least_thermalization = least_thermalization,
                              .diagnose = diagnose_zero_link,
                              .rare_stay = kRareLoopStay};
  return kind;
}

}  // namespace mdp::internal::qed
