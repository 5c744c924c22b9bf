#include "models/qcd/flux_sector.hpp"

#include <algorithm>

#include "core/invariant.hpp"
#include "core/point.hpp"
#include "models/qcd/measures/flux_snapshot.hpp"
#include "models/qcd/measures/insertion.hpp"
#include "models/qcd/measures/networks.hpp"
#include "models/qcd/moves/closed_surfaces.hpp"
#include "models/qcd/moves/effort.hpp"
#include "models/qcd/moves/line_move.hpp"
#include "models/qcd/moves/quark_worm.hpp"
#include "models/qcd/moves/strip_move.hpp"
#include "quarks/baryons/line_sum.hpp"
#include "quarks/dimer_weights.hpp"

namespace mdp::internal::qcd {
namespace {

/// Below this β/N times the number of plaquettes, excited ones are too few to give the plaquette.
constexpr double kFewestForCounting = 8;
// An insertion costs about as much as the worms on a hundred sites. A pass has one for so many sites, but at
// least that many.
constexpr double kSitesPerInsertion = 2048;
constexpr double kFewestInsertions = 0.125;
/// What an update costs an open mesonic worm. It is counted low, or a pass would have too few worms.
constexpr std::int64_t kStepsPerUpdate = 30;
/// The passes for which a rare closed surface lasts, as in ChainKind::rare_stay.
constexpr double kRareStay = 32;
/// What a line of mesons in a full lattice adds to the plaquette, times the number of lines.
constexpr double kPlaquetteBesideHole = 0.25;

bool has_enough_flux(const Parameters& point, std::size_t plaquettes) {
  // In two dimensions every plaquette is temporal.
  const double weakest =
      std::min(plaquette_coupling(point, true), plaquette_coupling(point, point.lattice.size() == 2));
  return weakest * static_cast<double>(plaquettes) >= kFewestForCounting * point.group.colours;
}

/// About the factor by which a quark around time raises the weight of a hole in a lattice full of baryons.
/// The hole itself weighs its Nth power less than a baryon.
double gain_of_quark_in_hole(const Parameters& point) {
  const int time = point.lattice.back();
  const double log_hole = LineSum(point.group.colours, time, point.mass, point.gamma).log_static_weight();
  return bounded_exp(time * (std::log(point.gamma) + std::abs(point.mu)) - log_hole / point.group.colours);
}

class FluxSector final : public GaugeSector {
 public:
  FluxSector(const Parameters& point, const Quarks& quarks)
      : baryons_(quarks.baryons),
        record_(quarks.record),
        system_(point, quarks.mu, quarks.covering, quarks.phases, quarks.record),
        effort_(system_),
        plaquette_move_(system_, point, quarks.mu),
        line_move_(system_, quarks.sectors),
        surface_(system_),
        quark_worm_(system_, surface_),
        insertion_(system_, plaquette_move_, surface_),
        has_action_(point.beta > 0),
        counts_plaquettes_(has_enough_flux(point, system_.flux.plaquettes())),
        gain_in_hole_(gain_of_quark_in_hole(point)),
        plaquette_(record_.declare("plaquette", Weighting::kSigned)),
        plain_plaquette_(quarks.sectors == nullptr ? &record_.declare("plaquette_abs", Weighting::kPlain)
                                                   : nullptr),
        // The loop brings a quark's fugacity, which weights in the baryon number cannot take back.
        polyakov_(quarks.sectors == nullptr ? &record_.declare("polyakov_re", Weighting::kSigned) : nullptr),
        plaquette_moves_(record_.declare_move("plaquette")),
        cubes_(record_.declare_move("cube")),
        planes_(record_.declare_move("plane")),
        strips_(record_.declare_move("strip")),
        lines_(record_.declare_move("flux_line")),
        quark_worms_(record_.declare_move("quark_worm")) {}

  [[nodiscard]] int meson_passes() const override { return effort_.meson_passes(); }

  void update(Phase phase, Stream& stream) override {
    if (!has_action_) return;
    const auto repeat = [&](double mean, const auto& move) {
      for (int left = Effort::draw(mean, stream); left > 0; --left) move();
    };
    repeat(effort_.plaquette_moves(), [&] {
      const std::optional<Plaquette> plaquette = PlaquetteChoice::draw(system_.flux, stream);
      if (!plaquette) return;
      ++plaquette_moves_.attempts;
      plaquette_moves_.accepted +=
          plaquette_move_.update(*plaquette, {.was_drawn_by_flux = true}, stream) ? 1 : 0;
    });
    if (system_.torus.dimensions() > 2)
      repeat(effort_.cube_moves(), [&] { update_cube(system_, surface_, stream, cubes_); });
    repeat(effort_.plane_moves(), [&] { update_plane(system_, surface_, stream, planes_); });
    repeat(effort_.strip_moves(), [&] {
      ++strips_.attempts;
      strips_.accepted +=
          move_across_strip(system_, surface_, system_.torus.random_site(stream()), stream) ? 1 : 0;
    });
    repeat(effort_.quark_worms(), [&] { quark_worm_.update(stream, quark_worms_); });
    repeat(effort_.line_moves(),
           [&] { baryons_.account_for(1, line_move_.update(baryons_.baryon_number(), stream, lines_)); });
    pass_on_sign();
    if (phase == Phase::kThermalizing) effort_.learn(system_.flux.excited().size());
  }

