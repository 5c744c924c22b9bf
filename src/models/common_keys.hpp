#pragma once

#include <nlohmann/json.hpp>
#include <string_view>
#include <utility>

#include "chain/key.hpp"

// The ways to make a key, and the keys that several models have.
namespace mdp::internal {

/// A key whose value is a member of Parameters.
template <class Value>
PointKey member_key(Value Parameters::*member, Key key) {
  return {std::move(key),
          [member](const ConfigValue& value, Parameters& point) { value.json().get_to(point.*member); },
          [member](const Parameters& point) { return Json(point.*member); }};
}

/// A number that is kept under its name in Parameters::numbers.
PointKey number_key(Key key);

PointKey group_key(int most_colours, std::string_view meaning);
PointKey lattice_key();
/// It also sets the default of antiperiodic_key(), which follows it.
PointKey even_lattice_key();
/// For a model without a time axis.
PointKey space_key();
PointKey antiperiodic_key();
PointKey beta_key(std::string_view meaning);
PointKey gamma_key();
PointKey mass_key();
PointKey mu_key(std::string_view meaning);

// For chains of quarks. The first two follow the group.
PointKey sampling_key();
PointKey start_key();
PointKey measure_key(std::vector<std::string_view> words);
PointKey flavours_key(std::string_view meaning);
/// It follows flavours_key().
PointKey mu_isospin_key(double largest);
/// The last of a model's keys. It also refuses the words of "measure" that do not fit the point.
PointKey mu_imaginary_key();

}  // namespace mdp::internal
