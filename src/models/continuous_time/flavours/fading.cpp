#include "models/continuous_time/flavours/fading.hpp"

#include <algorithm>
#include <cmath>

#include "chain/method_options.hpp"
#include "core/point.hpp"
#include "models/continuous_time/cold/tensions.hpp"

namespace mdp::internal::continuous_time {
namespace {

/// The root of a number of hops has the width ½ whatever its mean, so the roots of the strengths are evenly
/// spaced.
std::vector<double> strengths_of(int stages) {
  std::vector<double> strengths;
  for (int left = stages; left > 0; --left) strengths.push_back(std::pow(1.0 * left / stages, 2));
  return strengths;
}

}  // namespace

int Fading::stages_for(const Parameters& point) {
  constexpr double kOfFluctuations = 0.6;
  constexpr double kMostHopsOfWhole = 14;
  constexpr double kStepOfRoot = 1.6;
  // A chain at one μ fades about one site at a time, which is of no help to a larger lattice.
  constexpr std::size_t kMostSitesAtOneMu = 64;
  const double hops =  // of a site in the vacuum
      point.group.colours * (static_cast<double>(point.lattice.size()) + kOfFluctuations) / point.temperature;
  if (!point.group.special || hops <= kMostHopsOfWhole ||
      (!MulticanonicalOption::is_chosen(point) && volume_of(point) > kMostSitesAtOneMu))
    return 1;
  return static_cast<int>(std::ceil(std::sqrt(hops) / kStepOfRoot));
}

std::vector<Fading::Layer> Fading::layers_for(const Parameters& point) {
  const int stages = stages_for(point);
  if (stages == 1) return {{0, 0}};
  const auto sites = static_cast<double>(volume_of(point));
  if (!MulticanonicalOption::is_chosen(point)) return {{1 / (sites * (stages - 1)), 0}};
  // In the last layer most sites are faded, and surfaces melt. The number of faded sites goes as the square
  // of the layer's, so that neighbouring layers overlap.
  constexpr double kOddsInLast = 6;
  constexpr int kFewestLayers = 5;
  constexpr double kLayersPerFluctuation = 0.8;
  const int last = kFewestLayers + static_cast<int>(kLayersPerFluctuation * std::sqrt(sites));
  const double relief = surface_reliefs(point).back();
  std::vector<Layer> layers;
  for (int layer = 0; layer <= last; ++layer) {
    const double share = 1.0 * layer / last;
    layers.push_back({kOddsInLast * share * share / (stages - 1), relief * share});
  }
  return layers;
}

Fading::Fading(const FlavourLines& lines, const Parameters& point, double mu, SectorWeights* sectors)
    : lines_(lines),
      sectors_(sectors),
      stages_(stages_for(point)),
      log_fugacity_(lines.colours() * mu / point.temperature),
      layers_(layers_for(point)),
      strengths_(strengths_of(stages_)),
      lost_hops_(strengths_),
      around_(stages_ > 1 ? lines.space().directions() : 0) {}

int Fading::stage_at(Site site) const {
  const double own = lines_.strength(site);
  return own == 1 ? 0 : stages_ - static_cast<int>(std::lround(stages_ * std::sqrt(own)));
}

void Fading::look_around(Site site) {
  all_baryons_ = lines_.baryon_number();
  other_baryons_ = all_baryons_ - lines_.baryon(site);
  for (Direction direction = 0; direction < std::ssize(around_); ++direction) {
    const Site other = lines_.space().neighbour(site, direction);
    around_[direction] = {std::abs(lines_.baryon(other)), stage_at(other)};
  }
}

double Fading::log_weight(int baryon, int stage) const {
  double sum = log_fugacity_ * baryon + (stage > 0 ? std::log(layer().fugacity) : 0);
  const int own = std::abs(baryon);
  for (const Neighbour& other : around_) {
    sum += layer().relief * std::abs(own - other.baryons);
    if (std::max(own, other.baryons) < LineCells::kMostBaryons)
      sum += lost_hops_.at(own + other.baryons, stage_of_link(stage, other.stage));
  }
  return sum + (sectors_ != nullptr ? sectors_->log_ratio(all_baryons_, other_baryons_ + baryon) : 0);
}

void Fading::note(int baryon, int stage, std::span<const FlavourLines::Entry> entries) {
  for (Direction direction = 0; direction < std::ssize(around_); ++direction) {
    const Neighbour& other = around_[direction];
    if (std::max(std::abs(baryon), other.baryons) == LineCells::kMostBaryons) continue;
    const auto hops =
        std::ranges::count(entries, direction, [](const auto& own) { return own.event.kind(); });
    lost_hops_.add(std::abs(baryon) + other.baryons, stage_of_link(stage, other.stage),
                   strengths_[stage] * strengths_[other.stage], static_cast<int>(hops));
  }
}

int Fading::surface() const {
  int sum = 0;
  lines_.space().for_each_site([&](Site site) {
    for (int axis = 0; axis < lines_.space().dimensions(); ++axis)
      sum += std::abs(std::abs(lines_.baryon(site)) -
                      std::abs(lines_.baryon(lines_.space().neighbour(site, forward(axis)))));
  });
  return sum;
}

void Fading::try_other_layer(Phase phase, Stream& stream) {
  if (layers_.size() == 1) return;
  const std::size_t from = sectors_->layer();
  const std::size_t to = stream.below(2) == 0 ? from + 1 : from - 1;
  const auto faded = static_cast<double>(lines_.faded_sites());
  if (to >= layers_.size() || (to == 0 && faded > 0)) return;
  double log_ratio = sectors_->log_ratio_to_layer(lines_.baryon_number(), to) +
                     (layers_[to].relief - layers_[from].relief) * surface();
  if (faded > 0) log_ratio += faded * std::log(layers_[to].fugacity / layers_[from].fugacity);
  // Learning needs all layers alike. After it the true one gets a third of the time.
  if (phase == Phase::kMeasuring && (from == 0 || to == 0))
    log_ratio += (to == 0 ? 1 : -1) * std::log(static_cast<double>(layers_.size() - 1) / 2);
  if (stream.uniform() < std::exp(log_ratio)) sectors_->set_layer(to);
}

}  // namespace mdp::internal::continuous_time
