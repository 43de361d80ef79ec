#include "io/formats/record.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "io/text/rows.hpp"

namespace specvmm::io {
namespace {

struct ToText {
  std::string operator()(const std::optional<double>& number) const { return number ? (*this)(*number) : ""; }
  template <class Item>
  std::string operator()(const std::vector<Item>& items) const {
    return fmt::format("{}", fmt::join(items, std::is_same_v<Item, int> ? "x" : "\n"));
  }
  std::string operator()(const Table& table) const { return csv_text(table); }
  std::string operator()(const auto& value) const { return fmt::format("{}", value); }
};

}  // namespace

std::string Member::text() const { return std::visit(ToText(), value); }

std::optional<double> if_finite(std::optional<double> number) {
  return number && std::isfinite(*number) ? number : std::nullopt;
}

std::string csv_text(const Table& table) {
  if (table.empty()) return "";
  Cells cells;
  for (const Member& member : table.front()) cells.push_back(member.name);
  std::string text = csv_line(cells);
  for (const Record& row : table) {
    cells.clear();
    for (const Member& member : row) cells.push_back(member.text());
    text += csv_line(cells);
  }
  return text;
}

}  // namespace specvmm::io
