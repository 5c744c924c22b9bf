#include "quarks/covering.hpp"

#include <stdexcept>

#include "core/invariant.hpp"

namespace mdp::internal {

Covering::Covering(const Torus& torus, int colours)
    : torus_(torus),
      colours_(colours),
      full_link_probe_((128 - colours) * kEveryByte),
      words_(torus.volume()) {
  if (colours < 1 || colours > kMaxColours) throw std::invalid_argument("a covering has 1 to 32 colours");
  for (const int extent : torus.extents()) {
    if (extent % 2 != 0) throw std::invalid_argument("a covering needs even extents");
  }
  // Each colour pairs the sites along another axis, which is nearer equilibrium than N dimers on one link.
  torus.for_each_site([&](Site site) {
    for (int colour = 0; colour < colours; ++colour) {
      const int axis = colour % torus.dimensions();
      words_[site.index()] += dimer(torus.coordinate(site, axis) % 2 == 0 ? forward(axis) : backward(axis));
    }
  });
}

void Covering::set_static_loop(Site origin, int current) {
  const Direction out = current > 0 ? forward(torus_.time_axis()) : backward(torus_.time_axis());
  for (int t = 0; t < torus_.extents().back(); ++t, origin = torus_.neighbour(origin, out))
    set_word(origin, loop_word({opposite(out), out}));
}

std::int64_t Covering::fill_with_static_loops(int current) {
  for (Site origin; origin.index() < torus_.lines(); origin = torus_.next(origin))
    set_static_loop(origin, current);
  return current * static_cast<std::int64_t>(torus_.lines());
}

void Covering::restore(const Covering& copy) {
  words_ = copy.words_;
  monomer_count_ = copy.monomer_count_;
  loop_sites_ = copy.loop_sites_;
}

void Covering::check() const {
  std::int64_t monomer_count = 0;
  std::int64_t loop_sites = 0;
  torus_.for_each_site([&](Site site) {
    if (on_loop(site)) {
      const auto [in, out] = arrows(site);
      require_invariant(in != out && in < torus_.directions() && out < torus_.directions(),
                        "a loop enters and leaves a site by two of its links");
      const Site next = torus_.neighbour(site, out);
      require_invariant(
          on_loop(next) ? arrows(next).in == opposite(out) : (word(next) & frozen(opposite(out))) != 0,
          "loops are closed");
      ++loop_sites;
      return;
    }
    int slots = monomers(site);
    for (Direction direction = 0; direction < torus_.directions(); ++direction) {
      const int here = dimers(site, direction);
      require_invariant(here == dimers(torus_.neighbour(site, direction), opposite(direction)),
                        "both ends of a link count the same dimers");
      slots += quarks(site, direction);
    }
    require_invariant(monomers(site) >= 0 && slots == colours_, "monomers and dimers fill a site's N slots");
    monomer_count += monomers(site);
    loop_sites += (word(site) & kCurrentFlag) != 0 ? 1 : 0;
  });
  require_invariant(monomer_count == monomer_count_, "the kept number of monomers equals a recount");
  require_invariant(loop_sites == loop_sites_, "the kept number of loop sites equals a recount");
}

void Covering::archive(const Archive& archive) {
  archive.array("sites", std::span(words_));
  archive.value("monomer_count", monomer_count_);
  archive.value("loop_sites", loop_sites_);
  if (archive.is_loading()) check();  // before anything follows a loop
}

}  // namespace mdp::internal
