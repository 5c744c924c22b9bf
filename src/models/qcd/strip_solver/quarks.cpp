#include "models/qcd/strip_solver/quarks.hpp"

#include <cmath>
#include <map>

#include "models/qcd/strip_solver/fock.hpp"

namespace mdp::internal::qcd::transfer {
namespace {

/// A term of an entry of one colour's T, or of one of its minors.
struct Amplitude {
  Modes modes;  ///< where the quarks arrive
  int power;    ///< of that colour's w
  int order;    ///< in B
  Series value;
};

using OneColour = std::array<std::vector<Amplitude>, kModes>;
/// By frequency or power, and then by component or digit.
using Column = std::map<std::pair<int, int>, Series>;

/// ln of the largest entry of T. Masses and chemical potentials may be far too large to multiply out.
double log_largest_entry(const Strip& strip) {
  const double hop = std::log(strip.around.hopping) + std::abs(strip.around.mu);
  const double largest = strip.mass > 0 ? std::max(hop, std::log(2 * strip.mass)) : hop;
  return std::max(largest - std::log(strip.along.hopping), 0.0);
}

/// The columns of T, with B over exp(log_scale).
OneColour one_colour(const Strip& strip, double log_scale) {
  const double log_unit = -log_scale - std::log(strip.along.hopping);
  const auto mass = [&](int sign) {
    Series series;
    series.parts[kMass] = sign * std::exp(log_unit);
    series.parts[kValue] = 2 * strip.mass * series.parts[kMass];
    return series;
  };
  const auto hop = [&](int sign, int direction) {
    return Series::exponential(sign * strip.around.hopping * std::exp(direction * strip.around.mu + log_unit),
                               direction);
  };
  const Series one = Series::constant(1);
  const int boundary = strip.around.boundary;
  const auto now = [](int site) { return Modes{1} << (2 * site); };
  const auto before = [](int site) { return Modes{2} << (2 * site); };
  return {{{{before(0), 0, 0, one},
            {now(0), 0, 1, mass(1)},
            {now(1), 0, 1, hop(1, -1)},
            {now(1), 1, 1, hop(-boundary, 1)}},
           {{now(0), 0, 0, one}},
           {{before(1), 0, 0, one},
            {now(1), 0, 1, mass(-1)},
            {now(0), 0, 1, hop(1, 1)},
            {now(0), -1, 1, hop(-boundary, -1)}},
           {{now(1), 0, 0, one}}}};
}

/// The wedge product of the columns that `filled` names.
std::vector<Amplitude> wedge(const OneColour& matrix, Modes filled) {
  std::vector<Amplitude> product = {{0, 0, 0, Series::constant(1)}};
  for (int mode = 0; mode < kModes; ++mode) {
    if (((filled >> mode) & 1U) == 0) continue;
    std::vector<Amplitude> longer;
    for (const Amplitude& a : product) {
      for (const Amplitude& b : matrix[mode]) {
        if ((a.modes & b.modes) != 0) continue;
        const int passed = std::popcount(a.modes & ~(b.modes - 1));
        longer.push_back({a.modes | b.modes, a.power + b.power, a.order + b.order,
                          a.value * b.value * Series::constant(passed % 2 == 0 ? 1 : -1)});
      }
    }
    product = std::move(longer);
  }
  return product;
}

/// The Kronecker product with one more colour, whose w has that frequency.
std::vector<Column> with_colour(const std::vector<Column>& earlier, const std::vector<Column>& colour,
                                int frequency) {
  const auto base = static_cast<int>(colour.size());
  std::vector<Column> product;
  for (const Column& first : earlier) {
    for (const Column& second : colour) {
      Column& column = product.emplace_back();
      for (const auto& [a, left] : first) {
        for (const auto& [b, right] : second)
          column[{a.first + b.first * frequency, a.second * base + b.second}].add(1, left * right);
      }
    }
  }
  return product;
}

}  // namespace

QuarkStep quark_step(const Strip& strip, int sector, const Frequencies& frequencies) {
  const double log_scale = log_largest_entry(strip);
  const int highest_order = std::min(sector, kModes - sector);
  const OneColour matrix = one_colour(strip, log_scale);
  const FockSpace fock(strip.group.colours, sector);
  std::vector<Column> minors;
  for (const Modes filled : fock.digits()) {
    Column& column = minors.emplace_back();
    for (const Amplitude& term : wedge(matrix, filled)) {
      column[{term.power, fock.digit_of(term.modes)}].add(std::exp((term.order - highest_order) * log_scale),
                                                          term.value);
    }
  }
  std::vector<Column> columns = {{{{0, 0}, Series::constant(1)}}};
  for (int c = 0; c < strip.group.colours; ++c)
    columns = with_colour(columns, minors, frequencies.of_colour(c));

  QuarkStep step{{}, strip.group.colours * highest_order * log_scale};
  for (const Column& column : columns) {
    std::vector<QuarkStep::Harmonic>& harmonics = step.columns.emplace_back();
    for (const auto& [place, value] : column) {
      if (harmonics.empty() || harmonics.back().frequency != place.first)
        harmonics.push_back({place.first, {}});
      harmonics.back().images.push_back({place.second, value});
    }
  }
  return step;
}

}  // namespace mdp::internal::qcd::transfer
