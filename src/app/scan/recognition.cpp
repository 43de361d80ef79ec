#include "app/scan/recognition.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>

#include "app/scan/rows.hpp"
#include "io/file.hpp"
#include "io/text/encoding.hpp"
#include "io/text/number_text.hpp"
#include "io/text/rows.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::app {
namespace {

constexpr std::size_t largest_output_in_mib = 4096;

/// How far the true value may lie from a number that was rounded to its last digit, or to 15 digits.
double rounding_of(const io::WrittenNumber& number) {
  return std::max(0.51 * std::pow(10.0, number.last_place), 1e-14 * std::abs(number.value));
}

/// What survives of text in any code page and any letter case, with or without a protecting apostrophe.
std::string skeleton(std::string_view text) {
  std::string kept = io::lower_case(text);
  std::erase_if(kept, [](unsigned char c) { return c <= ' ' || c >= 0x80 || c == '\'' || c == '?'; });
  return kept;
}

bool is_same_cell(const std::string& saved, const std::string& ours) {
  if (saved == ours) return true;
  const auto rounded = io::read_number(saved);
  const auto exact = io::read_number(ours);
  if (rounded && exact) return std::abs(rounded->value - exact->value) <= rounding_of(*rounded);
  return skeleton(saved) == skeleton(ours);
}

bool is_same_row(io::Cells saved, const io::Cells& ours) {
  saved.resize(std::max(saved.size(), ours.size()));
  return std::ranges::equal(saved, ours, is_same_cell);
}

/// The journal's rows that the file has not shown yet, by their first number.
class UnseenRows {
 public:
  explicit UnseenRows(const std::vector<std::string>& rows) {
    for (const std::string& row : rows) {
      const auto first = io::read_number(std::string_view(row).substr(0, row.find('\t')));
      if (first) rows_.emplace(first->value, &row);
    }
  }

  /// False if it is none of them.
  bool remove(const io::Cells& saved) {
    const auto first = io::read_number(saved.front());
    if (!first || !std::isfinite(first->value)) return false;
    for (const double reach : {0.0, rounding_of(*first)}) {
      const auto end = rows_.upper_bound(first->value + reach);
      const auto found = std::find_if(rows_.lower_bound(first->value - reach), end, [&](const auto& entry) {
        return is_same_row(saved, cells_of(*entry.second));
      });
      if (found == end) continue;
      rows_.erase(found);
      return true;
    }
    return false;
  }

 private:
  std::multimap<double, const std::string*> rows_;
};

/// `reader` has just read the header.
bool has_our_rows(io::RowReader& reader, const std::vector<std::string>& rows) {
  const auto unfinished = std::ranges::count(rows, "");
  UnseenRows unseen(rows);
  std::ptrdiff_t ours = 0;
  std::ptrdiff_t others = 0;
  for (io::Row row; others <= unfinished && reader.next(row);) ++(unseen.remove(row.cells) ? ours : others);
  return others <= unfinished && (others == 0 || ours > 0 || unfinished == std::ssize(rows));
}

}  // namespace

bool is_table_of(const std::string& path, const io::Cells& header, const std::vector<std::string>& rows) {
  if (!std::filesystem::exists(path)) return true;
  std::string text = io::read_file(path, "out", largest_output_in_mib);
  try {
    text = io::decode_text(std::move(text), path);
  } catch (const InvalidInput&) {
    return false;
  }
  for (const char separator : io::separators) {
    constexpr int longest_title = 20;
    io::RowReader reader(text, separator);
    io::Row row;
    for (int count = 0; count <= longest_title && reader.next(row); ++count) {
      if (is_same_row(row.cells, header)) return has_our_rows(reader, rows);
    }
  }
  return io::without_blanks(text).empty();
}

}  // namespace specvmm::app
