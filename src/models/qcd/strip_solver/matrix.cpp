#include "models/qcd/strip_solver/matrix.hpp"

#include <utility>

namespace mdp::internal::qcd::transfer {
namespace {

/// Takes the step of one state after another, and finds its overlaps with all of them. The integral over w
/// pairs equal monomials, so the states are indexed by slots: a frequency that has a share, and a component.
class Overlaps {
 public:
  Overlaps(const Strip& strip, const QuarkStep& step, const std::vector<State>& states,
           const Frequencies& frequencies)
      : step_(step),
        frequencies_(frequencies),
        states_(states.size()),
        first_slots_(2 * frequencies.largest() + 1, kNoSlot) {
    const int colours = strip.group.colours;
    for (int state = 0; state < static_cast<int>(states.size()); ++state) {
      for (const auto& [component, frequency, value] : states[state].terms) {
        enter(frequency, component, {state, value, 0});
        for (int c = 0; c < colours && strip.circle_is_time; ++c) {
          for (const int power : {1, -1})
            enter(frequency + power * frequencies.of_colour(c), component,
                  {state, 0, (1 - power * strip.loop_charge) * value / (2 * colours)});
        }
      }
    }
    image_.resize(bras_.size());
    is_reached_.resize(bras_.size());
  }

  std::vector<Series> after_step(const State& state) {
    for (const State::Term& term : state.terms) take_step(term);
    std::vector<Series> overlaps(states_);
    for (const int slot : reached_) {
      const Series value = std::exchange(image_[slot], {});
      for (const Bra& bra : bras_[slot]) {
        overlaps[bra.state].add(bra.plain, value);
        overlaps[bra.state].parts[kLoop] += bra.with_loop * value.parts[kValue];
      }
      is_reached_[slot] = 0;
    }
    reached_.clear();
    return overlaps;
  }

 private:
  static constexpr int kNoSlot = -1;

  /// A state's coefficient in one slot, and that of its product with (tr P + tr P†)/2N.
  struct Bra {
    int state;
    double plain;
    double with_loop;
  };

  int& first_slot(int frequency) { return first_slots_[frequency + frequencies_.largest()]; }

  void enter(int frequency, int component, const Bra& term) {
    const double share = frequencies_.share(frequency);
    if (share == 0) return;
    int& first = first_slot(frequency);
    if (first == kNoSlot) {
      first = static_cast<int>(bras_.size());
      bras_.resize(bras_.size() + step_.columns.size());
    }
    std::vector<Bra>& bras = bras_[first + component];
    if (bras.empty() || bras.back().state != term.state) bras.push_back({term.state, 0, 0});
    bras.back().plain += share * term.plain;
    bras.back().with_loop += share * term.with_loop;
  }

  void take_step(const State::Term& term) {
    for (const QuarkStep::Harmonic& harmonic : step_.columns[term.component]) {
      const int first = first_slot(term.frequency + harmonic.frequency);
      if (first == kNoSlot) continue;
      for (const QuarkStep::Image& image : harmonic.images) {
        const int slot = first + image.component;
        if (std::exchange(is_reached_[slot], 1) == 0) reached_.push_back(slot);
        image_[slot].add(term.value, image.value);
      }
    }
  }

  const QuarkStep& step_;
  const Frequencies& frequencies_;
  std::size_t states_;
  std::vector<int> first_slots_;  ///< by frequency
  std::vector<std::vector<Bra>> bras_;
  // The state after its step:
  std::vector<Series> image_;
  std::vector<int> is_reached_;
  std::vector<int> reached_;
};

}  // namespace

MatrixSeries quark_matrix(const Strip& strip, int sector, const std::vector<State>& states,
                          const Frequencies& frequencies) {
  const QuarkStep step = quark_step(strip, sector, frequencies);
  Overlaps overlaps(strip, step, states, frequencies);
  const auto size = static_cast<int>(states.size());
  MatrixSeries matrix{std::vector<Eigen::MatrixXd>(parts_of(strip)), step.log_scale};
  for (Eigen::MatrixXd& part : matrix.parts) part.resize(size, size);
  for (int column = 0; column < size; ++column) {
    const std::vector<Series> elements = overlaps.after_step(states[column]);
    for (int part = 0; part < parts_of(strip); ++part) {
      for (int row = 0; row < size; ++row) matrix.parts[part](row, column) = elements[row].parts[part];
    }
  }
  return matrix;
}

}  // namespace mdp::internal::qcd::transfer
