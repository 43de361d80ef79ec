#include <array>
#include <charconv>
#include <cmath>

#include "io/formats/writers.hpp"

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

/// `points` has an array for each coordinate, or none if those are the slab's.
void write_rows(const Sink& sink, const std::string& prefix, const Grid& slab,
                const std::vector<Vector>& points, const std::vector<std::vector<double>>& columns) {
  std::vector<std::vector<std::string>> coordinates;
  for (const std::vector<double>& axis : slab) coordinates.push_back(cells(axis));
  std::vector<std::size_t> index(slab.size());
  std::string text;
  for (std::size_t row = 0; row < columns.front().size(); ++row) {
    text += prefix;
    for (std::size_t axis = 0; axis < slab.size() && points.empty(); ++axis)
      text += coordinates[axis][index[axis]];
    for (const Vector& coordinate : points) append_cell(text, coordinate[row] + 0.0);
    for (const std::vector<double>& column : columns) append_cell(text, column[row]);
    text.back() = '\n';
    for (std::size_t axis = slab.size(); axis-- > 0 && ++index[axis] == slab[axis].size();) index[axis] = 0;
    if (text.size() >= buffer_size) {
      sink(text);
      text.clear();
    }
  }
  sink(text);
}

double csv_size(const Sampling& sampling) {
  constexpr double value_bytes = 21;
  double row_bytes = value_bytes * sampling.fields.size();
  if (sampling.fitted_to)
    return (row_bytes + value_bytes * sampling.grid.size()) * point_count(sampling.grid);
  for (const std::vector<double>& axis : sampling.grid) {
    for (const std::string& cell : cells(axis)) row_bytes += static_cast<double>(cell.size()) / axis.size();
  }
  return row_bytes * point_count(sampling.grid);
}

}  // namespace

void write_csv(const Sink& sink, const Saved& saved, const Sampling& sampling) {
  const bool is_series = !saved.snapshots.empty();
  std::string header = is_series ? "t," : "";
  header += std::string("x,y,z", 2 * sampling.grid.size() - 1);
  for (const std::string& field : sampling.fields) header += "," + field;
  sink(header + "\n");
  for (const Snapshot& state : states_of(saved)) {
    const std::string prefix = is_series ? cells({state.t}).front() : "";
    for_each_slab(sampling.grid, [&](const Grid& slab) {
      write_rows(sink, prefix, slab,
                 sampling.fitted_to ? sampling.fitted_to->points(slab) : std::vector<Vector>(),
                 sampling.columns(state, slab, sampling.fields));
    });
  }
}

constexpr Writer csv_writer{".csv", csv_size,
                            [](AtomicFile& file, const Saved& saved, const Sampling& sampling) {
                              write_csv([&](std::string_view text) { file.write(text); }, saved, sampling);
                            }};

}  // namespace specvmm::io