  /// The open worm's weight is that of the closed configuration with one of its monomers marked as the head.
  /// So a move that keeps their number may be followed by marking any of those that it could have moved, if
  /// the plaquette would be as likely to be chosen from there.
  std::int64_t update_near(Site& head, Stream& stream) override {
    if (stream.uniform() >= effort_.open_updates()) return 0;
    const int kind = stream.below(8);
    if (kind == 0) {
      update_anywhere(stream);
    } else if (kind < 4) {
      const Site site = kind == 1 ? system_.torus.random_site(stream())
                                  : system_.torus.neighbour(head, stream.below(system_.torus.directions()));
      const Plaquette plaquette = PlaquetteChoice::around(system_.flux, site, stream);
      corners_.go_around(system_.torus, plaquette);
      if (std::count(corners_.sites.begin(), corners_.sites.end(), head) == 0)
        plaquette_move_.update(plaquette, {.keeps_monomers = true}, stream);
    } else {
      plaquette_move_.update(PlaquetteChoice::around(system_.flux, head, stream), {.keeps_monomers = true},
                             stream);
      const std::vector<Site>& sites = plaquette_move_.path().sites;
      std::array<double, 4> monomers{};
      std::transform(sites.begin(), sites.end(), monomers.begin(),
                     [&](Site site) { return system_.flux.covering().monomers(site); });
      head = sites[stream.draw_index(monomers)];
    }
    pass_on_sign();
    return kStepsPerUpdate;
  }

  void measure(Stream& stream) override {
    const int sign = baryons_.sign();
    const double insertions =
        std::max(static_cast<double>(system_.torus.volume()) / kSitesPerInsertion, kFewestInsertions);
    const auto insert = [&](double mean, Insertion::Sample (Insertion::*estimator)(Stream&)) {
      Insertion::Sample sum;
      for (int left = Effort::draw(mean, stream); left > 0; --left) {
        const auto [weighted, plain] = (insertion_.*estimator)(stream);
        sum = {sum.weighted + weighted / mean, sum.plain + plain / mean};
      }
      return sum;
    };
    const Insertion::Sample inserted =
        counts_plaquettes_ ? Insertion::Sample() : insert(2 * insertions, &Insertion::first_excitation);
    const double counted = counted_plaquette();
    plaquette_.add(sign * (counted + inserted.weighted), sign);
    if (plain_plaquette_ != nullptr) plain_plaquette_->add(counted + inserted.plain);
    ++measured_passes_;
    // Insertions have a long tail, so the error allows for one more of the largest. That lasts for one pass.
    plaquette_.raise_quantum(std::max(plaquette_quantum(), inserted.plain / kRareStay));
    if (polyakov_ == nullptr) return;
    const double loops = insertions * std::min(4.0 / system_.torus.extents().back(), 1.0);
    const double loop = insert(loops, &Insertion::polyakov_loop).weighted;
    polyakov_->add(sign * loop, sign);
    polyakov_->raise_quantum(std::max(std::abs(loop), unseen_loop_in_hole(loops)) / kRareStay);
  }

  void count_loops() override {
    LoopHistogram& histogram = record_.loops();
    const int sign = baryons_.sign();
    for_each_network(system_, [&](const Network& network) {
      histogram.add(network.links, network.winding, LoopHistogram::kAllFlavours, network.sign, sign);
      if (!network.has_flux) return;
      for (const Patch::End& end : system_.patch.sites()) {
        for (const auto& [first, second, irrep] : system_.flux.surroundings(end.site).star.corners) {
          if (orientation(first) > 0 && orientation(second) > 0)
            histogram.add_irrep(irrep.highest_weight(system_.flux.group().colours), network.sign, sign);
        }
      }
    });
    histogram.end_configuration(sign);
  }

  Snapshot snapshot() override { return take_snapshot(system_); }

  void check() override {
    system_.flux.check();
    system_.torus.for_each_site([&](Site site) {
      system_.tensors.trim();
      const Star star = system_.flux.surroundings(site).star;
      require_invariant(system_.tensors.fits(star) && system_.tensors.amplitude(star) != 0,
                        "every site has an amplitude");
    });
    int sign = 1;
    std::int64_t baryons = 0;
    for_each_network(system_, [&](const Network& network) {
      sign *= network.sign;
      baryons += network.winding[system_.torus.time_axis()];
    });
    require_invariant(sign == baryons_.sign(), "the kept sign equals a recount");
    require_invariant(baryons == baryons_.baryon_number(), "the kept baryon number equals a recount");
  }

  void archive(const Archive& archive) override {
    int basis = LinkBasis::kKind;
    archive.value("basis", basis);
    archive.require(basis == LinkBasis::kKind, "the basis of invariant vectors that this release has");
    system_.flux.archive(archive);
    effort_.archive(archive);
    archive.value("measured_passes", measured_passes_);
  }

