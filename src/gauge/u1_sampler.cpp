#include "gauge/u1_sampler.hpp"

#include <algorithm>
#include <utility>

namespace mdp::internal {
namespace {

constexpr int auxiliaries_per_site(int dimensions) { return 3 * dimensions * (dimensions - 1) / 2; }

}  // namespace

U1Sampler::U1Sampler(const Torus& torus, double beta, double balance, Start start, Stream& seeder)
    : geometry_(torus, beta, balance),
      stream_(seeder),
      auxiliaries_(torus.volume(), auxiliaries_per_site(torus.dimensions())),
      proposal_(auxiliaries_),
      links_(torus.volume(), torus.dimensions()),
      sources_(links_),
      effective_(links_) {
  if (start == Start::kRandom) {
    u1::draw_links(geometry_, sources_, stream_, links_);  // the sources are still zero
  } else {
    for (int axis = 0; axis < torus.dimensions(); ++axis)
      std::fill_n(links_.real(axis), links_.row_length(), 1.0);
  }
  u1::draw_auxiliaries(geometry_, links_, stream_, auxiliaries_);
  refresh();
}

std::size_t U1Sampler::bytes_per_site(int dimensions) {
  return sizeof(Complex) * (2 * (auxiliaries_per_site(dimensions) + 1) + 3 * (dimensions + 1)) + 1;
}

void U1Sampler::propose() {
  u1::draw_links(geometry_, sources_, stream_, links_);
  u1::draw_auxiliaries(geometry_, links_, stream_, proposal_);
}

void U1Sampler::commit() {
  std::swap(auxiliaries_, proposal_);
  refresh();
}

void U1Sampler::refresh() {
  u1::sum_sources(geometry_, auxiliaries_, sources_);
  u1::average_links(geometry_, sources_, effective_);
}

void U1Sampler::archive(const Archive& archive) {
  archive.array("streams", std::span(stream_.state));
  archive.array("auxiliaries", auxiliaries_.numbers());
  if (archive.is_loading()) refresh();
}

}  // namespace mdp::internal
