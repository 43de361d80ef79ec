/// NumPy's .npy format, versions 1 to 3.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace specvmm::io {

/// Empty for a single value.
using NpyShape = std::vector<std::size_t>;

/// What comes before an array's data. `type` is NumPy's code, as in "f8", in this machine's byte order.
std::string npy_header(std::string_view type, const NpyShape& shape);

/// A whole array of Unicode strings. Bytes that are not UTF-8 become U+FFFD.
std::string npy_texts(const std::vector<std::string>& texts, const NpyShape& shape);

/// The array in the bytes of a .npy file, which must outlive it. Throws InvalidInput, without an option or a
/// file's name, if the bytes are damaged or hold something other than real numbers or strings.
class NpyArray {
 public:
  static constexpr std::string_view magic = "\x93NUMPY";

  explicit NpyArray(std::string_view bytes);

  /// Empty for a scalar.
  [[nodiscard]] const std::vector<std::size_t>& shape() const { return shape_; }
  /// Booleans, integers, or floats of 2, 4 or 8 bytes, with the last index fastest whatever the file's order.
  [[nodiscard]] std::vector<double> numbers() const;
  /// The strings of an array of type S or U, the latter as UTF-8, in the same order.
  [[nodiscard]] std::vector<std::string> texts() const;

 private:
  void read_type(std::string_view type);
  /// Where the item that is stored at `index` comes when the last index is fastest.
  [[nodiscard]] std::size_t place_of(std::size_t index) const;
  [[nodiscard]] double number_at(std::size_t index) const;

  std::vector<std::size_t> shape_;
  std::string_view data_;
  std::size_t item_size_ = 0;
  char kind_ = 'f';
  bool is_big_endian_ = false;
  bool is_fortran_ = false;
};

}  // namespace specvmm::io
