#include "quarks/quark_chain.hpp"

#include "core/point.hpp"
#include "quarks/baryons/corner_flips.hpp"
#include "quarks/baryons/kinked_line.hpp"
#include "quarks/baryons/onset.hpp"
#include "quarks/baryons/static_line.hpp"
#include "quarks/carriers/loop_carriers.hpp"
#include "quarks/decomposition.hpp"
#include "quarks/loops/loop_worms.hpp"
#include "quarks/measures/density_susceptibility.hpp"
#include "quarks/measures/helicity_modulus.hpp"
#include "quarks/measures/hop_counts.hpp"
#include "quarks/rare_events.hpp"

namespace mdp::internal {

QuarkChain::QuarkChain(const Parameters& point, int index, Stream stream, double mu, SectorWeights* weights,
                       GaugeSector::Make make_gauge)
    : Chain(point.lattice, stream, [this] { return baryons.measured_sign(); }),
      phases(torus(), point.antiperiodic),
      covering(torus(), point.group.colours),
      baryons(covering, phases, {point.mass, mu, point.gamma}, weights),
      averages({&covering}, record()),
      gauge(make_gauge != nullptr ? make_gauge(point, baryons, record()) : nullptr),
      around_worm_{baryons, gauge.get()} {
  if (point.group.special && starts_full(point, index)) baryons.fill(weights == nullptr && mu < 0 ? -1 : 1);
  if (!fugacity_of(point)) return;
  // Among dimers alone the first worms make giant loops, which heavy quarks take very long to dissolve.
  constexpr double kHeavyMass = 1;
  if (point.mass > kHeavyMass && covering.loop_sites() == 0)
    torus().for_each_site([&](Site site) { covering.set_word(site, 0); });
  const auto sign_of = [this](const Loop& loop) { return baryons.sign_of(loop); };
  fugacity = std::make_unique<Fugacity>(
      point, gauge ? gauge->carriers() : std::make_unique<LoopCarriers>(covering, phases, sign_of));
  fugacity->recount();
  baryons.set_fugacity(*fugacity);
}

void QuarkChain::add_meson_worms(const Parameters& point, int turns) {
  const Rate rate = Rate::times(gauge ? gauge->meson_passes() : 1);
  pass().add_move<QuarkMesonWorms>({"meson_worm", rate, "meson_pass"}, point, around_worm_, turns, record());
}

void QuarkChain::add_baryon_worms(double effort, LoopAverages* fed) {
  WormCount count = count_of_loop_worms(torus(), effort);
  if (baryons.sectors() != nullptr) count.never_forget();
  pass().add_move<LoopWorms<BaryonLoops>>({"loop_worm", Rate::learned(count), "loop_pass"}, covering, baryons,
                                          fed, record());
}

void QuarkChain::add_line_moves(const Parameters& point) {
  const bool has_kinks = KinkedLine::is_useful(point.group.colours, point.lattice.back(), point.mass) &&
                         lines_can_change(point, baryons.couplings().mu);
  const Rate for_each_line = Rate::times(static_cast<std::int64_t>(torus().lines()));
  pass().add_move<StaticLines>({"static_line"}, baryons);
  if (has_kinks) pass().add_move<KinkedLines>({"kinked_line", for_each_line}, baryons);
  pass().add_move<CornerFlips>({"corner_flip"}, baryons);
}

void QuarkChain::add_asked_measures(const Parameters& point, When when) {
  if (asks_for(point, "hops")) pass().add_measure<HopCounts>(when, covering, point, record());
  if (asks_for(point, "hops") && may_miss_lines(point))
    pass().add_step(
        when, [this, gamma = point.gamma](Phase) { allow_for_hole_in_hops(covering, gamma, record()); });
  if (asks_for(point, "helicity") && point.mass == 0)
    pass().add_measure<HelicityModulus>(when, covering, point, record());
}

void QuarkChain::check() const {
  covering.check();
  if (fugacity) fugacity->check();
  if (gauge) return gauge->check();
  baryons.check();
  check_loops_against_graph(covering, phases);
}

void QuarkChain::archive_fields(const Archive& archive) {
  covering.archive(archive.group("covering"));
  baryons.archive(archive.group("baryons"));
  // A chain may start from a state of strong coupling.
  if (gauge && (archive.has_tuning() || !archive.lacks_group("gauge")))
    gauge->archive(archive.group("gauge"));
  if (fugacity && archive.is_loading()) fugacity->recount();
}

std::size_t QuarkChain::bytes_per_site(const Parameters& point) {
  const std::size_t shells = point.mass == 0 ? 1 : 0;
  const std::size_t graph_search = 2;
  return sizeof(Covering::Word) + sizeof(CompactCovering::Code) + shells + graph_search +
         (point.group.special ? LoopWorm::kBytesPerSite : 0) +
         (fugacity_of(point) ? SiteMarks::kBytesPerSite : 0);
}

std::vector<Formula> QuarkChain::formulas(const Parameters& point) {
  std::vector<Formula> all;

  if (asks_for(point, "helicity") && point.mass == 0) all.push_back(ChiralCurrents::variance_ratio());
  all.push_back(connected_susceptibility(point));
  all.push_back(density_susceptibility("baryon", point));
  return all;
}

}  // namespace mdp::internal
