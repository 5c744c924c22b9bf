#include "models/qcd/moves/surface.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace mdp::internal::qcd {
namespace {

/// Each irrep is proposed in proportion to a_r/d_r, which is about its weight. A blind choice would seldom
/// find the trivial irrep on all faces at once, and a surface would hardly ever go away.
template <class Neighbours>
std::array<double, kMaxFluxColours> shares_of(const Neighbours& neighbours) {
  std::array<double, kMaxFluxColours> shares{};
  for (std::size_t i = 0; i < neighbours.size(); ++i) shares.at(i) = neighbours[i].share;
  return shares;
}

}  // namespace

bool Surface::draw_box(Face& face, Ratios& ratios, Stream& stream) {
  const std::size_t side = face.boxes > 0 ? 0 : 1;
  const CharacterExpansion::Term& from = system_.term(face.plaquette, face.after);
  const auto shares = shares_of(from.by_box[side]);
  const double forth = std::accumulate(shares.begin(), shares.end(), 0.0);
  if (forth == 0 || from.weight == 0) return false;
  face.after = from.by_box[side][stream.draw_index(shares)].irrep;
  const CharacterExpansion::Term& to = system_.term(face.plaquette, face.after);
  const auto back = shares_of(to.by_box[1 - side]);
  ratios.coefficients *=
      to.dimension / from.dimension * forth / std::accumulate(back.begin(), back.end(), 0.0);
  ratios.dimensions *= to.dimension / from.dimension;
  return true;
}

Surface::Ratios Surface::draw_each(Stream& stream) {
  Ratios ratios;
  for (Face& face : faces_) {
    face.after = face.before = system_.flux.irrep(face.plaquette);
    for (int box = 0; box < std::abs(face.boxes); ++box) {
      if (!draw_box(face, ratios, stream)) return {0, 1};
    }
  }
  return ratios;
}

/// The first face draws a row of its diagram, and all others take the same. At weak coupling several rows are
/// about as likely, and F faces that drew for themselves would agree once in 2^F times or less.
Surface::Ratios Surface::draw_in_step(Stream& stream) {
  const Group group = system_.flux.group();
  Ratios ratios;
  Face& first = faces_.front();
  first.after = first.before = system_.flux.irrep(first.plaquette);
  if (!draw_box(first, ratios, stream)) return {0, 1};
  int row = 0;
  while (first.before.with_box(group, row, first.boxes) != first.after) ++row;
  for (auto face = faces_.begin() + 1; face != faces_.end(); ++face) {
    face->before = system_.flux.irrep(face->plaquette);
    // A face of the other orientation has the conjugate diagram.
    const std::optional<Irrep> after =
        face->before.with_box(group, face->boxes == first.boxes ? row : group.colours - 1 - row, face->boxes);
    const CharacterExpansion::Term& from = system_.term(face->plaquette, face->before);
    if (!after || from.weight == 0) return {0, 1};
    const CharacterExpansion::Term& to = system_.term(face->plaquette, face->after = *after);
    ratios.coefficients *= to.weight / from.weight;
    ratios.dimensions *= to.dimension / from.dimension;
  }
  return ratios;
}

double Surface::draw_any(Stream& stream) {
  const auto index = [&](const Face& face) { return system_.flux.index_of(face.plaquette); };
  std::stable_sort(faces_.begin(), faces_.end(),
                   [&](const Face& a, const Face& b) { return index(a) < index(b); });
  for (std::size_t i = 1; i < faces_.size(); ++i) {
    if (faces_[i].plaquette == faces_[i - 1].plaquette)
      faces_[i].boxes += std::exchange(faces_[i - 1].boxes, 0);
  }
  std::erase_if(faces_, [](const Face& face) { return face.boxes == 0; });
  return draw_each(stream).coefficients;
}

double Surface::draw_sheet(int euler_number, bool was_drawn_by_flux, Stream& stream) {
  // A sheet that crosses other flux may need different rows there.
  const auto [coefficients, dimensions] = stream.below(2) == 0 ? draw_each(stream) : draw_in_step(stream);
  if (coefficients == 0) return 0;
  const auto count = [&](Irrep Face::*which) {
    return static_cast<std::size_t>(std::count_if(
        faces_.begin(), faces_.end(), [&](const Face& face) { return !(face.*which).is_trivial(); }));
  };
  double choice = 1;
  if (was_drawn_by_flux) {
    const std::size_t all = system_.flux.excited().size();
    const std::size_t before = count(&Face::before);
    const std::size_t after = count(&Face::after);
    choice = PlaquetteChoice::chance(system_.flux, faces_.size(), after, all + after - before) /
             PlaquetteChoice::chance(system_.flux, faces_.size(), before, all);
  }
  // Two tests keep detailed balance if their ratios multiply to the whole one. A lone surface of F faces has
  // the sites' amplitudes d^(χ − F).
  const double lone = std::pow(dimensions, euler_number / static_cast<double>(faces_.size()) - 1);
  return stream.uniform() < choice * coefficients * lone ? 1 / lone : 0;
}

void Surface::apply(bool is_after) {
  for (const Face& face : faces_) system_.flux.set_irrep(face.plaquette, is_after ? face.after : face.before);
}

void Surface::refuse(double ratio, Stream& stream) {
  for (const Face& face : faces_)
    ratio *= system_.term(face.plaquette, face.before).dimension /
             system_.term(face.plaquette, face.after).dimension;
  system_.refuse(ratio, stream);
}

}  // namespace mdp::internal::qcd
