#include "quarks/baryons/annealing.hpp"

#include <cmath>
#include <string>

#include "quarks/mesons/meson_worm.hpp"

namespace mdp::internal {
namespace {

// The logarithm of the tested product has the variance L² τ / steps, where τ is the steps that renew the
// dimers and L counts the standard deviations by which their number changes. With these, about a third of the
// attempts succeed on 4⁴, which is near the most per second.
constexpr double kStagesPerSquaredLength = 1.5;
constexpr double kStepsPerSlot = 0.15;  // in a stage
constexpr std::int64_t kFewestStages = 16;
constexpr std::size_t kRanges = 8;
constexpr double kGuessedSteps = 16;  // of a worm, until thermalization has measured them

double slots(const Covering& covering) {
  return covering.colours() * static_cast<double>(covering.torus().volume());
}

}  // namespace

Annealing::Annealing(Covering& covering, double mass, double mu, double gamma)
    : covering_(covering),
      mass_(mass),
      gamma_(gamma),
      lines_(covering, mass, mu, gamma),
      log_full_(static_cast<double>(covering.torus().lines()) * lines_.log_baryon_weight()),
      angle_(std::atan(std::sqrt(covering.torus().time_axis() / (gamma * gamma + 2 * mass * mass)))),
      stages_(kFewestStages + std::llround(kStagesPerSquaredLength * 2 * slots(covering) * angle_ * angle_)),
      steps_per_stage_(kStepsPerSlot * slots(covering)),
      worm_counts_(kRanges, WormCount(steps_per_stage_, kGuessedSteps)) {
  for (WormCount& count : worm_counts_) count.never_forget();
}

bool Annealing::attempt(Phase phase, double favour, Stream& stream) {
  const Covering before = covering_;
  const bool has_arrived = covering_.loop_sites() == 0 ? fill(phase, std::log(favour), stream)
                                                       : empty(phase, std::log(favour), stream);
  if (!has_arrived) covering_.restore(before);
  return has_arrived;
}

bool Annealing::fill(Phase phase, double log_favour, Stream& stream) {
  double log_ratio = log_favour + log_full_;
  double dimers = spatial_dimers();
  for (std::int64_t stage = stages_ - 1; stage > 0; --stage) {
    log_ratio -= dimers * std::log(factor(stage + 1) / factor(stage));
    dimers = relax(stage, phase, stream);
  }
  if (dimers > 0 || stream.uniform() >= std::exp(log_ratio)) return false;
  covering_.fill_with_static_loops(1);
  return true;
}

bool Annealing::empty(Phase phase, double log_favour, Stream& stream) {
  const Torus& torus = covering_.torus();
  for (Site origin; origin.index() < torus.lines(); origin = torus.next(origin))
    lines_.write(origin, 0, stream);
  double log_ratio = log_favour - log_full_;
  for (std::int64_t stage = 1; stage < stages_; ++stage)
    log_ratio += relax(stage, phase, stream) * std::log(factor(stage + 1) / factor(stage));
  return stream.uniform() < std::exp(log_ratio);
}

double Annealing::relax(std::int64_t stage, Phase phase, Stream& stream) {
  // A factor that is common to all dimers and all pairs of monomers changes nothing.
  const double scale = 1 / std::sqrt(factor(stage));
  MesonWorm worm(covering_, scale * mass_, scale * gamma_, false);
  worm_counts_[static_cast<std::size_t>(stage) * kRanges / stages_].run(phase, [&] {
    worm.open(covering_.torus().random_site(stream()), stream);
    worm.advance(stream);
    return 1 + worm.steps();
  });
  return spatial_dimers();
}

double Annealing::spatial_dimers() const {
  const Covering::Word spatial = Covering::dimer(forward(covering_.torus().time_axis())) - 1;
  std::int64_t ends = 0;
  covering_.torus().for_each_site(
      [&](Site site) { ends += Covering::taken_slots(covering_.word(site) & spatial); });
  return static_cast<double>(ends) / 2;
}

/// Equal steps in the angle change the dimers by equal parts of their standard deviation.
double Annealing::factor(std::int64_t stage) const {
  const double root =
      std::tan(angle_ * (static_cast<double>(stage) / static_cast<double>(stages_))) / std::tan(angle_);
  return root * root;
}

void Annealing::archive(const Archive& archive) {
  for (std::size_t i = 0; i < kRanges; ++i)
    worm_counts_[i].archive(archive.group("pace_" + std::to_string(i)));
}

Rate AnnealedJumps::rate(const BaryonLoops& baryons) {
  // The steps for each site and pass, if the weights are flat. That is about a sixth of the time.
  constexpr double kEffort = 1.5;
  const Torus& torus = baryons.covering().torus();
  const double share_at_ends = 2 / static_cast<double>(torus.lines() + 1);
  const double steps = baryons.make<Annealing>().steps();
  const double allowed = kEffort * static_cast<double>(torus.volume());
  return Rate::drawn(
      [=](Phase, Stream& stream) { return stream.uniform() * share_at_ends * steps < allowed ? 1 : 0; });
}

void AnnealedJumps::attempt(Phase phase, Stream& stream, Tally& tally) {
  const std::int64_t before = baryons_.baryon_number();
  const auto full = static_cast<std::int64_t>(baryons_.covering().torus().lines());
  if (baryons_.covering().loop_sites() > 0 && before < full) return;
  const std::int64_t change = full - 2 * before;
  const bool has_arrived = annealing_.attempt(phase, baryons_.favour(change), stream);
  tally.add(has_arrived);
  if (!has_arrived) return;
  baryons_.sectors()->journeys().jump_from(before);
  baryons_.account_for(1, change);  // both ends are positive
}

}  // namespace mdp::internal
