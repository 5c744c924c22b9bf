#pragma once

#include <vector>

#include "models/qcd/moves/closed_surfaces.hpp"
#include "models/qcd/moves/plaquette_move.hpp"
#include "quarks/defects/medium.hpp"

namespace mdp::internal::qcd {

/// A static quark's link is screened if dynamical quarks take its colour, and else flux does. Where quarks
/// are heavy, a high barrier lies between a sheet of flux and a loop that is screened all along, although
/// either may weigh more. So each has a walk of its own, and their sums add up.
enum class Screening { kAny, kUpToHalf, kOverHalf };

/// The medium with colour flux. An excursion is a trial on the chain's own configuration.
class FluxMedium final : public Medium {
 public:
  explicit FluxMedium(System& system, Screening screening = Screening::kAny)
      : system_(system), flux_(system.flux), screening_(screening), plaquette_(system), cube_(system) {}

  void enter() override {
    excited_ = flux_.excited();
    sign_ = system_.baryons.sign();
    refusals_ = system_.refusals;
    flux_.begin_trial();
  }

  void leave() override {
    flux_.keep();
    flux_.reorder(excited_);
    system_.refusals = refusals_;
  }

  void roll_back() override {
    while (!defects().all().empty()) flux_.set_defect(defects().all().back().site, {});
    flux_.roll_back();
    system_.baryons.account_for(sign(), 0);
    flux_.begin_trial();
  }

  [[nodiscard]] const Defects& defects() const override { return flux_.defects(); }
  [[nodiscard]] int sign() const override { return sign_ * system_.baryons.sign(); }

  /// A static quark's sheet of flux bends across cubes, to which heavy quarks would never lead.
  void relax(const Square& square, Stream& stream) override {
    constexpr int kUpdatesPerCube = 4;
    const Plaquette plaquette = flux_.plaquette_at(square.sites[0], square.steps[0], square.steps[1]);
    if (system_.torus.dimensions() > 2 && defects().all().front().defect.has_colour() &&
        stream.below(kUpdatesPerCube) == 0)
      cube_.update_beside(plaquette, stream);
    const ColourFlux::Mark mark = flux_.mark();
    const int sign = system_.baryons.sign();
    plaquette_.update(plaquette, {.redraws_plain_links = true}, stream);
    if (flux_.mark() != mark && !has_its_screening()) take_back(mark, sign);
    flux_.shorten_trial();
  }

  bool try_change(const Square& square, const Corners& after, double ratio, Stream& stream) override {
    if (!has_room(square, after)) return false;
    const ColourFlux::Mark mark = flux_.mark();
    const int sign = system_.baryons.sign();
    const Corners before = defects_at(square);
    if (!plaquette_.change_defects(square, after, ratio, stream)) return false;
    if (has_its_screening()) return true;
    for (std::size_t i = 0; i < 4; ++i) flux_.set_defect(square.sites[i], before[i]);
    take_back(mark, sign);
    return false;
  }

 private:
  [[nodiscard]] bool has_its_screening() const {
    if (screening_ == Screening::kAny || defects().all().empty()) return true;
    const Covering& covering = flux_.covering();
    std::size_t screened = 0;
    for (const auto& [site, defect] : defects().all()) {
      const int current = covering.quarks(site, defect.out) -
                          covering.quarks(system_.torus.neighbour(site, defect.out), opposite(defect.out));
      screened += (flux_.group().special ? current % covering.colours() : current) != 0 ? 1 : 0;
    }
    return (2 * screened > defects().all().size()) == (screening_ == Screening::kOverHalf);
  }

  void take_back(ColourFlux::Mark mark, int sign) {
    flux_.roll_back_to(mark);
    system_.baryons.account_for(sign * system_.baryons.sign(), 0);
  }

  /// Most steps of a baryon's head fail for the quarks on other links, which this tells without any tensor.
  [[nodiscard]] bool has_room(const Square& square, const Corners& after) const {
    const Covering& covering = flux_.covering();
    for (std::size_t i = 0; i < 4; ++i) {
      int taken = after[i].blocked + (after[i].is_head ? covering.colours() : 0);
      for (Direction direction = 0; taken > 0 && direction < system_.torus.directions(); ++direction) {
        if (direction != square.steps[i] && direction != square.back_from(i))
          taken += covering.quarks(square.sites[i], direction);
      }
      if (taken > covering.colours()) return false;
    }
    return true;
  }

  System& system_;
  ColourFlux& flux_;
  Screening screening_;
  PlaquetteMove plaquette_;
  CubeMove cube_;
  // Of the chain, as it was entered:
  std::vector<ColourFlux::Excited> excited_;
  int sign_ = 1;
  MoveCount refusals_;
};

}  // namespace mdp::internal::qcd
