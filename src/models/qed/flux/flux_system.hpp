#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "chain/pass.hpp"
#include "models/qed/flux/flavour.hpp"
#include "models/qed/flux/flux_field.hpp"

namespace mdp::internal::qed {

/// A flux field, any number of flavours whose currents together cancel its boundary, and the list of their
/// moves.
class FluxSystem {
 public:
  /// One flavour for each of the chemical potentials `mus`.
  FluxSystem(const Torus& torus, const StaggeredPhases& phases, double beta, double mass,
             std::vector<double> mus);
  FluxSystem(const FluxSystem&) = delete;
  FluxSystem& operator=(const FluxSystem&) = delete;
  ~FluxSystem() = default;

  /// Before the first pass: fills the lattice with closed surfaces, as in the Coulomb phase.
  void start_cold(Stream& stream);

  /// Before add_moves(), for a point that has a fugacity.
  void follow_carriers(const Parameters& point);
  void add_moves(Pass& pass, Measurements& record);

  /// The sums of the flavours' estimates of the plaquette, from the heatbaths of the last pass.
  [[nodiscard]] FluxLoops::Averages plaquette() const { return sums_ / rounds_; }

  [[nodiscard]] const FluxField& flux() const { return flux_; }
  [[nodiscard]] const std::deque<Flavour>& flavours() const { return flavours_; }
  [[nodiscard]] int measured_sign() const { return sign_beside(fugacity_.get(), sign_); }
  /// Null unless it follows carriers.
  [[nodiscard]] Fugacity* fugacity() const { return fugacity_.get(); }

  /// Throws unless the currents cancel the flux, and the sign and the windings equal a recount.
  void check() const;

  void archive(const Archive& archive);

 private:
  /// Calls visit(first, second, mu) for each pair of flavours, with the difference of their chemical
  /// potentials.
  template <class Visit>
  void for_each_pair(const Visit& visit) {
    for (std::size_t f = 0; f < mus_.size(); ++f) {
      for (std::size_t g = f + 1; g < mus_.size(); ++g) visit(flavours_[f], flavours_[g], mus_[f] - mus_[g]);
    }
  }

  void sweep_plaquettes(Flavour& flavour, Stream& stream, Tally& tally);

  const Torus& torus_;
  const StaggeredPhases& phases_;
  double mass_;
  std::vector<double> mus_;
  FluxField flux_;
  int sign_ = 1;
  std::deque<Flavour> flavours_;  // which never moves them
  std::unique_ptr<Fugacity> fugacity_;
  int rounds_ = 1;
  FluxLoops::Averages sums_;
};

}  // namespace mdp::internal::qed
