#include "matter/corner_states.hpp"

#include <map>
#include <optional>
#include <utility>

namespace mdp::internal {
namespace {

using Arrow = CornerState::Arrow;
constexpr unsigned kCodes = 256;

/// None where two arrows point at one corner.
std::optional<CornerState> decode(unsigned code) {
  // Any phases will do whose product around the plaquette is −1: the others differ by a sign on each site.
  constexpr std::array<int, 4> kPhases = {1, 1, 1, -1};
  CornerState state;
  int sign = 1;
  for (int corner = 0; corner < 4; ++corner) {
    const auto arrow = state.out[corner] = static_cast<Arrow>((code >> (2 * corner)) & 3);
    if (arrow == Arrow::kOutside) continue;
    int target = corner;
    Arrow from = Arrow::kItself;
    if (arrow == Arrow::kNext) {
      target = (corner + 1) % 4;
      from = Arrow::kPrevious;
      sign *= kPhases[corner];
    } else if (arrow == Arrow::kPrevious) {
      target = (corner + 3) % 4;
      from = Arrow::kNext;
      sign *= -kPhases[target];
    } else {
      ++state.monomers;
    }
    if (state.in[target] != Arrow::kOutside) return std::nullopt;
    for (int later = target + 1; later < 4; ++later) sign *= state.in[later] == Arrow::kOutside ? 1 : -1;
    state.in[target] = from;
  }
  state.circulation = static_cast<std::int8_t>(static_cast<int>(state.out[0] == Arrow::kNext) -
                                               static_cast<int>(state.in[0] == Arrow::kNext));
  state.sign = static_cast<std::int8_t>(sign);
  return state;
}

/// Which corners have their arrow out, and which their arrow in, within the plaquette.
unsigned surroundings(const CornerState& state) {
  unsigned inside = 0;
  for (int corner = 0; corner < 4; ++corner) {
    if (state.out[corner] != Arrow::kOutside) inside |= 1U << corner;
    if (state.in[corner] != Arrow::kOutside) inside |= 16U << corner;
  }
  return inside;
}

struct Table {
  Table() {
    std::map<unsigned, std::pair<unsigned, std::size_t>> places;
    for (unsigned code = 0; code < kCodes; ++code) {
      const std::optional<CornerState> state = decode(code);
      if (!state) continue;
      std::vector<CornerState>& alike = by_surroundings[surroundings(*state)];
      places[code] = {surroundings(*state), alike.size()};
      alike.push_back(*state);
    }
    for (const auto& [code, place] : places) {
      const std::vector<CornerState>& alike = by_surroundings[place.first];
      choices[code] = {alike, &alike[place.second]};
    }
  }

  std::map<unsigned, std::vector<CornerState>> by_surroundings;
  std::array<CornerStates::Choice, kCodes> choices;
};

const Table& table() {
  static const Table table;
  return table;
}

}  // namespace

CornerStates::CornerStates(int mu, int nu) : choices_(table().choices.data()) {
  const std::array<Direction, 4> walk = {forward(mu), forward(nu), backward(mu), backward(nu)};
  for (int corner = 0; corner < 4; ++corner) {
    direction_of_[corner] = {0, Covering::kNoArrow, walk[corner], opposite(walk[(corner + 3) % 4])};
    for (const Arrow arrow : {Arrow::kItself, Arrow::kNext, Arrow::kPrevious}) {
      code_of_[corner][direction_of_[corner][arrow]] = static_cast<std::uint8_t>(arrow << (2 * corner));
    }
  }
}

void CornerStates::write(const CornerState& state, const Corners& corners, Covering& covering) const {
  for (std::size_t i = 0; i < corners.size(); ++i) {
    std::array<Direction, 4> directions = direction_of_[i];
    const Arrows old = covering.arrows(corners[i]);
    directions[Arrow::kOutside] = old.in;
    const Direction in = directions[state.in[i]];
    directions[Arrow::kOutside] = old.out;
    covering.set_word(corners[i], covering.word_of({in, directions[state.out[i]]}));
  }
}

}  // namespace mdp::internal
