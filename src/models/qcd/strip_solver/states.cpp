#include "models/qcd/strip_solver/states.hpp"

#include <cmath>

#include "models/qcd/strip_solver/fock.hpp"
#include "models/qcd/strip_solver/intertwiners.hpp"

namespace mdp::internal::qcd::transfer {
namespace {

/// States have norm 1, so a coefficient below this is the rounding of a sum that cancels.
constexpr double kRoundedZero = 1e-14;

/// Writes out the states of one network: Ψ = tr(A D(U_0) B D(U_1)), with a map A at site 0 and B at site 1.
class NetworkWriter {
 public:
  NetworkWriter(const Network& network, const Representation& loop, const Frequencies& frequencies)
      : network_(network), vandermonde_(frequencies.vandermonde()) {
    for (const Weight& weight : loop.weights) {
      for (const Frequencies::Term& term : vandermonde_)
        places_.push_back(place_of(frequencies.of(weight) + term.frequency));
    }
  }

  void write(const SiteMaps& first, const SiteMaps& second, const FockSpace& fock,
             std::vector<State>& states) const {
    const std::vector<Pairing> pairings = neutral_pairings(first, second, fock);
    for (const Eigen::MatrixXd& a : first.maps) {
      for (const Eigen::MatrixXd& b : second.maps) {
        State& state = states.emplace_back(State{{}, network_.weight, network_.slope});
        for (const Pairing& pairing : pairings) add_component(a, b, pairing, state);
        state.terms.shrink_to_fit();
      }
    }
  }

 private:
  /// A filling of each site.
  struct Pairing {
    int first;
    int second;
    FockSpace::Component component;
  };

  static std::vector<Pairing> neutral_pairings(const SiteMaps& first, const SiteMaps& second,
                                               const FockSpace& fock) {
    std::vector<Pairing> pairings;
    for (int i = 0; i < static_cast<int>(first.fillings.size()); ++i) {
      for (int j = 0; j < static_cast<int>(second.fillings.size()); ++j) {
        const auto& a = first.fillings[i];
        const auto& b = second.fillings[j];
        if (const auto component = fock.find({a[0], a[1], b[0], b[1]}))
          pairings.push_back({i, j, *component});
      }
    }
    return pairings;
  }

  void add_component(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b, const Pairing& pairing,
                     State& state) const {
    std::vector<double> sums(present_.size());
    auto place = places_.begin();
    for (int vector = 0; vector < b.cols(); ++vector) {
      const double diagonal = a.row(pairing.first * b.cols() + vector)
                                  .dot(b.col(vector).segment(pairing.second * a.cols(), a.cols()));
      for (const Frequencies::Term& term : vandermonde_) sums[*place++] += term.sign * diagonal;
    }
    for (std::size_t i = 0; i < sums.size(); ++i) {
      if (std::abs(sums[i]) > kRoundedZero)
        state.terms.push_back({pairing.component.index, present_[i], pairing.component.sign * sums[i]});
    }
  }

  int place_of(int frequency) {
    const auto place = std::find(present_.begin(), present_.end(), frequency) - present_.begin();
    if (place == std::ssize(present_)) present_.push_back(frequency);
    return static_cast<int>(place);
  }

  const Network& network_;
  const std::vector<Frequencies::Term>& vandermonde_;
  std::vector<int> present_;  ///< the frequencies that these states can have
  std::vector<int> places_;   ///< in that list, for each vector of link 1 times each term of Δ
};

std::vector<SiteMaps> maps_at(const Network& network, int site, Intertwiners& intertwiners) {
  std::vector<SiteMaps> maps;
  for (const Junction& junction : network.junctions[site])
    maps.push_back(intertwiners.at_site(network.irreps[site], network.irreps[1 - site], junction));
  return maps;
}

}  // namespace

std::array<std::vector<State>, kSectors> build_states(const Basis& basis, const Frequencies& frequencies) {
  std::array<std::vector<State>, kSectors> states;
  Intertwiners intertwiners;
  for (const Network& network : basis.networks) {
    const NetworkWriter writer(network, intertwiners.irrep(network.irreps[1]), frequencies);
    const std::vector<SiteMaps> first = maps_at(network, 0, intertwiners);
    const std::vector<SiteMaps> second = maps_at(network, 1, intertwiners);
    for (std::size_t i = 0; i < first.size(); ++i) {
      for (std::size_t j = 0; j < second.size(); ++j) {
        const int sector = sector_of(network.junctions[0][i], network.junctions[1][j], basis.group);
        writer.write(first[i], second[j], FockSpace(basis.group.colours, sector), states[sector]);
      }
    }
  }
  return states;
}

}  // namespace mdp::internal::qcd::transfer
