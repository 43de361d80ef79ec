/// Arrays in NumPy's .npy format, in this machine's byte order.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace specvmm::io {

/// Empty for a single value.
using NpyShape = std::vector<std::size_t>;

/// What comes before an array's data. `type` is NumPy's code, as in "f8".
std::string npy_header(std::string_view type, const NpyShape& shape);

/// A whole array of Unicode strings. Bytes that are not UTF-8 become U+FFFD.
std::string npy_texts(const std::vector<std::string>& texts, const NpyShape& shape);

}  // namespace specvmm::io
