#include "models/qcd/strip_solver/gelfand_tsetlin.hpp"

#include <cmath>
#include <map>

namespace mdp::internal::qcd::transfer {
namespace {

/// Row k is a highest weight of U(k + 1), and its entries lie between those of row k + 1.
using Pattern = std::vector<Weight>;

Pattern highest_pattern(const Weight& highest) {
  Pattern pattern;
  for (auto end = highest.begin(); end != highest.end();) pattern.emplace_back(highest.begin(), ++end);
  return pattern;
}

Weight weight_of(const Pattern& pattern) {
  Weight weight;
  int below = 0;
  for (const Weight& row : pattern) {
    weight.push_back(boxes_of(row) - below);
    below = boxes_of(row);
  }
  return weight;
}

bool can_lower(const Pattern& pattern, int k, int j) {
  return pattern[k][j] > pattern[k + 1][j + 1] && (j == k || pattern[k][j] > pattern[k - 1][j]);
}

/// The element of E(k + 1, k) that takes 1 from entry j of row k.
double lowering_element(const Pattern& pattern, int k, int j) {
  const auto hook = [&](int row, int i) { return 1.0 * (pattern[row][i] - pattern[k][j] + j - i); };
  double square = -1;
  for (int i = 0; i <= k + 1; ++i) square *= hook(k + 1, i) + 1;
  for (int i = 0; i < k; ++i) square *= hook(k - 1, i);
  for (int i = 0; i <= k; ++i) {
    if (i != j) square /= hook(k, i) * (hook(k, i) + 1);
  }
  return std::sqrt(square);
}

}  // namespace

Representation gelfand_tsetlin(const Weight& highest) {
  const int generators = static_cast<int>(highest.size()) - 1;
  Representation irrep;
  irrep.lowering.resize(generators);
  // Breadth first, which lists the patterns by their depth below the highest.
  std::vector<Pattern> patterns = {highest_pattern(highest)};
  std::map<Pattern, int> numbers;
  for (int from = 0; from < static_cast<int>(patterns.size()); ++from) {
    const Pattern pattern = patterns[from];
    irrep.weights.push_back(weight_of(pattern));
    for (int k = 0; k < generators; ++k) {
      for (int j = 0; j <= k; ++j) {
        if (!can_lower(pattern, k, j)) continue;
        Pattern lower = pattern;
        --lower[k][j];
        const auto [place, is_new] = numbers.try_emplace(lower, static_cast<int>(patterns.size()));
        if (is_new) patterns.push_back(lower);
        irrep.lowering[k].push_back({from, place->second, lowering_element(pattern, k, j)});
      }
    }
  }
  return irrep;
}

}  // namespace mdp::internal::qcd::transfer
