#include "cli/table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <set>

#include "models/measured_observables.hpp"
#include "models/registry.hpp"

namespace mdp::cli {
namespace {

using internal::Json;
using Column = std::vector<std::string>;  // its heading first

struct Table {
  std::vector<std::string> shared;
  std::vector<Column> columns;
};

std::string parameter_text(const internal::PointKey& key, const Parameters& point) {
  const Json value = key.write(point);
  if (value.is_string()) return value.get<std::string>();
  if (value.is_number()) return fmt::format("{}", value.get<double>());
  if (key.values.are_extents()) return fmt::format("{}", fmt::join(value.get<std::vector<int>>(), "x"));
  return value.dump();
}

Table parameter_columns(const std::vector<Parameters>& points) {
  Table table{{}, {{"point"}}};
  for (std::size_t i = 0; i < points.size(); ++i) table.columns[0].push_back(std::to_string(i));
  for (const internal::PointKey& key : internal::model_of(points.front()).keys) {
    if (std::none_of(points.begin(), points.end(),
                     [&](const Parameters& point) { return key.applies_to(point); }))
      continue;
    Column column = {std::string(key.name)};
    for (const Parameters& point : points) {
      column.push_back(key.applies_to(point) ? parameter_text(key, point) : "-");
    }
    if (std::equal(column.begin() + 2, column.end(), column.begin() + 1)) {
      if (key.seeds_chains || column[1] != "[]") table.shared.push_back(column[0] + " " + column[1]);
    } else {
      table.columns.push_back(std::move(column));
    }
  }
  return table;
}

std::size_t width_of(const Column& column) {
  std::size_t width = 0;
  for (const std::string& cell : column) width = std::max(width, cell.size());
  return width + 2;
}

std::string render(const std::vector<Column>& columns) {
  std::vector<std::string> rows(columns[0].size());
  for (const Column& column : columns) {
    const std::size_t width = width_of(column);
    for (std::size_t i = 0; i < rows.size(); ++i) rows[i] += fmt::format("{:<{}}", column[i], width);
  }
  for (std::string& row : rows) row.erase(row.find_last_not_of(' ') + 1);
  return fmt::format("\n{}\n", fmt::join(rows, "\n"));
}

std::string render(const Table& table) {
  return fmt::format("{}\n{}", fmt::join(table.shared, ", "), render(table.columns));
}

/// A value that no double holds, or whose error is lopsided, is given by its logarithm if the point has that.
std::string cell_of(const PointResult& point, const std::string& name) {
  constexpr double kLopsided = 0.5;
  const Estimate& own = point.observables.at(name);
  const auto logarithm = point.observables.find("log_" + name);
  if (logarithm == point.observables.end() || !logarithm->second.mean) return with_error(own);
  return !own.mean || logarithm->second.error > kLopsided ? "exp(" + with_error(logarithm->second) + ")"
                                                          : with_error(own);
}

/// Nothing if no point has that observable.
void add_column(const Result& result, const std::string& name, std::vector<Column>& columns) {
  const auto has = [&](const PointResult& point) { return point.observables.contains(name); };
  if (std::none_of(result.points.begin(), result.points.end(), has)) return;
  Column& column = columns.emplace_back(1, name);
  for (const PointResult& point : result.points) column.push_back(has(point) ? cell_of(point, name) : "-");
}

/// Those that a word of "measure" has added, unless the main table has them.
std::vector<Column> measured_columns(const Result& result, const std::string& word) {
  const std::vector<std::string_view>& main = internal::model_of(result.points.front().parameters).columns;
  std::vector<Column> columns;
  for (const std::string_view start : internal::measured_observables(word)) {
    std::set<std::pair<std::size_t, std::string>> names;  // by length first, which puts numbers in order
    for (const PointResult& point : result.points) {
      for (const auto& [name, estimate] : point.observables) {
        if (start.ends_with('_') ? name.starts_with(start) : name == start) names.emplace(name.size(), name);
      }
    }
    for (const auto& [length, name] : names) {
      if (std::find(main.begin(), main.end(), name) == main.end()) add_column(result, name, columns);
    }
  }
  return columns;
}

/// Tables that fit a terminal, each with the points' numbers.
std::string measured_tables(const Result& result, const Column& numbers) {
  constexpr std::size_t kLineWidth = 120;
  std::set<std::string> words;
  for (const PointResult& point : result.points)
    words.insert(point.parameters.measure.begin(), point.parameters.measure.end());
  std::string text;
  for (const std::string& word : words) {
    const std::vector<Column> columns = measured_columns(result, word);
    for (auto next = columns.begin(); next != columns.end();) {
      std::vector<Column> part = {numbers};
      std::size_t width = width_of(numbers);
      while (next != columns.end() && ((width += width_of(*next)) <= kLineWidth || part.size() == 1))
        part.push_back(*next++);
      text += render(part);
    }
  }
  return text;
}

}  // namespace

std::string with_error(const Estimate& estimate) {
  if (!estimate.mean) return "n/a";
  const double mean = *estimate.mean;
  const double error = estimate.error.value_or(0);
  if (error < 1e-300) return fmt::format("{:.10g}", mean);
  const auto exponent = [](double x) { return static_cast<int>(std::floor(std::log10(x))); };
  // Very small or large values get a common power of ten.
  const int magnitude = exponent(std::max(std::abs(mean), error));
  const int power = magnitude < -5 || magnitude > 7 ? magnitude : 0;
  const double unit = std::pow(10.0, power);
  const int decimals = std::max(1 - exponent(error / unit * (100 / 99.5)), 0);
  const std::string digits = decimals == 1 ? fmt::format("{:.1f}", error / unit)
                                           : fmt::format("{:.0f}", error / unit * std::pow(10.0, decimals));
  return fmt::format("{:.{}f}({}){}", mean / unit, decimals, digits,
                     power == 0 ? "" : fmt::format("e{}", power));
}

std::string points_table(const std::vector<Parameters>& points) { return render(parameter_columns(points)); }

std::string result_table(const Result& result) {
  std::vector<Parameters> points;
  Column marks = {""};
  std::string warnings;
  for (const PointResult& point : result.points) {
    for (const Diagnostic& diagnostic : point.diagnostics) {
      // The first of a partial point says only what its mark does.
      if (!point.partial || &diagnostic != point.diagnostics.data())
        warnings += fmt::format("Point {}: {}\n", points.size(), diagnostic.message);
    }
    points.push_back(point.parameters);
    const char* const mark = point.warnings.empty() ? "" : "see warning";
    marks.emplace_back(point.partial ? "partial" : mark);
  }
  Table table = parameter_columns(points);
  for (const std::string_view heading : internal::model_of(points.front()).columns)
    add_column(result, std::string(heading), table.columns);
  table.columns.push_back(std::move(marks));
  return render(table) + measured_tables(result, table.columns.front()) +
         (warnings.empty() ? "" : "\n" + warnings);
}

}  // namespace mdp::cli
