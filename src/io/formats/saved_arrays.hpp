/// The named arrays that a saved solution consists of.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/memory.hpp"
#include "io/file.hpp"
#include "io/formats/description.hpp"
#include "io/formats/npy.hpp"
#include "io/formats/zip.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::io {

/// Loading holds the arrays' bytes, their numbers and the solutions at once.
inline double most_saved_bytes() { return usable_memory() / 3; }

class ArrayWriter : public ZipWriter {
 public:
  void numbers(const std::string& name, const NpyShape& shape, ConstSpan values) {
    add(name + ".npy", {npy_header("f8", shape), bytes_of(values)});
  }
  void list(const std::string& name, const std::vector<double>& values) {
    numbers(name, {values.size()}, values);
  }
  void texts(const std::string& name, const NpyShape& shape, const std::vector<std::string>& values) {
    add(name + ".npy", {npy_texts(values, shape)});
  }
  void table(const std::string& name, const Texts& rows) {
    std::vector<std::string> cells;
    for (const auto& [key, text] : rows) cells.insert(cells.end(), {key, text});
    texts(name, {rows.size(), 2}, cells);
  }
};

[[noreturn]] inline void damaged_member(const std::string& name, std::string_view fault) {
  throw InvalidInput("", fmt::format("is damaged: the array '{}' {}", name, fault));
}

/// The arrays of a file, each checked as it is asked for.
class ArrayReader {
 public:
  explicit ArrayReader(std::string_view bytes) : members_(read_zip(bytes, most_saved_bytes())) {}

  [[nodiscard]] bool has(const std::string& name) const { return members_.contains(name + ".npy"); }
  [[nodiscard]] NpyShape shape(const std::string& name) const { return read(name, &NpyArray::shape); }
  [[nodiscard]] std::size_t rows(const std::string& name) const {
    const NpyShape extents = shape(name);
    return extents.empty() ? 0 : extents.front();
  }
  [[nodiscard]] std::vector<double> numbers(const std::string& name, const NpyShape& extents) const {
    check_shape(name, extents);
    std::vector<double> values = read(name, &NpyArray::numbers);
    if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); }))
      damaged_member(name, "has a number that is not finite");
    return values;
  }
  [[nodiscard]] std::vector<std::string> texts(const std::string& name, const NpyShape& extents) const {
    check_shape(name, extents);
    return read(name, &NpyArray::texts);
  }
  [[nodiscard]] Texts table(const std::string& name) const {
    const std::vector<std::string> cells = texts(name, {rows(name), 2});
    Texts entries;
    for (std::size_t k = 0; k < cells.size(); k += 2) entries[cells[k]] = cells[k + 1];
    return entries;
  }

 private:
  template <class Part>
  std::decay_t<std::invoke_result_t<Part, NpyArray>> read(const std::string& name, Part part) const {
    if (!has(name)) damaged_member(name, "is missing");
    try {
      return (NpyArray(members_.at(name + ".npy")).*part)();
    } catch (const InvalidInput& error) {
      damaged_member(name, "cannot be read: " + error.reason());
    }
  }
  void check_shape(const std::string& name, const NpyShape& extents) const {
    if (shape(name) == extents) return;
    damaged_member(name, fmt::format("has the shape ({}), not ({})", fmt::join(shape(name), ", "),
                                     fmt::join(extents, ", ")));
  }

  std::map<std::string, std::string> members_;
};

}  // namespace specvmm::io
