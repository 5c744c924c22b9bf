#include "matter/static_line.hpp"

#include <boost/random/discrete_distribution.hpp>
#include <cmath>

#include "matter/dimer_weights.hpp"

namespace mdp::internal {
namespace {

template <class LogWeight>
std::vector<double> tabulate(int colours, const LogWeight& log_weight) {
  std::vector<double> logs(colours + 1);
  for (int k = 0; k <= colours; ++k) logs[k] = log_weight(k);
  return logs;
}

/// Draws a number of dimers from 0 to N.
template <class LogWeight>
int draw_dimers(int colours, Stream& stream, const LogWeight& log_weight) {
  std::vector<double> weights = tabulate(colours, log_weight);
  const double total = log_sum(weights);
  for (double& weight : weights) weight = std::exp(weight - total);
  return boost::random::discrete_distribution<int>(weights)(stream);
}

}  // namespace

StaticLine::StaticLine(Covering& covering, double mass, double mu, double gamma)
    : covering_(covering),
      length_(covering.torus().extents().back()),
      later_(forward(covering.torus().time_axis())),
      log_powers_(length_) {
  const int colours = covering.colours();
  for (int sites = 1; sites <= length_; ++sites) {
    for (int before = 0; before <= colours; ++before) {
      log_powers_[sites - 1].push_back(tabulate(colours, [&](int after) {
        if (sites == 1) {
          return log_site_weight(colours, colours - before - after, mass) +
                 log_link_weight(colours, after, gamma);
        }
        return log_sum(tabulate(
            colours, [&](int k) { return log_powers_[0][before][k] + log_powers_[sites - 2][k][after]; }));
      }));
    }
  }
  const double quark_steps = colours * length_;
  const std::array<double, 3> logs = {
      quark_steps * (std::log(gamma) - mu),
      log_sum(tabulate(colours, [&](int k) { return log_powers_.back()[k][k]; })),
      quark_steps * (std::log(gamma) + mu)};
  for (std::size_t i = 0; i < logs.size(); ++i) weights_[i] = std::exp(logs[i] - log_sum(logs));
}

std::optional<int> StaticLine::baryon_number(Site origin) const {
  const Covering::Word first = covering_.word(origin);
  const Covering::Word temporal = 0xffff * Covering::dimer(later_);
  int baryons = 0;
  if (first == Covering::loop_word({opposite(later_), later_})) baryons = 1;
  if (first == Covering::loop_word({later_, opposite(later_)})) baryons = -1;
  Site site = origin;
  for (int t = 0; t < length_; ++t, site = covering_.torus().neighbour(site, later_)) {
    const bool mesonic = !covering_.on_loop(site) && (covering_.word(site) & ~temporal) == 0;
    if (baryons == 0 ? !mesonic : covering_.word(site) != first) return std::nullopt;
  }
  return baryons;
}

int StaticLine::update(Site origin, int baryons, const Weights& weights, Stream& stream) {
  const double total = weights[0] + weights[1] + weights[2];
  const double pick = stream.uniform() * total;
  const int drawn =
      total > 0 ? static_cast<int>(pick >= weights[0] + weights[1]) - static_cast<int>(pick < weights[0])
                : baryons;
  if (drawn == baryons) return baryons;
  if (drawn == 0) {
    draw_mesons(origin, stream);
    return 0;
  }
  const Direction out = drawn > 0 ? later_ : opposite(later_);
  Site site = origin;
  for (int t = 0; t < length_; ++t, site = covering_.torus().neighbour(site, later_)) {
    covering_.set_word(site, Covering::loop_word({opposite(out), out}));
  }
  return drawn;
}

void StaticLine::draw_mesons(Site origin, Stream& stream) {
  const int colours = covering_.colours();
  const int closing = draw_dimers(colours, stream, [&](int k) { return log_powers_.back()[k][k]; });
  int before = closing;
  Site site = origin;
  for (int left = length_ - 1; left >= 0; --left, site = covering_.torus().neighbour(site, later_)) {
    const auto log_weight = [&](int k) {
      return log_powers_[0][before][k] + log_powers_[left - 1][k][closing];
    };
    const int after = left == 0 ? closing : draw_dimers(colours, stream, log_weight);
    covering_.set_word(site, before * Covering::dimer(opposite(later_)) + after * Covering::dimer(later_));
    before = after;
  }
}

}  // namespace mdp::internal
