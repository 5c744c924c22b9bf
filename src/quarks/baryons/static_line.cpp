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
  const double quark_steps = covering.colours() * length_;
  const std::array<double, 3> logs = {quark_steps * (std::log(gamma) - mu), mesons_.log_static_weight(),
                                      quark_steps * (std::log(gamma) + mu)};
  log_baryon_weight_ = logs[2] - logs[1];
  for (std::size_t i = 0; i < logs.size(); ++i) weights_[i] = std::exp(logs[i] - log_sum(logs));
}

void StaticLine::write(Site origin, int baryons, Stream& stream) {
  if (baryons == 0) return draw_mesons(origin, stream);
  const Direction out = baryons > 0 ? later_ : opposite(later_);
  Site site = origin;
  for (int t = 0; t < length_; ++t, site = covering_.torus().neighbour(site, later_)) {
    covering_.set_word(site, Covering::loop_word({opposite(out), out}));
  }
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

}  // namespace mdp::internal
