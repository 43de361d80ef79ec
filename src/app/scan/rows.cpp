#include "app/scan/rows.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "app/output/summary.hpp"
#include "app/value.hpp"

namespace specvmm::app {
namespace {

using namespace std::string_view_literals;

constexpr std::array text_columns{"status"sv, "critical_parameter"sv, "form"sv, "warnings"sv, "message"sv};
constexpr std::array count_columns{"newton_steps"sv, "linear_iterations"sv};

/// The columns after the parameters, with their values for this result.
io::Record result_cells(const ScanRow& result, const Probes& probes, bool has_exact, bool has_sides) {
  const io::Record fields = io::result_fields(result);
  const auto field = [&](const char* name) { return *std::ranges::find(fields, name, &io::Member::name); };
  io::Record cells{
      {"status", std::string((result.is_invalid ? outcome::invalid : outcome_of(result.status)).status)}};
  for (const char* name : {"critical", "critical_parameter", "error_estimate", "min_u", "max_u"})
    cells.push_back(field(name));
  if (has_exact) cells.push_back(field("max_error"));
  if (has_sides) cells.push_back(field("imbalance"));
  for (const std::vector<double>& probe : probes)
    cells.push_back(
        {probe_column(probe), result.solution ? value_at(*result.solution, probe) : std::nullopt});
  cells.insert(cells.end(), {field("degree"),
                             {"form", result.is_invalid ? "" : io::name_of(result.form)},
                             {"newton_steps", result.newton_steps},
                             {"linear_iterations", result.linear_iterations},
                             {"seconds", fmt::format("{:.4g}", result.seconds)},
                             {"warnings", result.warnings},
                             {"message", result.message}});
  return cells;
}

io::Member to_member(const std::string& column, const std::string& cell) {
  if (std::ranges::count(text_columns, column) > 0) return {column, cell};
  if (std::ranges::count(count_columns, column) > 0) return {column, std::stol(cell)};
  if (column != "degree") return {column, cell.empty() ? std::nullopt : std::optional(Value{cell}.number())};
  std::vector<int> degree;
  if (!cell.empty()) {
    for (const std::string& piece : split(cell, 'x')) degree.push_back(std::stoi(piece));
  }
  return {column, degree};
}

}  // namespace

RowFormat::RowFormat(const studies::Scan& scan, Probes probes, const io::Cells& labels)
    : probes_(std::move(probes)),
      has_exact_(scan.problem.exact.has_value()),
      has_sides_(!scan.problem.side.empty() || !scan.problem.periodic.empty()),
      header_(scan.names) {
  for (const auto& [column, cell] : result_cells({}, probes_, has_exact_, has_sides_)) {
    if (std::ranges::count(header_, column) > 0) {
      throw InvalidInput("", fmt::format("the table would have two columns called '{}'", column));
    }
    header_.push_back(column);
  }
  first_label_ = header_.size();
  for (std::string name : labels) {
    while (std::ranges::count(header_, name) > 0) name.insert(0, "table_");
    header_.push_back(std::move(name));
  }
}

std::string RowFormat::row(std::span<const double> point, const ScanRow& result,
                           const io::Cells& labels) const {
  std::string text = fmt::format("{}", fmt::join(point, "\t"));
  for (const io::Member& cell : result_cells(result, probes_, has_exact_, has_sides_))
    text += '\t' + one_line(cell.text());
  for (const std::string& label : labels) text += '\t' + one_line(label);
  return text;
}

io::Record RowFormat::record(std::string_view row) const {
  const io::Cells cells = cells_of(row);
  io::Record members;
  for (std::size_t k = 0; k < header_.size(); ++k)
    members.push_back(k < first_label_ ? to_member(header_[k], cells.at(k))
                                       : io::Member{header_[k], cells.at(k)});
  return members;
}

std::string RowFormat::cell(std::string_view row, std::string_view column) const {
  return cells_of(row).at(std::ranges::find(header_, column) - header_.begin());
}

io::Cells cells_of(std::string_view row) {
  io::Cells cells;
  for (std::size_t tab = 0; tab != std::string_view::npos; row.remove_prefix(tab + 1)) {
    tab = row.find('\t');
    cells.emplace_back(row.substr(0, tab));
  }
  return cells;
}

std::string one_line(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < ' '; }, ' ');
  return text;
}

}  // namespace specvmm::app
