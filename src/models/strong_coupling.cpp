// U(N) and SU(N) at β = 0: monomers, dimers and, for SU(N), baryon loops.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "matter/baryon_loops.hpp"
#include "matter/vacuum_pressure.hpp"
#include "models/census.hpp"
#include "models/loop_pass.hpp"
#include "models/meson_pass.hpp"
#include "models/model.hpp"

namespace mdp::internal {
namespace {

Stirring stirring_for(const Group& group) {
  return group.special && group.colours == 1 ? Stirring::kAroundSources : Stirring::kNone;
}

PossibleLoops possible_loops(const Group& group) {
  if (!group.special) return PossibleLoops::kNone;
  return group.colours % 2 == 0 ? PossibleLoops::kPositive : PossibleLoops::kOfEitherSign;
}

class StrongCouplingChain final : public Chain {
 public:
  StrongCouplingChain(const Parameters& parameters, Stream stream)
      : Chain(parameters.lattice, stream),
        phases_(torus(), parameters.antiperiodic),
        covering_(torus(), parameters.group.colours),
        baryons_(covering_, phases_, parameters.mass, parameters.mu, parameters.gamma),
        mesons_(covering_, parameters.mass, parameters.gamma, stirring_for(parameters.group), record()),
        averages_(covering_, possible_loops(parameters.group), record()),
        census_(covering_, phases_, record()),
        density_(record().declare("baryon_density", Weighting::kSigned,
                                  parameters.group.special ? 1 / space() : 0)),
        density_abs_(record().declare("baryon_density_abs", Weighting::kPlain)) {
    if (parameters.group.special) {
      loop_pass_.emplace(torus(), kLoopEffort, record());
      lines_ = &record().declare_move("static_line");
    }
  }

  [[nodiscard]] Snapshot snapshot() const override {
    return take_snapshot(covering_, phases_, [&](const Loop& loop) { return baryons_.sign_of(loop); });
  }

  void check() const override {
    covering_.check();
    baryons_.check();
    check_loops_against_graph(covering_, phases_);
  }

 private:
  static constexpr double kLoopEffort = 1;

  [[nodiscard]] double space() const { return static_cast<double>(torus().stride(torus().time_axis())); }

  void pass(Phase phase) override {
    mesons_.run(phase, baryons_, stream());
    if (loop_pass_) {
      const BaryonLoops::LineUpdates updates = baryons_.update_static_lines(stream());
      lines_->attempts += updates.lines;
      lines_->accepted += updates.changed;
      loop_pass_->run(phase, baryons_, averages_, stream());
    } else {
      averages_.add(1);
    }
    averages_.end_pass();

    const double density = static_cast<double>(baryons_.baryon_number()) / space();
    density_.add(baryons_.sign() * density, baryons_.sign());
    density_abs_.add(density);
  }

  void observe() override { census_.take(baryons_); }

  void archive_model(const Archive& archive) override {
    covering_.archive(archive.group("covering"));
    baryons_.archive(archive.group("baryons"));
    mesons_.archive(archive.group("meson_pass"));
    if (loop_pass_) loop_pass_->archive(archive.group("loop_pass"));
  }

  StaggeredPhases phases_;
  Covering covering_;
  BaryonLoops baryons_;
  MesonPass mesons_;
  LoopAverages averages_;
  Census census_;
  Observable& density_;
  Observable& density_abs_;
  // SU(N) only:
  std::optional<LoopPass> loop_pass_;
  MoveCount* lines_ = nullptr;
};

std::unique_ptr<Chain> make_chain(const Parameters& parameters, int /*index*/, Stream stream) {
  return std::make_unique<StrongCouplingChain>(parameters, stream);
}

std::size_t bytes_per_site(const Parameters& parameters) {
  const std::size_t tether = parameters.mass == 0 ? 1 : 0;
  const std::size_t graph_search = 2;
  return sizeof(Covering::Word) + tether + graph_search +
         (parameters.group.special ? LoopWorm::kBytesPerSite : 0);
}

std::uint64_t least_thermalization(const Parameters& parameters) {
  // Baryons settle more slowly than mesons, and small lattices can afford to wait for them.
  if (!parameters.group.special) return 100;
  return std::clamp<std::uint64_t>(2'000'000 / volume_of(parameters), 200, 1000);
}

std::vector<std::string> warnings(const PointResult& result) {
  const Parameters& point = result.parameters;
  if (!point.group.special) return {};
  std::vector<std::string> warnings;
  const Estimate& density = result.observables.at("baryon_density_abs");

  // All chains start empty, so they can agree with each other and still be wrong.
  const int colours = point.group.colours;
  const double vacuum =
      vacuum_pressure(colours, static_cast<int>(point.lattice.size()), point.mass, point.gamma);
  const double onset = vacuum / colours - std::log(point.gamma);
  if (std::abs(point.mu) > onset && std::abs(density.mean.value_or(0)) < 0.2) {
    warnings.push_back(
        fmt::format("The chains may be stuck in the vacuum: the baryon density is low, but above |mu| of "
                    "about {:.2f} a lattice full of baryons has the larger weight. Do not trust this point.",
                    onset));
  } else if (density.error == 0 && (point.mu != 0 || result.observables.at("loop_fraction_abs").error == 0)) {
    warnings.emplace_back(
        "The baryon number never changed, so the density is only bounded: other values are too rare for a "
        "run of this length.");
  }
  return warnings;
}

}  // namespace

const Model kStrongCoupling{"strong-coupling",    "",      make_chain, bytes_per_site,
                            least_thermalization, warnings};

}  // namespace mdp::internal
