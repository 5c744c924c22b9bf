#pragma once

#include <vector>

#include "quarks/baryons/baryon_loops.hpp"
#include "quarks/defects/medium.hpp"
#include "quarks/defects/ring_signs.hpp"

namespace mdp::internal {

/// The medium at β = 0. It works on its own copy of the links, each with some dimers or a baryon's step.
class PlainMedium final : public Medium {
 public:
  static constexpr std::size_t kBytesPerSite = 2 * kMaxDirections + Defects::kBytesPerSite;

  explicit PlainMedium(const BaryonLoops& baryons);

  void enter() override;
  void leave() override {}
  void roll_back() override;
  [[nodiscard]] const Defects& defects() const override { return defects_; }
  [[nodiscard]] int sign() const override { return sign_; }
  void relax(const Square& square, Stream& stream) override;
  bool try_change(const Square& square, const Corners& after, double ratio, Stream& stream) override;

 private:
  /// Of a link, seen from one end: the number of dimers, or one of these.
  using State = std::int8_t;
  static constexpr State kLeaving = -1;
  static constexpr State kArriving = -2;
  using States = std::array<State, 4>;

  /// What a corner holds besides the square's links.
  struct Outside {
    int dimers = 0;
    Quarks baryons;
  };
  using Outsides = std::array<Outside, 4>;

  /// Over all states of a square's links, as a product of transfer matrices.
  struct Sum {
    Outsides outsides;
    std::array<std::vector<State>, 4> options;
    std::vector<double> partial;  // by the state of the last link, a link, and its state
    double total = 0;
  };

  static State reversed(State state) {
    return static_cast<State>(state < 0 ? kLeaving + kArriving - state : state);
  }
  [[nodiscard]] Quarks baryon_of(State state) const {
    return {state == kLeaving ? colours_ : 0, state == kArriving ? colours_ : 0};
  }
  [[nodiscard]] State& state_of(Site site, Direction direction) {
    return states_[site.index() * kMaxDirections + direction];
  }
  [[nodiscard]] Outsides outsides_of(const Square& square);
  [[nodiscard]] Outsides with_defects(Outsides outsides, const Corners& defects) const;
  /// Of a corner with the link that leaves it.
  [[nodiscard]] double weight(const Outside& outside, State in, State out, Direction step) const;
  double add_up(const Square& square, const Outsides& outsides, Sum& sum) const;
  [[nodiscard]] States draw(const Square& square, const Sum& sum, Stream& stream) const;
  [[nodiscard]] int sign_of(const Square& square, const Outsides& outsides, const States& states) const;
  /// Draws from `after`, and takes note of the sign.
  void redraw(const Square& square, const Outsides& before, const Sum& after, Stream& stream);

  const BaryonLoops& baryons_;
  const Torus& torus_;
  int colours_;
  std::vector<double> sites_;                              // by the slots that dimers take
  std::array<std::vector<double>, kMaxDirections> links_;  // by direction, and 2 + state
  double on_loop_;
  std::vector<State> states_;    // by site and direction
  std::vector<State> original_;  // the chain's
  std::vector<Site> changed_;
  std::vector<bool> is_changed_;
  Defects defects_;
  int sign_ = 1;
  Sum old_;
  Sum new_;
};

}  // namespace mdp::internal
