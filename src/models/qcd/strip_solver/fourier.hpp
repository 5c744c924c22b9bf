#pragma once

#include <vector>

#include "models/qcd/strip_solver/basis.hpp"

namespace mdp::internal::qcd::transfer {

/// Monomials in the eigenvalues w_c of the loop around the circle. Each has an integer frequency, and the
/// frequency of a product is the sum. For SU(N), that of Π w_c is 0.
class Frequencies {
 public:
  struct Term {
    int frequency;
    int sign;
  };

  /// Tells apart all the monomials that the matrix elements in this basis hold.
  explicit Frequencies(const Basis& basis);

  [[nodiscard]] int of_colour(int colour) const { return strides_[colour]; }
  [[nodiscard]] int of(const Weight& powers) const {
    return std::inner_product(powers.begin(), powers.end(), strides_.begin(), 0);
  }
  /// No frequency is larger in size.
  [[nodiscard]] int largest() const { return static_cast<int>(shares_.size() / 2); }

  /// Δ = Π (w_c − w_c′) over c < c′. Haar's measure on the eigenvalues is |Δ|²/N!.
  [[nodiscard]] const std::vector<Term>& vandermonde() const { return vandermonde_; }

  /// A sum over all monomials that is symmetric in the colours, over N!, is the sum with these factors.
  /// They are 0 unless the powers fall from each colour to the next.
  [[nodiscard]] double share(int frequency) const { return shares_[frequency + largest()]; }

 private:
  std::vector<int> strides_;
  std::vector<Term> vandermonde_;
  std::vector<double> shares_;
};

}  // namespace mdp::internal::qcd::transfer
