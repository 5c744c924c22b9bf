#include "models/qed/corner_states.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <optional>
#include <utility>

namespace mdp::internal::qed {
namespace {

using Arrow = CornerState::Arrow;
constexpr unsigned kCodes = 256;
constexpr Direction kUnchanged = -1;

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
      const auto family = by_surroundings.find(place.first);
      const CornerState& state = family->second[place.second];
      choices[code] = {family->second, &state,
                       static_cast<int>(std::distance(by_surroundings.begin(), family)),
                       static_cast<int>(std::count(state.out.begin(), state.out.end(), Arrow::kOutside))};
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
    const std::array<Direction, 4> direction_of = {kUnchanged, Covering::kNoArrow, walk[corner],
                                                   opposite(walk[(corner + 3) % 4])};
    for (const Arrow arrow : {Arrow::kItself, Arrow::kNext, Arrow::kPrevious}) {
      code_of_[corner][direction_of[arrow]] = static_cast<std::uint8_t>(arrow << (2 * corner));
    }
    for (std::size_t i = 0; i < rewritings_[corner].size(); ++i)
      rewritings_[corner][i] = rewriting_of(direction_of[i / 4], direction_of[i % 4]);
  }
}

CornerStates::Rewriting CornerStates::rewriting_of(Direction in, Direction out) {
  constexpr Direction kAllBits = 0xff;
  if (in == kUnchanged && out == kUnchanged) return {~Covering::Word{0}, 0};
  if (in == kUnchanged) return {Covering::loop_word({kAllBits, 0}), Covering::loop_word({0, out})};
  if (out == kUnchanged) return {Covering::loop_word({0, kAllBits}), Covering::loop_word({in, 0})};
  if (in != out) return {0, Covering::loop_word({in, out})};
  return {0, in == Covering::kNoArrow ? 0 : Covering::dimer(in)};
}

std::vector<std::span<const CornerState>> CornerStates::families() {
  std::vector<std::span<const CornerState>> all;
  for (const auto& entry : table().by_surroundings) all.emplace_back(entry.second);
  return all;
}

}  // namespace mdp::internal::qed
