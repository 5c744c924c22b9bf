#include "models/qed/flux/reweighted_plaquette.hpp"

#include "core/point.hpp"

namespace mdp::internal::qed {
namespace {

/// β times the number of plaquettes, which gives about one with flux.
constexpr double kSampledCoupling = 3;

double plaquettes_of(const Parameters& point) {
  return static_cast<double>(volume_of(point)) * FluxField::planes_in(static_cast<int>(point.lattice.size()));
}

}  // namespace

bool ReweightedPlaquette::is_needed(const Parameters& point) {
  return point.flavours > 1 && point.beta * plaquettes_of(point) < 1;
}

ReweightedPlaquette::ReweightedPlaquette(const Torus& torus, const StaggeredPhases& phases,
                                         const Parameters& point, const std::vector<double>& mus,
                                         Measurements& record)
    : true_weights_(point.beta),
      system_(torus, phases, kSampledCoupling / plaquettes_of(point), point.mass, mus),
      pass_(unused_),
      plaquette_(record.declare("plaquette", Weighting::kSigned)) {
  system_.add_moves(pass_, unused_);
}

void ReweightedPlaquette::attempt(Phase phase, Stream& stream, Tally& /*tally*/) {
  pass_.run(phase, stream);
  unused_.discard_sweep();
  // Π I_p and its derivative by β, both over the weight that was sampled.
  double weight = system_.measured_sign();
  double derivative = 0;
  for (const int flux : system_.flux().fluxes()) {
    const double sampled = system_.flux().weights().weight(flux);
    derivative =
        (derivative * true_weights_.weight(flux) + weight * true_weights_.derivative(flux)) / sampled;
    weight *= true_weights_.weight(flux) / sampled;
  }
  plaquette_.add(derivative / static_cast<double>(system_.flux().fluxes().size()), weight);
}

void ReweightedPlaquette::archive(const Archive& archive) {
  unused_.archive(archive.group("measurements"));
  system_.archive(archive);
  pass_.archive(archive);
}

}  // namespace mdp::internal::qed
