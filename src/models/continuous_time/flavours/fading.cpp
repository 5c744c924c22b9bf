#include "models/continuous_time/flavours/fading.hpp"

#include <algorithm>
#include <cmath>

#include "core/point.hpp"
#include "models/continuous_time/cold/tensions.hpp"
#include "models/continuous_time/flavours/mean_field.hpp"
#include "quarks/dimer_weights.hpp"

namespace mdp::internal::continuous_time {

static double tunable(const char* name, double usual) { return getenv(name) ? atof(getenv(name)) : usual; }

int Fading::stages_for(const Parameters& point) {
  // Of a site in the vacuum, of which a site at the surface of matter has half.
  constexpr double kOfFluctuations = 0.6;
  const double hops =
      point.group.colours * (static_cast<double>(point.lattice.size()) + kOfFluctuations) / point.temperature;
  const double kMostHopsOfWhole = tunable("WHOLE", 14);
  // The root of their number has the width ½, and the numbers of neighbouring stages have to overlap.
  const double kStepOfRoot = tunable("ROOT", 1.2);
  if (!point.group.special || hops <= kMostHopsOfWhole) return 1;
  return static_cast<int>(std::ceil(std::sqrt(hops / 2) / kStepOfRoot));
}

std::vector<Fading::Layer> Fading::layers_for(const Parameters& point) {
  const double kMostFugacity = tunable("FUG", 0.5);
  std::vector<Layer> layers = {{0, 0}};
  if (stages_for(point) == 1) return layers;
  const std::vector<double> reliefs = surface_reliefs(point);
  const std::size_t more = std::max<std::size_t>(reliefs.size() - 1, tunable("LAYERS", 2));
  for (std::size_t layer = 1; layer <= more; ++layer) {
    const double share = static_cast<double>(layer) / static_cast<double>(more);
    layers.push_back(
        {kMostFugacity * share * share, tunable("RELIEF", 1) * reliefs[layer * (reliefs.size() - 1) / more]});
  }
  return layers;
}

Fading::Fading(const FlavourLines& lines, const Parameters& point, double mu, SectorWeights* sectors)
    : lines_(lines),
      sectors_(sectors),
      stages_(stages_for(point)),
      parts_(std::int64_t{stages_} * stages_),
      full_(mu < 0 ? -LineCells::kMostBaryons : LineCells::kMostBaryons),
      log_fugacity_(lines.colours() * mu / point.temperature) {
  // A chain at one μ has to be without faded sites often, even if every stage weighed as much as the ends.
  constexpr double kMostFadedSites = 2;
  layers_ = sectors != nullptr
                ? layers_for(point)
                : std::vector{Layer{kMostFadedSites / static_cast<double>(volume_of(point) * stages_), 0}};
  for (const Layer& own : layers_) log_layer_fugacities_.push_back(std::log(own.fugacity));
  for (int stage = 0; stage < stages_; ++stage) {
    strengths_.push_back(std::pow(stages_ - stage, 2) / static_cast<double>(parts_));
    log_strengths_.push_back(std::log(strengths_.back()));
  }
  for (int baryon = 0; baryon <= LineCells::kMostBaryons; ++baryon)
    log_lone_weights_[baryon] = log_lone_weight(point, baryon);
}

Fading::Kind Fading::kind_at(Site site) const {
  if (stages_ == 1) return {lines_.baryon(site), 0};
  return {lines_.baryon(site),
          stages_ - static_cast<int>(std::lround(stages_ * std::sqrt(lines_.strength(site))))};
}

Fading::Spins Fading::spins_of(Kind kind) const {
  const double own = strengths_[kind.stage];
  return {kind.baryon == 0 ? own : 0, std::abs(kind.baryon) < LineCells::kMostBaryons ? own : 0};
}

std::int64_t Fading::parts_of(Kind kind) const {
  const std::int64_t own = std::int64_t{stages_ - kind.stage} * (stages_ - kind.stage);
  return own * kind.baryon + (parts_ - own) * full_;
}

void Fading::survey() {
  all_parts_ = parts_ * lines_.baryon_number();
  if (lines_.faded_sites() == 0) return;
  all_parts_ = 0;
  lines_.space().for_each_site([&](Site site) { all_parts_ += parts_of(kind_at(site)); });
}

void Fading::look_around(Site site) {
  all_parts_ -= parts_of(kind_at(site));
  other_baryons_ = lines_.baryon_number() - lines_.baryon(site);
  around_ = {};
  for (Direction direction = 0; layer().relief > 0 && direction < lines_.space().directions(); ++direction) {
    const Site other = lines_.space().neighbour(site, direction);
    const int baryon = std::abs(lines_.baryon(other));
    around_[0] += baryon == 0 ? lines_.strength(other) : 0;
    around_[1] += baryon < LineCells::kMostBaryons ? lines_.strength(other) : 0;
  }
}

double Fading::log_weight(Kind kind) const {
  const auto parts = static_cast<double>(parts_);
  double sum = log_fugacity_ * static_cast<double>(parts_of(kind)) / parts;
  if (kind.stage > 0)
    sum += log_layer_fugacities_[sectors_ != nullptr ? sectors_->layer() : 0] -
           (1 - strengths_[kind.stage]) * log_lone_weights_[std::abs(kind.baryon)];
  if (sectors_ == nullptr) return sum;
  if (other_baryons_ + kind.baryon < 0) return kLogZero;
  const Spins own = spins_of(kind);
  for (std::size_t flavour = 0; flavour < own.size(); ++flavour)
    sum += layer().relief * own[flavour] * (lines_.space().directions() - 2 * around_[flavour]);
  return sum +
         sectors_->log_weight(static_cast<double>(all_parts_ + parts_of(kind)) / parts, sectors_->layer());
}

void Fading::settle(Kind kind) {
  all_parts_ += parts_of(kind);
  if (sectors_ != nullptr) sectors_->visit((2 * all_parts_ + parts_) / (2 * parts_));
}

double Fading::surface() const {
  double sum = 0;
  lines_.space().for_each_site([&](Site site) {
    const Spins own = spins_of(kind_at(site));
    for (int axis = 0; axis < lines_.space().dimensions(); ++axis) {
      const Spins other = spins_of(kind_at(lines_.space().neighbour(site, forward(axis))));
      for (std::size_t i = 0; i < own.size(); ++i) sum += own[i] + other[i] - 2 * own[i] * other[i];
    }
  });
  return sum;
}

void Fading::try_other_layer(Stream& stream) {
  if (layers_.size() == 1) return;
  const std::size_t from = sectors_->layer();
  const std::size_t to = stream.below(2) == 0 ? from + 1 : from - 1;
  const auto faded = static_cast<double>(lines_.faded_sites());
  if (to >= layers_.size() || (to == 0 && faded > 0)) return;
  const double baryons = static_cast<double>(all_parts_) / static_cast<double>(parts_);
  double log_ratio = sectors_->log_weight(baryons, to) - sectors_->log_weight(baryons, from);
  if (faded > 0) log_ratio += faded * (log_layer_fugacities_[to] - log_layer_fugacities_[from]);
  if (layers_[to].relief != layers_[from].relief)
    log_ratio += (layers_[to].relief - layers_[from].relief) * surface();
  if (stream.uniform() < std::exp(log_ratio)) sectors_->set_layer(to);
}

}  // namespace mdp::internal::continuous_time
