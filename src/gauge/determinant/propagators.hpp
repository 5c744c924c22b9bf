#pragma once

#include <vector>

#include "core/stream.hpp"
#include "gauge/colour_matrix.hpp"
#include "gauge/hmc/whole_operator.hpp"

// The entries of quark fields, and of M⁻¹.
namespace mdp::internal {

/// Calls visit(real part, imaginary part) for a site's colour.
template <class Field, class Visit>
decltype(auto) with_entry(Field& field, const Torus& torus, int colours, Site site, int colour,
                          const Visit& visit) {
  auto& half = field[torus.sublattice(site)];
  const std::size_t first =
      hmc::offset_of(site.index() / 2, 2 * static_cast<std::size_t>(colours)) + 2 * hmc::kRow * colour;
  return visit(half[first], half[first + hmc::kRow]);
}

/// A random η with ⟨η† B η⟩ = tr B.
inline hmc::WholeField draw_phases(const hmc::DiracOperator& dirac, const Torus& torus, int colours,
                                   Stream& stream) {
  hmc::WholeField noise = {dirac.field(), dirac.field()};
  torus.for_each_site([&](Site site) {
    for (int colour = 0; colour < colours; ++colour) {
      with_entry(noise, torus, colours, site, colour, [&](double& re, double& im) {
        for (double* part : {&re, &im}) *part = (stream.below(2) - 0.5) * std::numbers::sqrt2;
      });
    }
  });
  return noise;
}

/// x† y, by time slice and then by sublattice.
inline std::vector<std::array<Complex, 2>> products_by_slice(const hmc::WholeField& x,
                                                             const hmc::WholeField& y, const Torus& torus,
                                                             int colours) {
  std::vector<std::array<Complex, 2>> sums(torus.extents().back());
  const auto read = [](double re, double im) { return Complex(re, im); };
  torus.for_each_site([&](Site site) {
    for (int colour = 0; colour < colours; ++colour) {
      sums[torus.coordinate(site, torus.time_axis())][torus.sublattice(site)] +=
          std::conj(with_entry(x, torus, colours, site, colour, read)) *
          with_entry(y, torus, colours, site, colour, read);
    }
  });
  return sums;
}

/// M⁻¹(x, source) for all x.
class Propagator {
 public:
  Propagator(const hmc::WholeOperator& whole, const Torus& torus, int colours, Site source) : torus_(torus) {
    for (int colour = 0; colour < colours; ++colour) {
      hmc::WholeField point = whole.field();
      with_entry(point, torus, colours, source, colour, [](double& re, double& /*im*/) { re = 1; });
      columns_.push_back(whole.solve(point));
    }
  }

  [[nodiscard]] const hmc::WholeField& column(int colour) const { return columns_[colour]; }

  [[nodiscard]] ColourMatrix at(Site site) const {
    const auto colours = static_cast<int>(columns_.size());
    ColourMatrix block(colours, colours);
    for (int row = 0; row < colours; ++row) {
      for (int colour = 0; colour < colours; ++colour)
        block(row, colour) = with_entry(columns_[colour], torus_, colours, site, row,
                                        [](double re, double im) { return Complex(re, im); });
    }
    return block;
  }

 private:
  const Torus& torus_;
  std::vector<hmc::WholeField> columns_;
};

}  // namespace mdp::internal
