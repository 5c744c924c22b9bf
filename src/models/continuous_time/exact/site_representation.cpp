#include "models/continuous_time/exact/site_representation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace mdp::internal::continuous_time {
namespace {

/// Row k has k entries, the diagram of the first k modes. They lie between those of row k + 1.
using Triangle = std::vector<std::vector<int>>;

/// In ascending order.
std::vector<Triangle> triangles_below(const std::vector<int>& diagram) {
  Triangle top(diagram.size() + 1);
  top.back() = diagram;
  std::vector<Triangle> triangles{top};
  for (std::size_t k = diagram.size() - 1; k > 0; --k) {
    for (std::size_t i = 0; i < k; ++i) {
      std::vector<Triangle> longer;
      for (const Triangle& begun : triangles) {
        for (int entry = begun[k + 1][i + 1]; entry <= begun[k + 1][i]; ++entry)
          longer.emplace_back(begun)[k].push_back(entry);
      }
      triangles = std::move(longer);
    }
  }
  std::ranges::sort(triangles);
  return triangles;
}

/// The element of E_(k−1)k that adds 1 to entry i of row k.
double raising_element(const Triangle& rows, int k, int i) {
  const auto gap = [&](int row, int j) { return rows[row][j] - j - (rows[k][i] - i); };
  double square = -1;
  for (int j = 0; j < k + 1; ++j) square *= gap(k + 1, j);
  for (int j = 0; j < k - 1; ++j) square *= gap(k - 1, j) - 1;
  for (int j = 0; j < k; ++j) square /= j == i ? 1 : gap(k, j) * (gap(k, j) - 1);
  return std::sqrt(square);
}

/// E_(k−1)k
Eigen::MatrixXd raising_generator(const std::vector<Triangle>& triangles, int k) {
  Eigen::MatrixXd generator = Eigen::MatrixXd::Zero(std::ssize(triangles), std::ssize(triangles));
  for (Eigen::Index from = 0; from < generator.cols(); ++from) {
    for (int i = 0; i < k; ++i) {
      Triangle raised = triangles[from];
      ++raised[k][i];
      const auto to = std::ranges::lower_bound(triangles, raised);
      if (to != triangles.end() && *to == raised)
        generator(to - triangles.begin(), from) = raising_element(triangles[from], k, i);
    }
  }
  return generator;
}

Eigen::MatrixXd number_generator(const std::vector<Triangle>& triangles, int mode) {
  const auto boxes = [](const std::vector<int>& row) { return std::accumulate(row.begin(), row.end(), 0); };
  Eigen::VectorXd numbers(triangles.size());
  for (Eigen::Index state = 0; state < numbers.size(); ++state)
    numbers[state] = boxes(triangles[state][mode + 1]) - boxes(triangles[state][mode]);
  return numbers.asDiagonal();
}

}  // namespace

SiteRepresentation::SiteRepresentation(int colours, int flavours, int baryons)
    : modes_(2 * flavours), generators_(static_cast<std::size_t>(modes_) * modes_) {
  std::vector<int> diagram(modes_);
  std::fill_n(diagram.begin(), flavours + baryons, colours);
  const std::vector<Triangle> triangles = triangles_below(diagram);
  for (int j = 0; j < modes_; ++j) {
    entry(j, j) = number_generator(triangles, j);
    if (j > 0) entry(j - 1, j) = raising_generator(triangles, j);
    // The commutators bring the fermions' signs.
    for (int i = j - 2; i >= 0; --i)
      entry(i, j) = entry(i, i + 1) * entry(i + 1, j) - entry(i + 1, j) * entry(i, i + 1);
    for (int i = 0; i < j; ++i) entry(j, i) = entry(i, j).transpose();
  }
}

}  // namespace mdp::internal::continuous_time
