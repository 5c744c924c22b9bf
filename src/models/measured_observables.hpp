#pragma once

#include <string_view>
#include <vector>

#include "core/measured_sizes.hpp"
#include "series/formula.hpp"

// What the words of the key "measure" give, in any representation.
namespace mdp::internal {

/// The observables that a word adds, in the order in which to print them. A name that ends in an underscore
/// stands for that name with any numbers after it.
std::vector<std::string_view> measured_observables(std::string_view word);

/// Throws an InputError if a word has no meaning at the point, or if the way to sample it cannot serve that.
void check_measured_words(const Parameters& point);

/// Adds the masses and potentials that follow from what is measured on a lattice with a time axis.
void add_masses_and_potentials(const Parameters& point, std::vector<Formula>& formulas);

}  // namespace mdp::internal
