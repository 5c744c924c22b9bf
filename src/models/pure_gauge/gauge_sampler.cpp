#include "models/pure_gauge/gauge_sampler.hpp"

#include <cmath>

#include "core/invariant.hpp"
#include "gauge/colour_matrix.hpp"
#include "gauge/instanton.hpp"
#include "gauge/kernels/link_kernels.hpp"
#include "gauge/u1_sampler.hpp"
#include "gauge/u1_twist.hpp"
#include "gauge/wilson_loops.hpp"
#include "models/pure_gauge/effective_link.hpp"

namespace mdp::internal::pure_gauge {
namespace {

constexpr double kOffTheGroup = 1e-10;

bool has_sources(Form form) { return form == Form::kOneLink || form == Form::kZeroLink; }

template <class Visit>
void for_each_link(const Torus& torus, const Visit& visit) {
  for (std::size_t x = 0; x < torus.volume(); ++x) {
    for (int axis = 0; axis < torus.dimensions(); ++axis) visit(Link{x, axis});
  }
}

/// One-link and zero-link U(1): the sampler of QED, with the paper's balance.
class AbelianSampler final : public GaugeSampler {
 public:
  AbelianSampler(const Torus& torus, const GaugeSettings& settings, Stream& stream)
      : torus_(torus),
        stream_(stream),
        form_(settings.form),
        sampler_(torus, settings.beta, 1,
                 settings.random_start ? U1Sampler::Start::kRandom : U1Sampler::Start::kOrdered, stream),
        measured_(torus.volume(), torus.dimensions(), 1) {}

  void sweep() override { sampler_.sweep(); }

  std::optional<bool> change_flux() override {
    const double action = sampler_.propose_twist(random_twist(torus_, stream_));
    if (stream_.uniform() >= std::exp(action)) return false;
    sampler_.commit();
    return true;
  }

  const MatrixField& measured_links() override {
    const ComplexField& links = form_ == Form::kZeroLink ? sampler_.effective_links() : sampler_.links();
    for_each_link(torus_, [&](Link link) { *measured_.matrix(link.origin, link.axis) = links.get(link); });
    return measured_;
  }

  void check() const override {
    for_each_link(torus_, [&](Link link) {
      require_invariant(std::abs(squared_modulus(sampler_.links().get(link)) - 1) < kOffTheGroup,
                        "links are phases");
    });
  }

  void archive(const Archive& archive) override { sampler_.archive(archive); }

 private:
  const Torus& torus_;
  Stream& stream_;
  Form form_;
  U1Sampler sampler_;
  MatrixField measured_;
};

/// Each sweep draws all auxiliary fields afresh from the links, so the links are the whole state, and any
/// move that keeps Wilson's weight may come between two sweeps.
class MatrixSampler final : public GaugeSampler {
 public:
  MatrixSampler(const Torus& torus, const GaugeSettings& settings, Stream& stream)
      : torus_(torus),
        settings_(settings),
        stream_(stream),
        block_stream_(stream),
        theory_(torus, settings.group, settings.beta),
        kernels_(links::kernels_for(settings.group.colours)),
        links_(field(torus.dimensions(), 1)),
        plaquettes_(field(plaquette_components(torus.dimensions(), settings.form))),
        sources_(field(has_sources(settings.form) ? torus.dimensions() : 0)),
        effective_(field(settings.form == Form::kZeroLink ? torus.dimensions() : 0)) {
    if (!settings.random_start) return;
    const links::Theory free(torus, settings.group, 0);
    for (int i = 0; i < 3; ++i) kernels_.heatbath(free, block_stream_, links_);
  }

  static int plaquette_components(int dimensions, Form form) {
    if (form == Form::kTwoLink) return dimensions * (dimensions - 1) / 2;
    return has_sources(form) ? 3 : 0;
  }

