#include "quarks/defects/defect_walk.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <algorithm>

#include "core/measured_sizes.hpp"

namespace mdp::internal {
namespace {

constexpr std::string_view kReached = "reached_";
constexpr std::string_view kBySecond = "_screened";
constexpr std::string_view kWalk = "_walk";

/// Updates of plaquettes in a pass, which then take about four fifths of its time.
constexpr double kUpdatesPerSite = 2;
/// The weights are learned within this many passes, which the least thermalization has.
constexpr double kLearningPasses = 64;
/// A step of the defects costs less than an update, for most fail at once.
constexpr double kWorkOfStep = 0.125;

/// The observables that follow from one.
std::vector<std::string> derived_from(const std::string& name) {
  const std::string distance = name.substr(name.rfind('_'));
  if (name == kStaticBaryonWeight) return {"static_baryon_energy", "nuclear_potential_*"};
  if (name.starts_with(kStaticPairWeight)) return {kNuclearPotential + distance};
  if (name.starts_with(kPolyakovCorrelator)) return {"static_potential" + distance};
  if (name.starts_with(kBaryonCorrelator)) return {"baryon_mass", "effective_baryon_mass_*"};
  return {"wilson_potential" + distance.substr(0, distance.find('x'))};
}

}  // namespace

DefectWalk::DefectWalk(const std::string& name, std::unique_ptr<Medium> medium, const BaryonLoops& baryons,
                       const Stream& stream, Measurements& record)
    : medium_(std::move(medium)), baryons_(baryons), record_(record), stream_(stream.branch(name)) {}

std::size_t DefectWalk::add_target(const std::string& name, bool is_zero) {
  targets_.push_back(
      {&record_.declare(name, Weighting::kSigned),
       is_zero ? nullptr
               : &record_.declare_move(fmt::format("{}{}{}", kReached, name, is_second_ ? kBySecond : ""))});
  return targets_.size() - 1;
}

void DefectWalk::set_stages(std::size_t stages, double usual_updates) {
  weights_ = StageWeights(stages);
  usual_updates_ = usual_updates;
}

bool DefectWalk::try_stage(std::size_t stage, const Square& square, const Medium::Corners& after,
                           double ratio, Stream& stream) {
  if (!medium_->try_change(square, after, ratio * weights_.ratio(stage, stage_, is_learning_), stream))
    return false;
  stage_ = stage;
  return true;
}

/// Where to update depends on the defects alone: mostly beside them, but at any distance now and then.
void DefectWalk::relax() {
  const std::vector<Defects::Entry>& defects = medium_->defects().all();
  Site site =
      stream_.below(2) == 0 ? front(stream_) : defects[stream_.below(static_cast<int>(defects.size()))].site;
  while (stream_.below(2) == 0) site = torus().neighbour(site, stream_.below(torus().directions()));
  medium_->relax(Square::around(torus(), site, stream_), stream_);
}

void DefectWalk::count() {
  const auto [index, factor] = term();
  if (factor == 0) return;
  targets_[index].sum += medium_->sign() * factor * weights_.ratio(kClosed, stage_, false);
  targets_[index].is_reached = true;
}

double DefectWalk::excursion(double unlearned_work, Tally& tally) {
  const double most_work = 1e7 + 100 * longest_work();
  const double work_of_step = usual_updates_ + kWorkOfStep;
  double work = 0;
  do {
    // Every step counts the same, so that all stages get as many.
    if (is_learning_ && work >= unlearned_work) weights_.learn(stage_, work_of_step);
    work += work_of_step;
    if (stage_ != kClosed) {
      for (int left = stream_.whole_number_around(updates()); left > 0; --left) relax();
      if (!is_learning_) count();
    }
    step(stream_);
  } while (stage_ != kClosed && work < most_work);

  if (work > work_of_step) {
    tally.add(stage_ == kClosed);
    medium_->roll_back();
    for (Target& target : targets_) {
      if (target.reached == nullptr) continue;
      ++target.reached->attempts;
      target.reached->accepted += std::exchange(target.is_reached, false) ? 1 : 0;
    }
  }
  stage_ = kClosed;
  return work;
}

/// A multicanonical chain stays long in sectors that leave defects no room. Weights that were raised there
/// would trap the walk in all others, so dense sectors only lower them, where an excursion is too long.
bool DefectWalk::is_in_dense_sector() const {
  constexpr std::int64_t kLinesPerBaryon = 8;
  return baryons_.is_multicanonical() &&
         kLinesPerBaryon * std::abs(baryons_.baryon_number()) * torus().extent(torus().time_axis()) >
             static_cast<std::int64_t>(torus().volume());
}

void DefectWalk::attempt(Phase phase, Stream& /*stream*/, Tally& tally) {
  const double budget = kUpdatesPerSite * static_cast<double>(torus().volume());
  is_learning_ = phase == Phase::kThermalizing;
  medium_->enter();
  if (is_learning_ && !is_in_dense_sector()) {
    const double due = std::min(++lessons_ / kLearningPasses, 1.0);
    for (double work = 0; work < budget || weights_.progress() < due;) work += excursion(0, tally);
  } else {
    // With level weights, an excursion takes one step at each stage on average.
    const double excursions =
        budget / (static_cast<double>(weights_.stages()) * (usual_updates_ + kWorkOfStep));
    for (int left = stream_.whole_number_around(excursions); left > 0; --left)
      excursion(longest_work(), tally);
    const int sign = baryons_.measured_sign();
    for (Target& target : targets_) {
      if (!is_learning_)
        target.observable->add(sign * std::exchange(target.sum, 0) / excursions, share_ * sign);
    }
  }
  medium_->leave();
}

void DefectWalk::archive(const Archive& archive) {
  if (archive.has_streams()) stream_.archive(archive.group("streams"));
  if (!archive.has_tuning()) return;
  // A chain may start from one that measured other shapes.
  std::size_t stages = weights_.stages();
  archive.value("stages", stages);
  if (stages != weights_.stages()) return;
  weights_.archive(archive);
  archive.value("lessons", lessons_);
}

void check_defect_walks(PointResult& result) {
  // Their lengths vary so much that fewer give too small an error.
  constexpr std::uint64_t kFewestExcursions = 50;
  std::map<std::string, std::vector<std::uint64_t>> arrivals;  // of each walk, by observable
  bool has_lost_one = false;
  for (const auto& [move, count] : result.moves) {
    has_lost_one = has_lost_one || (move.ends_with(kWalk) && count.accepted < count.attempts);
    if (move.starts_with(kReached))
      arrivals[move.substr(0, move.find(kBySecond)).substr(kReached.size())].push_back(count.accepted);
  }
  std::vector<std::string> rare;
  std::vector<std::string> all;
  for (const auto& [name, counts] : arrivals) {
    all.push_back(name);
    if (std::ranges::min(counts) < kFewestExcursions) rare.push_back(name);
    if (std::ranges::max(counts) == 0) result.observables[name] = {};
  }
  const auto warn = [&](const char* code, std::vector<std::string> names, const std::string& message) {
    for (const std::string& name : std::vector(names)) {
      for (std::string& derived : derived_from(name)) names.push_back(std::move(derived));
    }
    result.diagnostics.push_back({code, std::move(names), message});
  };
  if (!rare.empty()) {
    warn(
        "few_visits", rare,
        fmt::format(
            R"(Fewer than {} excursions reached {}, so errors may be too small. Run longer, or raise "thermalization".)",
            kFewestExcursions, fmt::join(rare, ", ")));
  }
  if (has_lost_one) {
    warn(
        "excursion_lost", all,
        R"(An excursion with a static quark or an open baryon did not come back, so its results are too small. )"
        R"(Its weights do not suit the present phase; raise "thermalization", or keep away from the transition.)");
  }
}

}  // namespace mdp::internal
