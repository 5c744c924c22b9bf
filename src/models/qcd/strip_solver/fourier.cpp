#include "models/qcd/strip_solver/fourier.hpp"

namespace mdp::internal::qcd::transfer {
namespace {

/// The largest power of a w_c, or of a w_c/w_c′ for SU(N).
int largest_power(const Basis& basis) {
  int largest = 0;
  for (const Network& network : basis.networks)
    largest = std::max({largest, network.irreps[1].front(), -network.irreps[1].back()});
  // Δ adds N − 1, and the quarks or a Polyakov loop at most 2.
  return largest + basis.group.colours + 1;
}

/// One over the number of permutations that leave falling powers as they are.
double inverse_symmetry(const Weight& powers) {
  double share = 1;
  int run = 1;
  for (std::size_t c = 1; c < powers.size(); ++c) {
    run = powers[c] == powers[c - 1] ? run + 1 : 1;
    share /= run;
  }
  return share;
}

int sign_of_order(const Weight& powers) {
  int sign = 1;
  for (std::size_t i = 0; i < powers.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) sign *= powers[j] > powers[i] ? 1 : -1;
  }
  return sign;
}

}  // namespace

Frequencies::Frequencies(const Basis& basis) {
  const int colours = basis.group.colours;
  const int rank = basis.group.special ? colours - 1 : colours;
  const int reach = largest_power(basis);
  const int base = 2 * reach + 1;
  int count = 1;
  for (int c = 0; c < rank; ++c) {
    strides_.push_back(count);
    count *= base;
  }
  if (basis.group.special) strides_.push_back(-std::accumulate(strides_.begin(), strides_.end(), 0));

  Weight powers(colours);
  for (int place = 0; place < count; ++place) {
    for (int c = 0; c < rank; ++c) powers[c] = place / strides_[c] % base - reach;
    shares_.push_back(is_dominant(powers) ? inverse_symmetry(powers) : 0);
  }

  std::iota(powers.begin(), powers.end(), 0);
  do {
    vandermonde_.push_back({of(powers), sign_of_order(powers)});
  } while (std::next_permutation(powers.begin(), powers.end()));
}

}  // namespace mdp::internal::qcd::transfer
