#include "io/gridded/arrays.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "io/formats/npy.hpp"
#include "io/formats/zip.hpp"
#include "io/gridded/point_rows.hpp"
#include "io/text/encoding.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::io {
namespace {

/// The bytes of each .npy file in an archive, by the array's name.
using Members = std::map<std::string, std::string>;

constexpr double most_unpacked_bytes = 1 << 30;

[[noreturn]] void refuse_arrays(const std::string& source, const std::string& reason) {
  throw InvalidInput("", source + ": " + reason);
}

std::vector<std::size_t> squeezed(std::vector<std::size_t> shape) {
  std::erase(shape, 1);
  return shape;
}

/// Whether NumPy's broadcasting would give the coordinates the shape of the values.
bool are_pointwise(const std::vector<NumberArray>& coordinates, const NumberArray& values) {
  std::vector<std::size_t> spanned(values.shape.size(), 1);
  for (const NumberArray& array : coordinates) {
    if (array.shape.size() != spanned.size()) return false;
    for (std::size_t a = 0; a < spanned.size(); ++a) {
      if (array.shape[a] == 1) continue;
      if (array.shape[a] != values.shape[a]) return false;
      spanned[a] = array.shape[a];
    }
  }
  return spanned == values.shape;
}

double broadcast_at(const NumberArray& array, const std::vector<std::size_t>& shape, std::size_t index) {
  std::size_t place = 0;
  for (std::size_t a = shape.size(), stride = 1; a-- > 0; index /= shape[a], stride *= array.shape[a])
    place += index % shape[a] % array.shape[a] * stride;
  return array.numbers[place];
}

GriddedData from_points(const std::string& source, const std::vector<NumberArray>& coordinates,
                        const NumberArray& values) {
  PointRows rows{coordinates.size() + 1, {}, {}};
  for (std::size_t i = 0; i < values.numbers.size(); ++i) {
    for (const NumberArray& array : coordinates) {
      if (!std::isfinite(rows.numbers.emplace_back(broadcast_at(array, values.shape, i))))
        refuse_arrays(source, "the coordinates must be finite");
    }
    rows.numbers.push_back(values.numbers[i]);
    rows.lines.push_back(i + 1);
  }
  return to_grid(rows, source);
}

NumberArray read_array(std::string_view bytes, const std::string& source) {
  try {
    const NpyArray array(bytes);
    return {array.shape(), array.numbers()};
  } catch (const InvalidInput& error) {
    refuse_arrays(source, error.reason());
  }
}

GriddedData from_lone_array(const std::string& source, NumberArray array, bool is_line) {
  if (is_line && array.shape.size() == 2)
    return line_or_matrix(source, array.shape, std::move(array.numbers));
  std::vector<NumberArray> arrays;
  arrays.push_back(std::move(array));
  return from_arrays(source, std::move(arrays));
}

/// Empty if it is some other archive, such as a workbook.
Members read_members(std::string_view bytes, const std::string& source) {
  Members members;
  if (bytes.substr(0, 1024).find(".npy") == std::string_view::npos) return members;
  try {
    for (auto& [name, contents] : read_zip(bytes, most_unpacked_bytes)) {
      if (name.ends_with(".npy")) members[name.substr(0, name.size() - 4)] = std::move(contents);
    }
  } catch (const InvalidInput& error) {
    throw InvalidInput("", fmt::format("'{}' {}", source, error.reason()));
  }
  return members;
}

/// The members that are the coordinates, and then the one that is the values.
std::vector<std::string> chosen_members(const Members& members, const std::string& source,
                                        const std::string& wanted, bool is_line) {
  std::vector<std::string> all;
  for (const auto& [name, contents] : members) all.push_back(name);
  const auto is_unnamed = [](const std::string& name) { return name.starts_with("arr_"); };
  if (all.size() == 1 || (all.size() <= 4 && std::ranges::all_of(all, is_unnamed))) return all;

  std::vector<std::string> chosen;
  std::set<std::string> others(all.begin(), all.end());
  // Of x and X, one is likely the meshgrid of the other. Sorted, the lower case comes last.
  const auto take = [&](const std::string& name) {
    const std::size_t before = chosen.size();
    for (const std::string& member : all) {
      if (lower_case(member) != lower_case(name) || others.erase(member) == 0) continue;
      chosen.resize(before);
      chosen.push_back(member);
    }
    return chosen.size() > before;
  };
  const auto refuse = [&](const std::string& advice) {
    refuse_arrays(source, fmt::format("it holds the arrays {}. {}", fmt::join(all, ", "), advice));
  };
  const std::string advice = "Save one array, or the coordinates as x, y and in 3-D z, with the values.";
  if (!take("x") || (!take("y") && !is_line)) refuse(advice);
  if (chosen.size() == 2) take("z");
  if (others.empty() && chosen.size() == (is_line ? 2 : 3)) return chosen;  // the last is the values
  if (others.empty()) refuse(advice);
  if (others.size() == 1)
    chosen.push_back(*others.begin());
  else if (!take(wanted) && !take("u") && !take("values") && !take("value"))
    refuse(fmt::format("Call the one to use '{}'.", wanted.empty() ? "values" : wanted));
  return chosen;
}

}  // namespace

GriddedData from_arrays(const std::string& source, std::vector<NumberArray> arrays) {
  if (arrays.empty() || arrays.size() > 4)
    refuse_arrays(source, "give up to three coordinates, and then the values");
  NumberArray values = std::move(arrays.back());
  arrays.pop_back();
  if (arrays.size() > 1 && !values.numbers.empty() && are_pointwise(arrays, values))
    return from_points(source, arrays, values);
  std::vector<std::vector<double>> axes;
  for (NumberArray& array : arrays) {
    if (squeezed(array.shape).size() > 1)
      refuse_arrays(source, "coordinates must have one dimension, or the shape of the values");
    axes.push_back(std::move(array.numbers));
  }
  const std::vector<std::size_t> shape = values.numbers.size() > 1 ? squeezed(values.shape) : values.shape;
  return make_data(source, shape, std::move(values.numbers), std::move(axes));
}

std::optional<GriddedData> parse_arrays(std::string_view bytes, const std::string& source,
                                        const std::string& column, bool is_line) {
  if (bytes.starts_with(NpyArray::magic)) return from_lone_array(source, read_array(bytes, source), is_line);
  const Members members = bytes.starts_with("PK\x03\x04") ? read_members(bytes, source) : Members();
  if (members.empty()) return std::nullopt;
  if (members.contains("specvmm_format"))
    refuse_arrays(source,
                  "this is a saved solution. Put it on a grid first: specvmm sample FILE.npz --out u.csv");
  std::vector<NumberArray> arrays;
  for (const std::string& name : chosen_members(members, source, column, is_line))
    arrays.push_back(read_array(members.at(name), fmt::format("{}, array {}", source, name)));
  if (arrays.size() == 1) return from_lone_array(source, std::move(arrays[0]), is_line);
  return from_arrays(source, std::move(arrays));
}

}  // namespace specvmm::io
