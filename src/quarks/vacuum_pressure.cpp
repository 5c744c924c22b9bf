#include "quarks/vacuum_pressure.hpp"

#include <array>
#include <cmath>
#include <vector>

#include "quarks/dimer_weights.hpp"

namespace mdp::internal {
namespace {

/// ln of the weight of 0 … N dimers.
using Logs = std::vector<double>;

/// The weights of the total number of dimers on two sets of links.
Logs combine(const Logs& a, const Logs& b) {
  Logs combined(a.size());
  for (std::size_t total = 0; total < a.size(); ++total) {
    Logs terms(total + 1);
    for (std::size_t k = 0; k <= total; ++k) terms[k] = a[k] + b[total - k];
    combined[total] = log_sum(terms);
  }
  return combined;
}

}  // namespace

double vacuum_pressure(int colours, int dimensions, double mass, double gamma) {
  // Index 0 is a spatial link and 1 a temporal one. A message is the weight of the tree beyond a link.
  const std::array<int, 2> links_per_site = {2 * dimensions - 2, 2};
  const auto size = static_cast<std::size_t>(colours) + 1;
  Logs monomers(size);
  std::array<Logs, 2> links = {Logs(size), Logs(size)};
  std::array<Logs, 2> messages = links;
  for (int k = 0; k <= colours; ++k) {
    monomers[k] = log_site_weight(colours, k, mass);
    links[0][k] = log_link_weight(colours, k, 1);
    links[1][k] = log_link_weight(colours, k, gamma);
  }
  const auto branch = [&](int kind) {
    Logs logs = links[kind];
    for (std::size_t k = 0; k < size; ++k) logs[k] += messages[kind][k];
    return logs;
  };
  // The weights of the slots that a site fills without one link of the given kind.
  const auto cavity = [&](int without) {
    Logs filled = monomers;
    for (int kind = 0; kind < 2; ++kind) {
      for (int i = kind == without ? 1 : 0; i < links_per_site[kind]; ++i)
        filled = combine(filled, branch(kind));
    }
    return filled;
  };

  for (int iteration = 0; iteration < 60; ++iteration) {
    const std::array<Logs, 2> filled = {cavity(0), cavity(1)};
    for (int kind = 0; kind < 2; ++kind) {
      // Half steps, because the two sublattices would otherwise oscillate.
      for (std::size_t k = 0; k < size; ++k) {
        messages[kind][k] = (messages[kind][k] + filled[kind][colours - k] - filled[kind][colours]) / 2;
      }
    }
  }
  double pressure = combine(cavity(0), branch(0))[colours];
  for (int kind = 0; kind < 2; ++kind) {
    Logs link = branch(kind);
    for (std::size_t k = 0; k < size; ++k) link[k] += messages[kind][k];
    pressure -= links_per_site[kind] * log_sum(link) / 2;
  }
  return pressure;
}

}  // namespace mdp::internal
