#include "quarks/baryons/line_regrowth.hpp"

#include <array>
#include <cmath>

#include "quarks/loop.hpp"

namespace mdp::internal {

template <class Table>
LineRegrowth<Table>::LineRegrowth(Covering& covering, double mass, double mu, double gamma, bool has_flux)
    : covering_(covering),
      torus_(covering.torus()),
      later_(forward(torus_.time_axis())),
      charge_(mu < 0 ? -1 : 1),
      table_(covering.colours(), torus_.extents().back(), mass, gamma, has_flux),
      baryon_weight_(std::exp(table_.sum().log_baryon_weight(std::abs(mu)))),
      baryons_(torus_.lines()),
      taken_(torus_.lines()),
      bundles_(torus_.lines() * torus_.time_axis()),
      frozen_(bundles_.size()),
      spatial_(torus_.extents().back()),
      temporal_(spatial_.size()) {
  for (int t = 0; t < torus_.extents().back(); ++t) full_ += covering.colours() * table_.unit(t);
  for (Site origin; origin.index() < torus_.lines(); origin = torus_.next(origin)) {
    for (Direction direction = 0; direction < later_; ++direction) {
      const Link link = torus_.link(origin, direction);
      bonds_.push_back({static_cast<std::uint32_t>(torus_.neighbour(origin, direction).index()),
                        static_cast<std::uint32_t>(link.origin * torus_.time_axis() + link.axis)});
    }
  }
}

template <class Table>
void LineRegrowth<Table>::read() {
  const int axes = torus_.time_axis();
  std::fill(bundles_.begin(), bundles_.end(), 0);
  std::fill(frozen_.begin(), frozen_.end(), 0);
  for (Site origin; origin.index() < torus_.lines(); origin = torus_.next(origin)) {
    const std::size_t line = origin.index();
    taken_[line] = full_;
    baryons_[line] = 1;
    if (static_current(covering_, origin) == charge_) continue;
    baryons_[line] = 0;
    Site site = origin;
    for (int t = 0; t < std::ssize(spatial_); ++t, site = torus_.neighbour(site, later_)) {
      const Covering::Word word = covering_.word(site);
      if (covering_.on_loop(site) || covering_.has_frozen_links(site)) baryons_[line] = -1;
      if (covering_.on_loop(site)) continue;
      taken_[line] -= table_.unit(t) * (covering_.monomers(site) + covering_.dimers(site, later_) +
                                        covering_.dimers(site, opposite(later_)));
      if ((word & Covering::frozen(later_)) != 0) taken_[line] += table_.frozen(t);
      for (int axis = 0; axis < axes; ++axis) {
        bundles_[line * axes + axis] += table_.unit(t) * covering_.dimers(site, forward(axis));
        if ((word & Covering::frozen(forward(axis))) != 0)
          frozen_[line * axes + axis] |= Table::digit_mask(t);
      }
    }
  }
}

template <class Table>
void LineRegrowth<Table>::write(Stream& stream) {
  for (Site origin; origin.index() < torus_.lines(); origin = torus_.next(origin)) {
    if (baryons_[origin.index()] != 1) {
      write_mesons(origin, stream);
    } else if (!covering_.on_loop(origin)) {
      covering_.set_static_loop(origin, charge_);
    }
  }
}

template <class Table>
void LineRegrowth<Table>::write_mesons(Site origin, Stream& stream) {
  const std::size_t line = origin.index();
  for (int t = 0; t < std::ssize(spatial_); ++t) spatial_[t] = table_.digit(taken_[line], t);
  table_.sum().draw(spatial_, temporal_, stream, table_.frozen_links(taken_[line]));
  Site site = origin;
  int before = temporal_.back();
  for (int t = 0; t < std::ssize(spatial_); before = temporal_[t++], site = torus_.neighbour(site, later_)) {
    if (baryons_[line] < 0 && covering_.on_loop(site)) continue;
    Covering::Word word = before * Covering::dimer(opposite(later_)) + temporal_[t] * Covering::dimer(later_);
    word |= covering_.frozen_part(site);
    for (Direction direction = 0; direction < later_; ++direction)
      word += table_.digit(bundles_[bonds_of(line)[direction].bundle], t) * Covering::dimer(direction);
    covering_.set_word(site, word);
  }
}

// Where an extent is 2, two bundles end on one line. They are therefore taken off in the order opposite to
// that in which they are drawn.
template <class Table>
bool LineRegrowth<Table>::clear(std::size_t line, double favour, Stream& stream) {
  const std::span<const Bond> bonds = bonds_of(line);
  double weight = table_.correction(taken_[line]);
  for (std::size_t i = bonds.size(); i-- > 0;)
    weight *= table_.gain(taken_[bonds[i].neighbour] -= bundles_[bonds[i].bundle]);
  ratio_ = baryon_weight_ / weight;
  if (!(stream.uniform() < ratio_ * favour)) {
    for (const Bond& bond : bonds) taken_[bond.neighbour] += bundles_[bond.bundle];
    return false;
  }
  for (const Bond& bond : bonds) bundles_[bond.bundle] = 0;
  taken_[line] = full_;
  baryons_[line] = 1;
  return true;
}

template <class Table>
bool LineRegrowth<Table>::regrow(std::size_t line, double favour, Stream& stream) {
  const std::span<const Bond> bonds = bonds_of(line);
  std::array<Code, kMaxDirections> drawn{};
  double weight = 1;
  Code taken = 0;
  Digits digits = 0;
  bool overflows = false;
  for (std::size_t i = 0; i < bonds.size(); ++i) {
    Code& neighbour = taken_[bonds[i].neighbour];
    weight *= table_.gain(neighbour);
    drawn[i] = table_.draw_bundle(neighbour, stream);
    neighbour += drawn[i];
    taken += drawn[i];
    overflows |= table_.overflows(digits += table_.digits(drawn[i]));
  }
  ratio_ = overflows ? 0 : weight * table_.correction(taken) / baryon_weight_;
  if (overflows || !(stream.uniform() < ratio_ * favour)) {
    for (std::size_t i = 0; i < bonds.size(); ++i) taken_[bonds[i].neighbour] -= drawn[i];
    return false;
  }
  for (std::size_t i = 0; i < bonds.size(); ++i) bundles_[bonds[i].bundle] = drawn[i];
  taken_[line] = taken;
  baryons_[line] = 0;
  return true;
}

template <class Table>
void LineRegrowth<Table>::redraw_bundles(Stream& stream) {
  const std::size_t side = stream() & 1;
  for (std::size_t line = 0; line < taken_.size(); ++line) {
    if (baryons_[line] == 1) continue;
    for (std::size_t direction = side; direction < static_cast<std::size_t>(later_); direction += 2) {
      const Bond bond = bonds_of(line)[direction];
      if (baryons_[bond.neighbour] == 1) continue;
      const Code old = bundles_[bond.bundle];
      const Code drawn = table_.draw_bundle(taken_[bond.neighbour] - old, stream);
      const Code rest = taken_[line] - old;
      // Masks, for neither test can be predicted.
      const Digits digits = table_.digits(drawn);
      const Code fits = static_cast<Code>(!table_.overflows(table_.digits(rest) + digits)) &
                        static_cast<Code>((digits & frozen_[bond.bundle]) == 0);
      const Code tried = old + ((drawn - old) & -fits);
      const bool is_accepted =
          stream.uniform() * table_.correction(rest + old) < table_.correction(rest + tried);
      const Code change = (tried - old) & -static_cast<Code>(is_accepted);
      bundles_[bond.bundle] += change;
      taken_[line] += change;
      taken_[bond.neighbour] += change;
    }
  }
}

template class LineRegrowth<LineTable>;
template class LineRegrowth<LongLineTable>;

bool RegrownLines::is_possible(int colours, int length, double mass, double gamma) {
  // Beyond these, the tables' products could leave the range of a double.
  if (LineTable::fits(colours, length)) return mass < 30 && gamma < 30 && gamma > 1.0 / 30;
  return LongLineTable::fits(colours, length) && mass < 8 && gamma < 8 && gamma > 0.5;
}

std::size_t RegrownLines::bytes(int colours, int length) {
  if (LineTable::fits(colours, length)) return LineTable::bytes(colours, length);
  return LongLineTable::fits(colours, length) ? LongLineTable::kBytes : 0;
}

RegrownLines::RegrownLines(BaryonLoops& baryons, bool has_flux)
    : baryons_(baryons), regrowth_(regrowth_for(baryons, has_flux)) {
  // More would outrun the loops with kinks, which only the worm moves, or a walk's flux.
  if (std::holds_alternative<LineRegrowth<LongLineTable>>(regrowth_)) {
    rounds_ = 3;
  } else if (has_flux && baryons.sectors() != nullptr) {
    rounds_ = 5;
  }
}

RegrownLines::Regrowth RegrownLines::regrowth_for(BaryonLoops& baryons, bool has_flux) {
  if (LineTable::fits(baryons.covering().colours(), baryons.covering().torus().extents().back()))
    return baryons.make<LineRegrowth<LineTable>>(has_flux);
  return baryons.make<LineRegrowth<LongLineTable>>(has_flux);
}

void RegrownLines::attempt(Phase /*phase*/, Stream& stream, Tally& tally) {
  std::visit([&](auto& regrowth) { sweep(regrowth, stream, tally); }, regrowth_);
}

template <class Table>
void RegrownLines::sweep(LineRegrowth<Table>& regrowth, Stream& stream, Tally& tally) {
  const std::size_t lines = baryons_.covering().torus().lines();
  const int charge = regrowth.charge();
  const auto favours_now = [&] {
    return std::array{baryons_.favour(charge) * baryons_.static_favour(),
                      baryons_.favour(-charge) / baryons_.static_favour()};
  };
  SectorRatios* const ratios = baryons_.sectors() != nullptr ? baryons_.sectors()->ratios() : nullptr;
  regrowth.read();
  std::size_t until_visit = rounds_;
  for (std::size_t round = 0; round < rounds_; ++round) {
    std::array<double, 2> favours = favours_now();
    for (std::size_t line = 0; line < lines; ++line) {
      const int before = regrowth.baryons(line);
      tally.attempts += before >= 0 ? 1 : 0;
      const bool has_flipped = before >= 0 && regrowth.flip(line, favours[before], stream);
      if (ratios != nullptr)
        ratios->add(baryons_.baryon_number(), 1 - 2 * before, before >= 0 ? regrowth.ratio() : 0);
      if (has_flipped) {
        ++tally.accepted;
        baryons_.account_for_line(charge * before, charge * (1 - before));
        favours = favours_now();
      }
      if (baryons_.sectors() == nullptr || --until_visit > 0) continue;
      until_visit = rounds_;
      baryons_.sectors()->visit(baryons_.baryon_number());
    }
    regrowth.redraw_bundles(stream);
  }
  regrowth.write(stream);
}

}  // namespace mdp::internal
