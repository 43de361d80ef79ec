#include "io/csv_writer.hpp"

#include <array>
#include <charconv>
#include <cmath>

namespace specvmm::io {
namespace {

constexpr std::size_t buffer_size = 1 << 16;

/// Appends the number and a comma.
void append_cell(std::string& text, double value) {
  std::array<char, 32> digits;
  char* end =
      std::to_chars(digits.data(), digits.data() + digits.size(), std::isnan(value) ? NAN : value).ptr;
  *end++ = ',';
  text.append(digits.data(), end - digits.data());
}

std::vector<std::string> cells(const std::vector<double>& values) {
  std::vector<std::string> texts(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) append_cell(texts[i], values[i]);
  return texts;
}

void write_rows(AtomicFile& file, const std::string& prefix, const Grid& slab,
                const std::vector<std::vector<double>>& columns) {
  std::vector<std::vector<std::string>> coordinates;
  for (const std::vector<double>& axis : slab) coordinates.push_back(cells(axis));
  std::vector<std::size_t> index(slab.size());
  std::string text;
  for (std::size_t row = 0; row < columns.front().size(); ++row) {
    text += prefix;
    for (std::size_t axis = 0; axis < slab.size(); ++axis) text += coordinates[axis][index[axis]];
    for (const std::vector<double>& column : columns) append_cell(text, column[row]);
    text.back() = '\n';
    for (std::size_t axis = slab.size(); axis-- > 0 && ++index[axis] == slab[axis].size();) index[axis] = 0;
    if (text.size() >= buffer_size) {
      file.write(text);
      text.clear();
    }
  }
  file.write(text);
}

std::string csv_header(const Sampling& sampling) {
  std::string text = sampling.grid.size() == 2 ? "x,y" : "x,y,z";
  for (const std::string& field : sampling.fields) text += "," + field;
  return text + "\n";
}

/// Each row opens with `prefix`.
void write_grid(AtomicFile& file, const std::string& prefix, const Solution& solution,
                const PointFunction& exact, const Sampling& sampling) {
  for_each_slab(sampling.grid, [&](const Grid& slab) {
    write_rows(file, prefix, slab, sample_fields(solution, exact, sampling.fields, slab));
  });
}

}  // namespace

double csv_size(const Sampling& sampling) {
  constexpr double value_bytes = 21;
  double row_bytes = value_bytes * sampling.fields.size();
  for (const std::vector<double>& axis : sampling.grid) {
    for (const std::string& cell : cells(axis)) row_bytes += static_cast<double>(cell.size()) / axis.size();
  }
  return row_bytes * point_count(sampling.grid);
}

void write_csv(AtomicFile& file, const Solution& solution, const Sampling& sampling) {
  file.write(csv_header(sampling));
  write_grid(file, "", solution, sampling.exact, sampling);
}

void write_csv_series(AtomicFile& file, std::span<const Frame> series, const Sampling& sampling) {
  file.write("t," + csv_header(sampling));
  for (const Frame& frame : series)
    write_grid(file, cells({frame.t}).front(), frame.solution, frame.exact, sampling);
}

}  // namespace specvmm::io
