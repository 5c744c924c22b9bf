#include "models/pure_gauge/gauge_loops.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/shared_geometry.hpp"
#include "gauge/wilson_loops.hpp"

namespace mdp::internal::pure_gauge {
namespace {

std::string loop_name(int r, int t) {
  return r * t == 1 ? "plaquette" : fmt::format("wilson_{}x{}", std::min(r, t), std::max(r, t));
}

}  // namespace

GaugeLoops::GaugeLoops(GaugeSampler& sampler, const Torus& torus, const Parameters& parameters,
                       bool has_effective_links, Stream& stream, Measurements& record)
    : sampler_(sampler),
      stream_(stream),
      torus_(torus),
      all_(shared_geometry<AllSites>(torus.extents())),
      group_(parameters.group),
      size_(size_for(parameters)),
      polyakov_(record.declare("polyakov_re", Weighting::kPlain)),
      modulus_(has_effective_links ? nullptr : &record.declare("polyakov_modulus", Weighting::kPlain)) {
  for (int t = 1; t <= size_; ++t) {
    for (int r = 1; r <= t; ++r)
      rectangles_.push_back({r, t, &record.declare(loop_name(r, t), Weighting::kPlain)});
  }
}

int GaugeLoops::size_for(const Parameters& parameters) {
  return std::min(parameters.wilson_size,
                  *std::min_element(parameters.lattice.begin(), parameters.lattice.end()) - 1);
}

std::vector<Formula> GaugeLoops::creutz_ratios(const Parameters& parameters) {
  std::vector<Formula> formulas;
  for (int t = 2; t <= size_for(parameters); ++t) {
    for (int r = 2; r <= t; ++r) {
      formulas.push_back(
          {fmt::format("creutz_{}x{}", r, t),
           {loop_name(r, t), loop_name(r - 1, t), loop_name(r, t - 1), loop_name(r - 1, t - 1)},
           [](std::span<const double> w) {
             return std::log(w[1]) + std::log(w[2]) - std::log(w[0]) - std::log(w[3]);
           }});
    }
  }
  return formulas;
}

void GaugeLoops::take(int /*sign*/) {
  const MatrixField& links = sampler_.measured_links();
  const std::vector<std::vector<double>> w = wilson_loops(torus_, all_->sites, links, size_);
  for (const auto& [r, t, loop] : rectangles_) loop->add(w[r][t]);

  // Multiplying one time slice's links by an element of the centre keeps the weight, and changes only this
  // loop. Local moves stop doing that in the deconfined phase, so it is done here, at random.
  const double turn = group_.special ? stream_.below(group_.colours) / static_cast<double>(group_.colours)
                                     : stream_.uniform();
  const Complex polyakov =
      std::polar(1.0, 2 * std::numbers::pi * turn) * polyakov_loop(torus_, all_->sites, links);
  polyakov_.add(polyakov.real());
  if (modulus_ != nullptr) modulus_->add(std::abs(polyakov));
}

}  // namespace mdp::internal::pure_gauge
