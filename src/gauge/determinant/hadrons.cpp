#include "gauge/determinant/hadrons.hpp"

#include <Eigen/LU>

#include "core/measured_sizes.hpp"

namespace mdp::internal {

bool Hadrons::is_asked(const Parameters& point) {
  return asks_for(point, "correlator") || asks_for(point, kBaryonCorrelator) ||
         asks_for(point, kNuclearPotential);
}

Hadrons::Hadrons(hmc::HybridMonteCarlo& sampler, const Torus& torus, const Parameters& point,
                 const hmc::Action& action, const Stream& stream, Measurements& record)
    : sampler_(sampler),
      torus_(torus),
      point_(point),
      species_(action.species()),
      phases_(torus, point.antiperiodic),
      stream_(stream.branch("hadrons")) {
  const auto declare = [&](const std::string& name) { return &record.declare(name, Weighting::kPlain); };
  const int slices = point.lattice.back();
  for (int t = 0; t <= slices / 2 && asks_for(point, "correlator"); ++t)
    mesons_.push_back({declare(numbered("correlator", t)), declare(numbered("pion_correlator", t))});
  for (int t = 0; t < slices && asks_for(point, kBaryonCorrelator); ++t)
    baryons_.push_back(declare(numbered(kBaryonCorrelator, t)));
  for (int r = 0; r <= LongestAxes(point).extent / 2 && asks_for(point, kNuclearPotential); ++r)
    static_baryons_.push_back(declare(r == 0 ? kStaticBaryonWeight : numbered(kStaticPairWeight, r)));
}

void Hadrons::take(int /*sign*/) {
  hmc::DiracOperator& dirac = sampler_.dirac();
  const Site source = torus_.random_site(stream_());
  if (!static_baryons_.empty()) add_static_baryons(operator_at(dirac, species_.front().mu), source);
  if (mesons_.empty() && baryons_.empty()) return;
  std::vector<Propagator> forth;
  forth.reserve(species_.size());
  for (const hmc::Species& species : species_)
    forth.emplace_back(operator_at(dirac, species.mu), torus_, point_.group.colours, source);
  if (!mesons_.empty()) add_mesons(dirac, forth, source);
  if (!baryons_.empty()) add_baryons(forth.front(), source);
}

// With G = M⁻¹, it is tr G(s, s) tr G(x, x) − tr G(s, x) G(x, s), where each trace also sums over the
// flavours and so is real. G(s, x) is the adjoint of G(x, s) at −μ, with a minus between the sublattices.
void Hadrons::add_mesons(hmc::DiracOperator& dirac, const std::vector<Propagator>& forth, Site source) {
  const int colours = point_.group.colours;
  const int slices = point_.lattice.back();
  const int own = torus_.sublattice(source);
  const hmc::WholeField noise = draw_phases(dirac, torus_, colours, stream_);
  double at_source = 0;
  for (std::size_t i = 0; i < species_.size(); ++i)
    at_source += species_[i].flavours * forth[i].at(source).trace().real();
  std::vector<std::array<Complex, 2>> sums(slices);
  const auto add = [&](const hmc::WholeField& x, const hmc::WholeField& y, double on_own, double on_other) {
    const auto products = products_by_slice(x, y, torus_, colours);
    for (int t = 0; t < slices; ++t) {
      sums[t][own] += on_own * products[t][own];
      sums[t][1 - own] += on_other * products[t][1 - own];
    }
  };
  for (std::size_t i = 0; i < species_.size(); ++i) {
    const double mu = species_[i].mu;
    const double flavours = species_[i].flavours;
    add(noise, operator_at(dirac, mu).solve(noise), flavours * at_source, flavours * at_source);
    const Propagator back = mu == 0 ? forth[i] : Propagator(operator_at(dirac, -mu), torus_, colours, source);
    for (int colour = 0; colour < colours; ++colour)
      add(back.column(colour), forth[i].column(colour), -flavours, flavours);
  }
  const int origin = torus_.coordinate(source, torus_.time_axis());
  for (int t = 0; t <= slices / 2; ++t) {
    const auto folded = [&](int side) {
      return (sums[(origin + t) % slices][side] + sums[(origin + slices - t) % slices][side]).real() / 2;
    };
    mesons_[t][0]->add(folded(1 - own) + folded(own));
    mesons_[t][1]->add(folded(1 - own) - folded(own));
  }
}

// The line runs from each site to the source.
void Hadrons::add_baryons(const Propagator& forth, Site source) {
  std::vector<double> sums(baryons_.size());
  torus_.for_each_site([&](Site site) {
    if (const int sign = phases_.sign_of_translation(site, source); sign != 0)
      sums[torus_.time_between(site, source)] += determinant(sign * forth.at(site)).real();
  });
  for (std::size_t t = 0; t < sums.size(); ++t) baryons_[t]->add(sums[t]);
}

// By Jacobi's identity, taking sites out of M multiplies its determinant by that of M⁻¹ on those sites.
void Hadrons::add_static_baryons(const hmc::WholeOperator& whole, Site source) {
  const int colours = point_.group.colours;
  const int slices = point_.lattice.back();
  const LongestAxes along(point_);
  const int axis = along.axes[stream_.below(static_cast<int>(along.axes.size()))];
  std::vector<std::pair<Site, Propagator>> sites;
  for (int r = 0; r < std::ssize(static_baryons_); ++r) {
    while (std::ssize(sites) > slices) sites.pop_back();
    for (int t = 0; t < slices; ++t) {
      const Site site = torus_.shifted(torus_.shifted(source, axis, r), torus_.time_axis(), t);
      sites.emplace_back(site, Propagator(whole, torus_, colours, site));
    }
    Eigen::MatrixXcd minor(colours * std::ssize(sites), colours * std::ssize(sites));
    for (Eigen::Index row = 0; row < std::ssize(sites); ++row) {
      for (Eigen::Index column = 0; column < std::ssize(sites); ++column)
        minor.block(colours * row, colours * column, colours, colours) =
            point_.gamma * sites[column].second.at(sites[row].first);
    }
    static_baryons_[r]->add(minor.partialPivLu().determinant().real());
  }
}

void Hadrons::archive(const Archive& archive) {
  if (archive.has_streams()) stream_.archive(archive.group("hadrons/streams"));
}

}  // namespace mdp::internal
