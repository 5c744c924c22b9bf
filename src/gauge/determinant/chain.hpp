#pragma once

#include <string_view>

#include "chain/model.hpp"

// The representation "determinant", which QED and QCD share: the links themselves, by Hybrid Monte Carlo.
namespace mdp::internal {

inline constexpr std::string_view kDeterminant = "determinant";

inline bool is_determinant(const Parameters& point) { return point.representation == kDeterminant; }

/// The same point in that representation, if it has a mass and the determinant is positive.
std::optional<Parameters> in_determinant(Parameters point);

/// From a flux representation to the determinant.
IntegrationOption::Paths paths_to_determinant(const Parameters& point);

/// For a message: what serves that many flavours where the determinant cannot.
std::string_view instead_of_determinant(const Parameters& point);

// For PointKey::checked_by. They refuse what the determinant cannot sample.
void check_determinant_mass(const ConfigValue& value, const Parameters& point);
void check_determinant_mu(const ConfigValue& value, const Parameters& point);

/// With `has_colour` it also measures the Polyakov loop, the baryon density and the isospin's square.
ChainKind determinant_chain(const Parameters& point, bool has_colour);

/// A random config of another representation, put in this one.
Json as_determinant(Json config);
/// With the observables that only this chain has added to those that are `unpaired`.
RandomCases determinant_cases(Json (*draw)(Stream& stream, bool solvable),
                              std::vector<std::string_view> unpaired);

}  // namespace mdp::internal
