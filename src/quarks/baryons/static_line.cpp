#include "quarks/baryons/static_line.hpp"

#include <cmath>

#include "quarks/dimer_weights.hpp"

namespace mdp::internal {

StaticLine::StaticLine(Covering& covering, double mass, double mu, double gamma)
    : covering_(covering),
      length_(covering.torus().extents().back()),
      later_(forward(covering.torus().time_axis())),
      mesons_(covering.colours(), length_, mass, gamma),
      no_dimers_(length_),
      temporal_(length_) {
  const std::array<double, 3> logs = {mesons_.log_static_baryon(-mu), mesons_.log_static_weight(),
                                      mesons_.log_static_baryon(mu)};
  log_baryon_weight_ = mesons_.log_baryon_weight(mu);
  for (std::size_t i = 0; i < logs.size(); ++i) weights_[i] = std::exp(logs[i] - log_sum(logs));
}

void StaticLine::write(Site origin, int baryons, Stream& stream) {
  if (baryons == 0) return draw_mesons(origin, stream);
  covering_.set_static_loop(origin, baryons);
}

void StaticLine::draw_mesons(Site origin, Stream& stream) {
  mesons_.draw(no_dimers_, temporal_, stream);
  int before = temporal_.back();
  Site site = origin;
  for (const int after : temporal_) {
    covering_.set_word(site, before * Covering::dimer(opposite(later_)) + after * Covering::dimer(later_));
    before = after;
    site = covering_.torus().neighbour(site, later_);
  }
}

void StaticLines::attempt(Phase /*phase*/, Stream& stream, Tally& tally) {
  const Torus& torus = baryons_.covering().torus();
  const double static_favour = baryons_.static_favour();
  for (Site origin; origin.index() < torus.lines(); origin = torus.next(origin)) {
    const std::optional<int> before = line_.baryon_number(origin);
    if (!before) continue;
    StaticLine::Weights weights = line_.weights();
    for (int after = -1; after <= 1 && baryons_.sectors() != nullptr; ++after)
      weights[after + 1] *= baryons_.favour(after - *before);
    for (const int baryons : {-1, 1}) weights[baryons + 1] *= static_favour;
    const int after = line_.update(origin, *before, weights, stream);
    tally.add(after != *before);
    if (after != *before) baryons_.account_for_line(*before, after);
  }
}

}  // namespace mdp::internal
