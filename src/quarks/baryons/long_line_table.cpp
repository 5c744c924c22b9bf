#include "quarks/baryons/long_line_table.hpp"

#include <cmath>

#include "quarks/baryons/line_table.hpp"
#include "quarks/dimer_weights.hpp"

namespace mdp::internal {
namespace {

constexpr unsigned kBeyondTheLine = 7;  // as a digit

}  // namespace

LongLineTable::LongLineTable(int colours, int length, double mass, double gamma, bool /*has_flux*/)
    : sum_(colours, length, mass, gamma),
      colours_(colours),
      length_(length),
      blocks_((length + kBlock - 1) / kBlock),
      factor_(std::exp(LineTable::log_factor(sum_, colours, length))),
      known_(1 << (4 * kBlock)) {
  for (int t = 0; t < length; ++t) ones_ += unit(t);
  for (int t = length; t < kBlock * blocks_; ++t) beyond_ += kBeyondTheLine * unit(t);
  probe_ = (7 - colours) * ones_;
}

std::uint64_t LongLineTable::frozen_links(Code code) const {
  std::uint64_t links = 0;
  for (int t = 0; t < length_; ++t) links |= (code & frozen(t)) != 0 ? std::uint64_t{1} << t : 0;
  return links;
}

LongLineTable::Matrix LongLineTable::product(const Matrix& first, const Matrix& second) {
  Matrix result{};
  for (int i = 0; i < kStates; ++i) {
    for (int k = 0; k < kStates; ++k) {
      for (int j = 0; j < kStates; ++j) result[i][j] += first[i][k] * second[k][j];
    }
  }
  return result;
}

LongLineTable::Matrix LongLineTable::transfer(unsigned code) const {
  Matrix result{};
  for (int i = 0; i < kStates; ++i) result[i][i] = 1;
  for (int t = 0; t < kBlock && digit(code, t) != kBeyondTheLine; ++t) {
    Matrix site{};
    const int most_after = (code & frozen(t)) != 0 ? 0 : colours_;
    for (int before = 0; before <= colours_; ++before) {
      for (int after = 0; after <= most_after; ++after)
        site[before][after] = sum_.site(digit(code, t), before, after) / std::pow(factor_, digit(code, t));
    }
    result = product(result, site);
  }
  return result;
}

std::unique_ptr<LongLineTable::Block> LongLineTable::make_block(unsigned code) const {
  // Each bundle that fits, with its weight and the factors of both lines.
  std::vector<std::pair<unsigned, double>> bundles = {{0, 1}};
  for (int t = 0; t < kBlock && digit(code, t) != kBeyondTheLine; ++t) {
    for (std::size_t i = 0, earlier = bundles.size(); i < earlier; ++i) {
      for (int dimers = 1; dimers + digit(code, t) <= colours_; ++dimers)
        bundles.emplace_back(bundles[i].first + (dimers << (4 * t)),
                             bundles[i].second * std::exp(log_link_weight(colours_, dimers, 1)) *
                                 std::pow(factor_, 2 * dimers));
    }
  }
  std::vector<Matrix> transfers;
  transfers.reserve(bundles.size());
  for (const auto& [bundle, weight] : bundles) transfers.push_back(transfer(code + bundle));

  auto made = std::make_unique<Block>();
  made->plain = transfers.front();
  for (int before = 0; before < kStates; ++before) {
    for (int after = 0; after < kStates; ++after) {
      std::vector<std::uint16_t> codes;
      std::vector<double> weights;
      for (std::size_t i = 0; i < bundles.size(); ++i) {
        const double weight = bundles[i].second * transfers[i][before][after];
        if (weight == 0) continue;
        codes.push_back(static_cast<std::uint16_t>(bundles[i].first));
        weights.push_back(weight);
        made->with_bundles[before][after] += weight;
      }
      made->choices[before][after] = BundleChoices(codes, weights);
    }
  }
  return made;
}

const LongLineTable::Block& LongLineTable::block(Code code, int place) {
  const auto own = static_cast<std::uint16_t>((code | beyond_) >> (4 * kBlock * place));
  if (!known_[own]) known_[own] = make_block(own);
  return *known_[own];
}

double LongLineTable::trace(Code code, Matrix Block::*which) {
  const Matrix& first = block(code, 0).*which;
  Matrix rest = block(code, blocks_ - 1).*which;
  for (int place = blocks_ - 2; place > 0; --place) rest = product(block(code, place).*which, rest);
  std::array<double, kStates> sums{};
  for (int i = 0; i < kStates; ++i) {
    for (int j = 0; j < kStates; ++j) sums[j] += first[i][j] * rest[j][i];
  }
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

double LongLineTable::gain(Code taken) {
  if (taken == colours_ * ones_) return 1;
  return trace(taken, &Block::with_bundles) / trace(taken, &Block::plain);
}

LongLineTable::Code LongLineTable::draw_bundle(Code taken, Stream& stream) {
  if (taken == colours_ * ones_) return 0;
  std::array<const Block*, kMostBlocks> blocks{};
  for (int place = 0; place < blocks_; ++place) blocks[place] = &block(taken, place);
  std::array<Matrix, kMostBlocks> tails;  // the product from each block on
  tails[blocks_ - 1] = blocks[blocks_ - 1]->with_bundles;
  for (int place = blocks_ - 2; place > 0; --place)
    tails[place] = product(blocks[place]->with_bundles, tails[place + 1]);

  std::array<double, kStates> weights{};
  for (int i = 0; i < kStates; ++i) {
    for (int j = 0; j < kStates; ++j) weights[i] += blocks[0]->with_bundles[i][j] * tails[1][j][i];
  }
  const int closing = stream.draw_of(weights);
  Code bundle = 0;
  for (int place = 0, before = closing; place < blocks_; ++place) {
    int after = closing;
    if (place + 1 < blocks_) {
      for (int j = 0; j < kStates; ++j)
        weights[j] = blocks[place]->with_bundles[before][j] * tails[place + 1][j][closing];
      after = stream.draw_of(weights);
    }
    bundle |= Code{blocks[place]->choices[before][after].draw(stream)} << (4 * kBlock * place);
    before = after;
  }
  return bundle;
}

}  // namespace mdp::internal