  void sweep() override {
    if (settings_.form == Form::kFourLink) {
      for (int i = 0; i < settings_.overrelaxation; ++i) kernels_.overrelax(theory_, links_);
      kernels_.heatbath(theory_, block_stream_, links_);
    } else if (settings_.form == Form::kTwoLink) {
      kernels_.two_link(theory_, block_stream_, plaquettes_, links_);
    } else {
      kernels_.draw_sources(theory_, links_, block_stream_, plaquettes_, sources_);
      kernels_.draw_links(theory_, sources_, block_stream_, links_);
    }
  }

  std::optional<bool> change_flux() override {
    const bool is_abelian = settings_.group.colours == 1;
    if (settings_.group.special || (!is_abelian && torus_.dimensions() > 2)) return std::nullopt;
    MatrixField proposal = links_;
    if (is_abelian) {
      const ComplexField twist = random_twist(torus_, stream_);
      for_each_link(torus_, [&](Link link) { *proposal.matrix(link.origin, link.axis) *= twist.get(link); });
    } else {
      add_instanton(torus_, stream_, proposal);
    }
    if (stream_.uniform() >= std::exp(log_weight(proposal) - log_weight(links_))) return false;
    links_ = std::move(proposal);
    return true;
  }

  const MatrixField& measured_links() override {
    if (settings_.form != Form::kZeroLink) return links_;
    for_each_link(torus_, [&](Link link) {
      const auto [x, axis] = link;
      // A source whose integral cancels has next to no weight. U stands in for Ũ there, without bias: given
      // K, the links are independent and Ũ is their mean.
      if (!find_effective_link(settings_.group, sources_.matrix(x, axis), effective_.matrix(x, axis))) {
        matrix_at(effective_, link) = matrix_at(links_, link);
      }
    });
    return effective_;
  }

  void check() const override { require_on_the_group(torus_, settings_.group, links_); }

  void archive(const Archive& archive) override {
    if (archive.has_streams()) archive.array("streams", std::span(block_stream_.state));
    archive.array("links", links_.numbers());
  }

 private:
  [[nodiscard]] MatrixField field(int components, double diagonal = 0) const {
    return {torus_.volume(), components, settings_.group.colours, diagonal};
  }

  [[nodiscard]] double log_weight(const MatrixField& links) const {
    const auto plaquettes = static_cast<double>(torus_.volume() * theory_.planes.size());
    return settings_.beta * plaquettes * wilson_loops(torus_, theory_.all->sites, links, 1)[1][1];
  }

  const Torus& torus_;
  GaugeSettings settings_;
  Stream& stream_;
  BlockStream block_stream_;
  links::Theory theory_;
  links::Kernels kernels_;
  MatrixField links_;
  MatrixField plaquettes_;
  MatrixField sources_;
  MatrixField effective_;
};

bool is_sampler_of_qed(const GaugeSettings& settings) {
  return settings.group.colours == 1 && has_sources(settings.form);
}

}  // namespace

std::unique_ptr<GaugeSampler> GaugeSampler::make(const Torus& torus, const GaugeSettings& settings,
                                                 Stream& stream) {
  if (is_sampler_of_qed(settings)) return std::make_unique<AbelianSampler>(torus, settings, stream);
  return std::make_unique<MatrixSampler>(torus, settings, stream);
}

std::size_t GaugeSampler::bytes_per_site(int dimensions, const GaugeSettings& settings) {
  const auto [colours, special] = settings.group;
  // A change of flux holds a second set of links, and in U(1) their twists.
  const int link_fields = 1 + (special ? 0 : 1) + (colours == 1 ? 2 : 0);
  if (is_sampler_of_qed(settings))
    return U1Sampler::bytes_per_site(dimensions) + sizeof(Complex) * link_fields * dimensions;
  const int source_fields = (has_sources(settings.form) ? 1 : 0) + (settings.form == Form::kZeroLink ? 1 : 0);
  const int matrices = (link_fields + source_fields) * dimensions +
                       MatrixSampler::plaquette_components(dimensions, settings.form);
  return sizeof(Complex) * colours * colours * matrices + 6 * sizeof(Site);
}

}  // namespace mdp::internal::pure_gauge
