#include "models/qcd/moves/surface_change.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "quarks/dimer_weights.hpp"

namespace mdp::internal::qcd {
namespace {

/// Gives the link its state in a site's surroundings.
void decide(ColourFlux::Surroundings& around, Direction direction, LinkState state) {
  if (state.is_frozen(around.star.has_flux(direction))) {
    around.star.links[direction] = state;
  } else {
    around.dimers += state.along;
  }
}

/// Each irrep is proposed in proportion to a_r/d_r, which is about its weight. A blind choice would seldom
/// find the trivial irrep on all faces at once, and a surface would hardly ever go away.
template <class Neighbours>
std::array<double, kMaxFluxColours> shares_of(const Neighbours& neighbours) {
  std::array<double, kMaxFluxColours> shares{};
  for (std::size_t i = 0; i < neighbours.size(); ++i)
    shares.at(i) = neighbours[i].weight / neighbours[i].dimension;
  return shares;
}

}  // namespace

void SurfaceChange::clear() {
  faces_.clear();
  hops_.clear();
}

int SurfaceChange::quarks(Site site, Direction direction) const {
  int quarks = system_.flux.covering().quarks(site, direction);
  for (const Hop& hop : hops_) quarks += hop.site == site && hop.direction == direction ? hop.quarks : 0;
  return quarks;
}

SurfaceChange::Ratios SurfaceChange::draw_irreps(Stream& stream) {
  Ratios ratios;
  for (Face& face : faces_) {
    face.after = face.before = system_.flux.irrep(face.plaquette);
    const std::size_t side = face.boxes > 0 ? 0 : 1;
    for (int box = 0; box < std::abs(face.boxes); ++box) {
      const CharacterExpansion::Term& from = system_.term(face.plaquette, face.after);
      const auto shares = shares_of(from.by_box[side]);
      const double forth = std::accumulate(shares.begin(), shares.end(), 0.0);
      if (forth == 0 || from.weight == 0) return {0, 1};
      face.after = from.by_box[side][stream.draw_index(shares)].irrep;
      const CharacterExpansion::Term& to = system_.term(face.plaquette, face.after);
      const auto back = shares_of(to.by_box[1 - side]);
      ratios.coefficients *=
          to.dimension / from.dimension * forth / std::accumulate(back.begin(), back.end(), 0.0);
      ratios.dimensions *= to.dimension / from.dimension;
    }
  }
  return ratios;
}

bool SurfaceChange::try_closed(int euler_number, Stream& stream) {
  const auto [coefficients, dimensions] = draw_irreps(stream);
  const auto count = [&](Irrep Face::*which) {
    return static_cast<std::size_t>(std::count_if(
        faces_.begin(), faces_.end(), [&](const Face& face) { return !(face.*which).is_trivial(); }));
  };
  const std::size_t all = system_.flux.excited().size();
  const std::size_t before = count(&Face::before);
  const std::size_t after = count(&Face::after);
  const double choice = PlaquetteChoice::chance(system_.flux, faces_.size(), after, all + after - before) /
                        PlaquetteChoice::chance(system_.flux, faces_.size(), before, all);
  // Two tests keep detailed balance if their ratios multiply to the whole one. A lone surface of F faces has
  // the sites' amplitudes d^(χ − F).
  const double lone = std::pow(dimensions, euler_number / static_cast<double>(faces_.size()) - 1);
  return stream.uniform() < choice * coefficients * lone && test_links(1 / lone, stream);
}

bool SurfaceChange::try_bounded(double ratio, Stream& stream) {
  const auto index = [&](const Face& face) { return system_.flux.index_of(face.plaquette); };
  std::stable_sort(faces_.begin(), faces_.end(),
                   [&](const Face& a, const Face& b) { return index(a) < index(b); });
  for (std::size_t i = 1; i < faces_.size(); ++i) {
    if (faces_[i].plaquette == faces_[i - 1].plaquette)
      faces_[i].boxes += std::exchange(faces_[i - 1].boxes, 0);
  }
  std::erase_if(faces_, [](const Face& face) { return face.boxes == 0; });
  const double coefficients = draw_irreps(stream).coefficients;
  return coefficients > 0 && test_links(ratio * coefficients, stream);
}

void SurfaceChange::collect_links() {
  Patch& patch = system_.patch;
  const Torus& torus = system_.torus;
  patch.clear();
  for (const Face& face : faces_) {
    const auto [origin, mu, nu] = face.plaquette;
    patch.add(origin, forward(mu));
    patch.add(origin, forward(nu));
    patch.add(torus.neighbour(origin, forward(mu)), forward(nu));
    patch.add(torus.neighbour(origin, forward(nu)), forward(mu));
  }
  for (const Hop& hop : hops_) {
    if (quarks(hop.site, hop.direction) != system_.flux.covering().quarks(hop.site, hop.direction))
      patch.add(hop.site, hop.direction);
  }
  old_links_ = new_links_ = patch.links();
  for (std::size_t i = 0; i < old_links_.size(); ++i) {
    const auto [origin, axis, unset] = old_links_[i];
    old_links_[i].state = system_.flux.link(origin, forward(axis));
    new_links_[i].state = {
        static_cast<std::uint8_t>(quarks(origin, forward(axis))),
        static_cast<std::uint8_t>(quarks(torus.neighbour(origin, forward(axis)), backward(axis)))};
  }
}

void SurfaceChange::set_irreps(Irrep Face::*which) {
  for (const Face& face : faces_) system_.flux.set_irrep(face.plaquette, face.*which);
}

bool SurfaceChange::test_links(double ratio, Stream& stream) {
  system_.tensors.trim();
  collect_links();
  if (new_links_.empty()) return false;
  set_irreps(&Face::after);
  const std::optional<double> after = weigh(new_links_, &stream);
  set_irreps(&Face::before);
  if (!after) {
    // As for one plaquette, but each new face has to pay for its links.
    double dimensions = 1;
    for (const Face& face : faces_)
      dimensions *= system_.term(face.plaquette, face.after).dimension /
                    system_.term(face.plaquette, face.before).dimension;
    system_.refuse(ratio / dimensions, stream);
    return false;
  }
  if (*after == kLogZero || stream.uniform() >= ratio * std::exp(*after - weigh(old_links_, nullptr).value()))
    return false;
  system_.change_patch([&] {
    set_irreps(&Face::after);
    system_.flux.set_links(new_links_);
  });
  return true;
}

/// The site's weight if that link completes it, and else 1. Monomers stay where they are, so only the ways to
/// place them count.
double SurfaceChange::weight_with(std::size_t place, Direction direction, LinkState state) {
  if (undecided_[place] != 1U << direction) return 1;
  ColourFlux::Surroundings around = sites_[place];
  decide(around, direction, state);
  const SiteMatrix& single = system_.tensors.matrix(around.star);
  if (single.entries.empty()) return 0;
  double weight = std::abs(single.entries[0].amplitude);
  for (int dimer = 0; dimer < around.dimers; ++dimer) weight *= single.entries[0].capacity - dimer;
  return weight;
}

std::optional<double> SurfaceChange::weigh(std::vector<LinkUpdate>& links, Stream* stream) {
  const Patch& patch = system_.patch;
  sites_.clear();
  undecided_.clear();
  for (const auto& [site, inside] : patch.sites()) {
    sites_.push_back(system_.flux.surroundings(site, inside));
    undecided_.push_back(inside);
    if (!system_.tensors.fits(sites_.back().star)) return std::nullopt;
  }
  double log_weight = 0;
  for (auto& [origin, axis, state] : links) {
    const std::size_t here = patch.place_of(origin);
    const std::size_t there = patch.place_of(system_.torus.neighbour(origin, forward(axis)));
    const LinkFlux around = sites_[here].star.flux_on(forward(axis));
    shares_.resize(system_.tensors.basis(around).multiplicity(state.along, state.against));
    for (std::size_t i = 0; i < shares_.size(); ++i) {
      const LinkState option{state.along, state.against, static_cast<std::uint16_t>(i)};
      shares_[i] = weight_with(here, forward(axis), option) * weight_with(there, backward(axis), option);
    }
    const double total = std::accumulate(shares_.begin(), shares_.end(), 0.0);
    if (total == 0) return kLogZero;
    if (stream != nullptr) state.invariant = static_cast<std::uint16_t>(stream->draw_index(shares_));
    log_weight += std::log(
        total * system_.weights.link(state, !around.factors.empty(), axis == system_.torus.time_axis()));
    for (const auto& [place, direction] : {std::pair{here, forward(axis)}, {there, backward(axis)}}) {
      decide(sites_[place], direction, state);
      undecided_[place] &= ~(1U << direction);
    }
  }
  return log_weight;
}

}  // namespace mdp::internal::qcd
