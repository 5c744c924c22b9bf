// Two flavours: mesons of four kinds, and baryons that trade them.
#include "models/continuous_time/flavours/flavour_chain.hpp"

#include "models/continuous_time/chain.hpp"
#include "models/continuous_time/flavours/charged_worms.hpp"
#include "models/continuous_time/flavours/rare_events.hpp"
#include "models/continuous_time/flavours/site_changes.hpp"
#include "models/continuous_time/flavours/twists.hpp"
#include "models/continuous_time/line_chain.hpp"
#include "models/continuous_time/worm_pass.hpp"
#include "quarks/carriers/census.hpp"
#include "quarks/measures/density_susceptibility.hpp"

namespace mdp::internal::continuous_time {
namespace {

/// The share of the sites with each baryon number.
class SiteFractions final : public Measure {
 public:
  SiteFractions(const LineCells& lines, Measurements& record) : lines_(lines) {
    for (int baryon = -LineCells::kMostBaryons; baryon <= LineCells::kMostBaryons; ++baryon)
      fractions_.emplace_back(baryon, &record.declare(site_fraction(baryon), Weighting::kSigned));
  }

  void take(int sign) override {
    for (const auto& [baryon, fraction] : fractions_)
      fraction->add(static_cast<double>(sign * lines_.sites_with(baryon)) /
                        static_cast<double>(lines_.space().volume()),
                    sign);
  }

 private:
  const LineCells& lines_;
  std::vector<std::pair<int, Observable*>> fractions_;
};

class FlavourChain final : public LineChain<FlavourLines> {
 public:
  FlavourChain(const Parameters& point, int index, Stream seeded) : LineChain(point, index, seeded) {
    if (fugacity_of(point))
      fugacity = std::make_unique<Fugacity>(point, std::make_unique<TwistedClusters>(lines));
    if (walk) {
      walk->weights.add_layers(Fading::layers_for(point).size() - 1);
      walk->weights.begin_broadly();
      walk->add_beginning(pass());
    }
    WormFiling filing{fugacity.get()};
    if (walk && fugacity) filing.file = [this](std::int64_t carriers) { walk->file(record(), carriers); };
    const auto add_worms = [&](const char* name, steps::Family family) {
      return &pass().add_move<ChargedWorms>({name}, lines, point, family, filing, record());
    };
    add_worms("isospin_worm", steps::Family::kIsospin);
    ChargedWorms* const charged = add_worms("charged_worm", steps::Family::kCharged);
    auto* const neutral =
        &pass().add_move<WormPass<FlavourWorm>>({"meson_worm"}, lines, point, filing, record());
    add_measures(point);
    add_filing(point);
    // Without baryons it still serves heavy quarks, whose monomers a pion has to displace.
    if (point.group.special || (point.mass > 0 && mu_isospin(point) != 0)) {
      const auto stir = [=](Stream& own) {
        charged->stir(own);
        neutral->stir(own);
      };
      pass().add_move<SiteChanges>({"site_state"}, lines, point, walk ? reference_mu(point) : point.mu,
                                   sectors(), fugacity.get(), stir);
    }
    if (walk) {
      walk->add_end(pass(), record());
    } else if (point.group.special) {
      add_phase_counts(point, baryon_density(), pass(), record());
    }
    allow_for_flavours(point, lines, record());
  }

  void check() const override {
    lines.check();
    if (fugacity) fugacity->check();
  }

 private:
  void add_measures(const Parameters& point) {
    const double unit = 1 / static_cast<double>(torus().volume());
    add_line_measures(point);
    pass().add_measure<SiteFractions>(When::kMeasuredPass, lines, record());
    pass().add_measure<ChargeDensity>(
        When::kMeasuredPass, "isospin", unit,
        [this, unit] { return unit * static_cast<double>(lines.twice_isospin()) / 2; }, record());
    if (walk) return add_large_carriers(fugacity.get(), pass(), record());
    add_carrier_census(fugacity.get(), point, torus(), pass(), record());
  }
};

}  // namespace

void complete_for_two_flavours(const Parameters& point, ChainKind& kind) {
  constexpr std::size_t kBytesOfSite = sizeof(double) + 1 + SiteMarks::kBytesPerSite;
  // Each layer has weights of its own to learn, though they are much like those of the next.
  constexpr std::size_t kLayersLearnedTogether = 3;
  constexpr std::uint64_t kLeastLearning = 300;
  constexpr double kCostOfFlavours = 4;
  if (MulticanonicalOption::is_chosen(point)) {
    const std::size_t layers =
        std::max<std::size_t>(Fading::layers_for(point).size() / kLayersLearnedTogether, 1);
    // A sweep of a small lattice has many passes.
    const std::size_t passes = std::max<std::size_t>(passes_per_sweep(volume_of(point)) / 2, 1);
    kind.needs.least_thermalization =
        std::max(SectorWalk::learning_sweeps(point) * layers / passes, kLeastLearning);
  } else {
    kind.checks.push_back({check_missed_phases});
  }
  kind.needs.relative_cost *= kCostOfFlavours;
  kind.make = make_a<FlavourChain>;
  kind.needs.bytes_per_site += kBytesOfSite;
  kind.rules.formulas.push_back(density_susceptibility("isospin", point));
  if (asks_for(point, "correlator")) {
    for (Formula& formula : ChargedWorms::pion_masses(point))
      kind.rules.formulas.push_back(std::move(formula));
  }
}

}  // namespace mdp::internal::continuous_time
