// Compact QED without links: monomers, dimers and electron loops in the fields Q and R.

#include "core/measured_sizes.hpp"
#include "core/point.hpp"
#include "gauge/u1_twist.hpp"
#include "models/qed/chains.hpp"
#include "models/qed/rare_events.hpp"
#include "models/qed/zero_link/auxiliary_sweep.hpp"
#include "models/qed/zero_link/heatbath_sweeps.hpp"
#include "quarks/carriers/census.hpp"
#include "quarks/carriers/loop_carriers.hpp"
#include "quarks/covering_snapshot.hpp"
#include "quarks/decomposition.hpp"
#include "quarks/loops/loop_statistics.hpp"
#include "quarks/loops/loop_worms.hpp"
#include "quarks/measures/weight_sample.hpp"
#include "quarks/mesons/meson_worms.hpp"

namespace mdp::internal::qed {
namespace {

// The work of a pass, per site. Around 8×8 at β = 0.1 and m = 0.1, the sign's merit is flat near these
// values. Worms alone make and remove the loops that wind.
constexpr double kLoopEffort = 5;
constexpr double kHeatbathEffort = 1.8;

double balance_of(const Parameters& point) { return point.balance.value_or(std::pow(point.beta, 0.25)); }

/// Opposite starts turn a frozen gauge field into a disagreement between chains.
U1Sampler::Start start_of(int index) {
  return index % 2 == 0 ? U1Sampler::Start::kOrdered : U1Sampler::Start::kRandom;
}

class ZeroLinkChain final : public Chain {
 public:
  ZeroLinkChain(const Parameters& point, int index, Stream seeded)
      : Chain(point.lattice, seeded, [this] { return electrons_.measured_sign(); }),
        phases_(torus(), point.antiperiodic),
        gauge_(torus(), point.beta, balance_of(point), start_of(index), stream()),
        covering_(torus(), 1),
        electrons_(covering_, phases_, gauge_.effective_links()),
        averages_({&covering_}, record()) {
    if (fugacity_of(point)) {
      const auto sign_of = [this](const Loop& loop) { return electrons_.sign_of(loop); };
      fugacity_ =
          std::make_unique<Fugacity>(point, std::make_unique<LoopCarriers>(covering_, phases_, sign_of));
      electrons_.set_fugacity(*fugacity_);
    }
    const Rate of_worms = Rate::learned(count_of_loop_worms(torus(), kLoopEffort));
    const Rate of_heatbaths = HeatbathSweeps::rate(torus(), gauge_, kHeatbathEffort);
    const bool can_freeze = point.beta >= 1;
    const auto twist = [this](Stream& own, Tally& tally) {
      test_twist(gauge_, torus(), electrons_, own, tally);
    };

    // Starting afresh also keeps rounding in the loops' phases from piling up, or from entering the state.
    pass().add_step(When::kEveryPass, [this](Phase) { electrons_.refresh(); });
    pass().add_move<MesonWorms<ElectronLoops>>({"meson_worm", Rate::once(), "meson_pass"}, electrons_,
                                               covering_, point.mass, 1, OpenUpdates::kAroundSources,
                                               record());
    pass().add_move<LoopWorms<ElectronLoops>>({"loop_worm", of_worms, "loop_pass"}, covering_, electrons_,
                                              &averages_, record());
    pass().add_move<HeatbathSweeps>({"plaquette", of_heatbaths, "heatbath"}, electrons_, gauge_, point.mass,
                                    averages_);
    pass().add_own_measure(When::kEveryPass, averages_);
    pass().add_move<AuxiliarySweep>({"plaquette_with_loop"}, gauge_, electrons_, record());
    pass().add_move({"twist", can_freeze ? rate_of_twists() : Rate::never()}, twist);
    pass().add_measure<LoopStatistics<ElectronLoops>>(
        When::kMeasuredSweep, std::vector<const ElectronLoops*>{&electrons_}, phases_, record());
    if (asks_for(point, kReweighting) && !fugacity_)
      add_weight_samples(
          {&covering_}, [this] { return electrons_.measured_sign(); }, pass(), record());
    add_carrier_census(fugacity_.get(), point, torus(), pass(), record());
    allow_for_electrons(point, torus(),
                        balance_of(point) > 0 ? PossibleLoops::kOfEitherSign : PossibleLoops::kNone, pass(),
                        record());
  }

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
    if (fugacity_) fugacity_->check();
    check_loops_against_graph(covering_, phases_);
  }

 private:
  void archive_fields(const Archive& archive) override {
    gauge_.archive(archive.group("gauge"));
    covering_.archive(archive.group("covering"));
    if (archive.is_loading()) electrons_.refresh();
  }

  [[nodiscard]] int state_version() const override { return 2; }  // 1 had no count of heatbaths

  StaggeredPhases phases_;
  U1Sampler gauge_;
  Covering covering_;
  ElectronLoops electrons_;
  std::unique_ptr<Fugacity> fugacity_;  // may be null
  LoopAverages averages_;
};

std::size_t zero_link_bytes(const Parameters& point) {
  const auto dimensions = static_cast<int>(point.lattice.size());
  return U1Sampler::bytes_per_site(dimensions) + ElectronLoops::bytes_per_site(dimensions) +
         ZeroLinkSign::bytes_per_site(dimensions) + PlaquetteScan::kBytesPerSite + sizeof(Covering::Word) +
         LoopWorm::kBytesPerSite + (fugacity_of(point) ? SiteMarks::kBytesPerSite : 0);
}

}  // namespace

ChainKind zero_link_chain(const Parameters& point) {
  ChainKind kind{
      make_a<ZeroLinkChain>, {zero_link_bytes(point), kLeastThermalization}, {.rare_stay = kRareLoopStay}};
  if (balance_of(point) > 0) kind.checks.push_back({check_loops_appeared});
  return kind;
}

}  // namespace mdp::internal::qed