 private:
  /// The worm cannot open on a frozen link. So sources inside a closed surface or beside a winding loop are
  /// reached only if those come and go while it is open.
  void update_anywhere(Stream& stream) {
    MoveCount uncounted;
    const double scale = effort_.plaquette_moves();
    const int kind = stream.below(4);
    if (kind == 0) {
      quark_worm_.update(stream, uncounted);
    } else if (kind == 1) {
      if (stream.uniform() * scale < effort_.plane_moves())
        update_plane(system_, surface_, stream, uncounted);
    } else if (kind == 2) {
      if (system_.torus.dimensions() > 2) update_cube(system_, surface_, stream, uncounted);
    } else if (stream.uniform() * scale < effort_.line_moves()) {
      baryons_.account_for(1, line_move_.update(baryons_.baryon_number(), stream, uncounted,
                                                &plaquette_move_.massless_weights()));
    }
  }

  void pass_on_sign() { baryons_.account_for(std::exchange(system_.sign_change, 1), 0); }

  /// The mean of a_r′/a_r. Its term a_0/a_r grows as 1/β while such plaquettes become rare, and may be left
  /// to an Insertion for those that are isolated.
  double counted_plaquette() {
    const ColourFlux& flux = system_.flux;
    double excess = 0;
    for (const auto& [plaquette, irrep] : flux.excited()) {
      const CharacterExpansion::Term& term = system_.term(plaquette, irrep);
      const bool is_counted = counts_plaquettes_ || !is_isolated(system_, plaquette);
      excess += term.plaquette + (is_counted ? term.plaquette_from_trivial : 0) -
                system_.term(plaquette, {}).plaquette;
    }
    const int planes = ColourFlux::planes_in(system_.torus.dimensions());
    double trivial = 0;
    for (int plane = 0; plane < planes; ++plane)
      trivial += system_.term(flux.plaquette_in({}, plane), {}).plaquette / planes;
    return trivial + excess / static_cast<double>(flux.plaquettes());
  }

  /// What a missed quark loop or closed surface would change. A face adds about 1/β, so a surface is allowed
  /// for only as far as it is due in a run of this length: the error would otherwise diverge as β → 0.
  double plaquette_quantum() {
    const ColourFlux& flux = system_.flux;
    const double beside_a_hole = kPlaquetteBesideHole / static_cast<double>(system_.torus.lines());
    if (!has_action_) return beside_a_hole;
    const Plaquette temporal{{}, 0, system_.torus.time_axis()};
    const CharacterExpansion::Term& term = system_.term(temporal, Irrep::fundamental(flux.group()));
    const double face =
        std::abs(term.plaquette + term.plaquette_from_trivial - system_.term(temporal, {}).plaquette) /
        static_cast<double>(flux.plaquettes());
    const double faces = effort_.faces_in_rare_surfaces(static_cast<double>(measured_passes_) / kRareStay);
    return std::max(counts_plaquettes_ ? face : beside_a_hole, faces > 0 ? faces * face : 0);
  }

  /// In a full lattice, much of the Polyakov loop comes from the rare insertions that hit a hole. This is
  /// what one would add to a pass of that many `insertions`, as far as it is due in a run of this length.
  [[nodiscard]] double unseen_loop_in_hole(double insertions) const {
    const Covering& covering = system_.flux.covering();
    if (covering.loop_sites() < static_cast<std::int64_t>(system_.torus.volume())) return 0;
    const double due = static_cast<double>(measured_passes_) / std::pow(gain_in_hole_, covering.colours());
    return gain_in_hole_ * std::min(1 / (covering.colours() * insertions), due);
  }

  BaryonLoops& baryons_;
  Measurements& record_;
  System system_;
  Effort effort_;
  PlaquetteMove plaquette_move_;
  LineMove line_move_;
  SurfaceChange surface_;
  QuarkWorm quark_worm_;
  Insertion insertion_;
  Path corners_;
  bool has_action_;
  bool counts_plaquettes_;
  double gain_in_hole_;
  std::uint64_t measured_passes_ = 0;
  Observable& plaquette_;
  Observable* plain_plaquette_;
  Observable* polyakov_;
  MoveCount& plaquette_moves_;
  MoveCount& cubes_;
  MoveCount& planes_;
  MoveCount& strips_;
  MoveCount& lines_;
  MoveCount& quark_worms_;
};

}  // namespace

std::unique_ptr<GaugeSector> make_flux_sector(const Parameters& point, const GaugeSector::Quarks& quarks) {
  return std::make_unique<FluxSector>(point, quarks);
}

std::size_t flux_bytes_per_site(const Parameters& point) {
  // A network's patch may hold every site. The caches are shared out over the sites, and for each chain.
  constexpr std::size_t kPatch = 200;
  return ColourFlux::bytes_per_site(static_cast<int>(point.lattice.size())) + kPatch +
         (Tensors::kSharedBytes + Tensors::kOwnBytes) / volume_of(point);
}

}  // namespace mdp::internal::qcd
