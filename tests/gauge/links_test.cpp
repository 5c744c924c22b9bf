#include <numbers>

#include "gauge/instanton.hpp"
#include "gauge/kernels/link_kernels.hpp"
#include "gauge/wilson_loops.hpp"
#include "models/pure_gauge/effective_link.hpp"
#include "models/pure_gauge/gauge_sampler.hpp"
#include "support/kernels.hpp"
#include "support/matrices.hpp"
#include "support/property.hpp"
#include "support/sampling.hpp"
#include "support/saved_state.hpp"

namespace mdp::internal {
namespace {

using namespace pure_gauge;
using test::times;

Torus any_torus() {
  std::vector<int> extents(test::any_between(2, 4));
  for (int& extent : extents) extent = test::any_between(2, extents.size() == 2 ? 7 : 4);
  return Torus(extents);
}

MatrixField random_links(const Torus& torus, Group group, Stream& stream) {
  MatrixField links(torus.volume(), torus.dimensions(), group.colours);
  for (std::size_t x = 0; x < torus.volume(); ++x) {
    for (int axis = 0; axis < torus.dimensions(); ++axis)
      matrix_at(links, {x, axis}) = test::random_element(group, stream);
  }
  return links;
}

/// The plain twin of the loop kernels: a product along straight sides, each a direction and a length.
ColourMatrix path(const Torus& torus, const MatrixField& links, Site site,
                  const std::vector<std::pair<Direction, int>>& sides) {
  ColourMatrix product = ColourMatrix::Identity(links.colours(), links.colours());
  for (const auto& [direction, length] : sides) {
    for (int i = 0; i < length; ++i, site = torus.neighbour(site, direction)) {
      const ColourMatrix link = matrix_at(links, torus.link(site, direction));
      product = times(product, orientation(direction) > 0 ? link : link.adjoint());
    }
  }
  return product;
}

ColourMatrix rectangle(const Torus& torus, const MatrixField& links, Site site, int mu, int r, int nu,
                       int t) {
  return path(torus, links, site, {{forward(mu), r}, {forward(nu), t}, {backward(mu), r}, {backward(nu), t}});
}

double plain_loop(const Torus& torus, const MatrixField& links, int r, int t) {
  double sum = 0;
  double count = 0;
  for (const Plane& plane : planes_of(torus.dimensions())) {
    torus.for_each_site([&](Site site) {
      sum += (rectangle(torus, links, site, plane.mu, r, plane.nu, t) +
              rectangle(torus, links, site, plane.mu, t, plane.nu, r))
                 .trace()
                 .real();
      count += 2 * links.colours();
    });
  }
  return sum / count;
}

double distance(MatrixField a, MatrixField b) {
  double largest = 0;
  for (std::size_t i = 0; i < a.numbers().size(); ++i)
    largest = std::max(largest, std::abs(a.numbers()[i] - b.numbers()[i]));
  return largest;
}

TEST(Batches, HoldEverySiteOnceAndNoNeighbours) {
  EXPECT_TRUE(rc::check([] {
    const Torus torus = any_torus();
    std::vector<int> labels(torus.volume());
    int label = 0;
    const IndependentBatches independent(torus);
    for (const std::vector<Site>& sites : independent.batches) {
      ++label;
      for (const Site site : sites) RC_ASSERT(std::exchange(labels[site.index()], label) == 0);
    }
    torus.for_each_site([&](Site site) {
      RC_ASSERT(labels[site.index()] != 0);
      for (Direction to = 0; to < torus.directions(); ++to)
        RC_ASSERT(labels[site.index()] != labels[torus.neighbour(site, to).index()]);
    });
  }));
}

TEST(WilsonLoops, EqualPlainProductsAndSurviveOverrelaxationOnlyAsPlaquettes) {
  EXPECT_TRUE(rc::check([] {
    const Torus torus = any_torus();
    const Group group = *rc::gen::elementOf(test::kGaugeGroups);
    Stream stream(test::any_seed());
    const MatrixField links = random_links(torus, group, stream);
    const links::Theory theory(torus, group, 1);
    const int r = test::any_between(1, 3);
    const int t = test::any_between(1, 3);
    const double loop = plain_loop(torus, links, r, t);
    const int time = torus.time_axis();
    Complex lines = 0;
    for (std::size_t x = 0; x < torus.stride(time); ++x)
      lines += path(torus, links, torus.site(x), {{forward(time), torus.extent(time)}}).trace();
    lines /= static_cast<double>(torus.stride(time)) * group.colours;

    test::on_every_target([&] {
      const auto before = wilson_loops(torus, theory.all->sites, links, 3);
      RC_ASSERT(std::abs(before[r][t] - loop) < 1e-12);
      RC_ASSERT(std::abs(polyakov_loop(torus, theory.all->sites, links) - lines) < 1e-12);
      MatrixField moved = links;
      links::kernels_for(group.colours).overrelax(theory, moved);
      RC_ASSERT(std::abs(wilson_loops(torus, theory.all->sites, moved, 1)[1][1] - before[1][1]) < 1e-12);
      RC_ASSERT(distance(moved, links) > 0.1);
    });
  }));
}

TEST(LinkKernels, DrawLinksWhoseMeanIsTheEffectiveLink) {
  const Torus torus({8, 8});
  Stream stream(1);
  for (const Group group : test::kGaugeGroups) {
    for (const double strength : {0.0, 0.6, 30.0}) {
      const ColourMatrix source = strength * test::random_element(group, stream) +
                                  std::sqrt(strength) * test::gaussian_matrix(group.colours, stream);
      ColourMatrix effective = source;
      ASSERT_TRUE(find_effective_link(group, source.data(), effective.data()));
      MatrixField sources(torus.volume(), 2, group.colours);
      for (std::size_t i = 0; i < 2 * torus.volume(); ++i)
        matrix_at(sources, {i / 2, static_cast<int>(i % 2)}) = source;

      const links::Theory theory(torus, group, 1);
      BlockStream streams(stream);
      MatrixField links = random_links(torus, group, stream);
      const auto draw = [&] {
        links::kernels_for(group.colours).draw_links(theory, sources, streams, links);
      };
      for (int i = 0; i < 20; ++i) draw();
      for (const ColourMatrix& direction :
           {effective.normalized(), test::gaussian_matrix(group.colours, stream).normalized()}) {
        const Estimate mean = test::average(150, [&] {
          draw();
          double sum = 0;
          for (std::size_t x = 0; x < torus.volume(); ++x)
            sum += test::overlap(direction, matrix_at(std::as_const(links), {x, 0}));
          return sum / static_cast<double>(torus.volume());
        });
        EXPECT_TRUE(test::agrees(mean, {test::overlap(direction, effective)}, 0.01)) << source;
      }
    }
  }
}

TEST(GaugeSampler, StaysOnTheGroupAndIsTheSameWithEveryInstructionSet) {
  EXPECT_TRUE(rc::check([] {
    const Torus torus({test::any_between(2, 5), 3, test::any_between(2, 3)});
    const GaugeSettings settings{*rc::gen::elementOf(test::kGaugeGroups), *rc::gen::element(0.0, 2.0, 100.0),
                                 static_cast<Form>(test::any_between(0, 3)), 1, false};
    const std::uint64_t seed = test::any_seed();
    std::optional<MatrixField> first;
    test::on_every_target([&] {
      Stream stream(seed);
      const auto sampler = GaugeSampler::make(torus, settings, stream);
      sampler->sweep();
      sampler->check();
      const MatrixField& links = sampler->measured_links();
      if (!first) first = links;
      RC_ASSERT(distance(*first, links) < 1e-6);
    });
  }));
}

TEST(GaugeSampler, BringsALinkBackToTheGroup) {
  const Torus torus({3, 3});
  Stream stream(1);
  const auto sampler = GaugeSampler::make(torus, {{3, true}, 5, Form::kFourLink, 2, true}, stream);
  test::SavedState state;
  sampler->archive(Archive::saving(state));
  for (double& number : std::get<std::vector<double>>(state.arrays.at("links")))
    number += 1e-6 * stream.uniform();
  sampler->archive(Archive::loading(state));
  EXPECT_THROW(sampler->check(), std::logic_error);
  sampler->sweep();
  EXPECT_NO_THROW(sampler->check());
}

TEST(Instanton, SpreadsOneUnitOfFluxEvenlyInAnyGauge) {
  EXPECT_TRUE(rc::check([] {
    const Torus torus({test::any_between(2, 6), test::any_between(2, 6)});
    const Group group{test::any_between(1, 4), false};
    Stream stream(test::any_seed());
    const MatrixField gauge = random_links(torus, group, stream);
    MatrixField links = gauge;
    torus.for_each_site([&](Site site) {
      for (const int axis : {0, 1}) {
        matrix_at(links, {site.index(), axis}) =
            times(matrix_at(gauge, {site.index(), 0}),
                  matrix_at(gauge, {torus.neighbour(site, forward(axis)).index(), 0}).adjoint());
      }
    });
    add_instanton(torus, stream, links);
    const Complex turn = std::polar(1.0, 2 * std::numbers::pi / static_cast<double>(torus.volume()));
    const Complex first = rectangle(torus, links, {}, 0, 1, 1, 1).trace() - (group.colours - 1.0);
    RC_ASSERT(std::min(std::abs(first - turn), std::abs(first - std::conj(turn))) < 1e-9);
    torus.for_each_site([&](Site site) {
      RC_ASSERT(std::abs(determinant(rectangle(torus, links, site, 0, 1, 1, 1)) - first) < 1e-9);
    });
  }));
}

}  // namespace
}  // namespace mdp::internal
