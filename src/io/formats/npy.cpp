#include "io/formats/npy.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>

#include "io/text/encoding.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::io {
namespace {

constexpr std::size_t most_axes = 64;
constexpr bool is_big_endian_machine = std::endian::native == std::endian::big;

[[noreturn]] void refuse_array(const std::string& reason) { throw InvalidInput("", reason); }
[[noreturn]] void refuse_header() { refuse_array("the .npy header is damaged"); }

std::string_view after_spaces(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(' '), text.size()));
}

/// The header, which is a Python dictionary, from the value of this key on.
std::string_view value_of(std::string_view header, std::string_view key) {
  std::size_t at = header.find(fmt::format("'{}'", key));
  if (at == std::string_view::npos) at = header.find(fmt::format("\"{}\"", key));
  if (at == std::string_view::npos) refuse_header();
  const std::string_view rest = after_spaces(header.substr(at + key.size() + 2));
  if (!rest.starts_with(':')) refuse_header();
  return after_spaces(rest.substr(1));
}

/// Removes the number from the front of the text.
std::size_t take_count(std::string_view& text) {
  std::size_t count = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
  if (error != std::errc()) refuse_header();
  text.remove_prefix(end - text.data());
  return count;
}

std::vector<std::size_t> read_shape(std::string_view text) {
  if (!text.starts_with('(')) refuse_header();
  std::vector<std::size_t> shape;
  for (text = after_spaces(text.substr(1)); !text.starts_with(')'); text = after_spaces(text)) {
    if (shape.size() == most_axes) refuse_header();
    shape.push_back(take_count(text));
    if (text.starts_with('L')) text.remove_prefix(1);  // as Python 2 wrote
    text = after_spaces(text);
    if (text.starts_with(',')) text.remove_prefix(1);
  }
  return shape;
}

double from_half(std::uint64_t bits) {
  const int exponent = static_cast<int>(bits >> 10 & 31);
  const auto fraction = static_cast<double>(bits & 1023);
  double size = exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(1024 + fraction, exponent - 25);
  if (exponent == 31) size = fraction == 0 ? HUGE_VAL : std::nan("");
  return bits >> 15 == 0 ? size : -size;
}

}  // namespace

NpyArray::NpyArray(std::string_view bytes) {
  if (!bytes.starts_with(magic)) refuse_array("this is not a .npy file");
  if (bytes.size() < 12) refuse_header();
  const int version = static_cast<unsigned char>(bytes[6]);
  if (version < 1 || version > 3)
    refuse_array(fmt::format("the .npy format {} is unknown; 1 to 3 are read", version));
  const std::size_t start = version == 1 ? 10 : 12;
  const std::size_t length = to_unsigned(bytes.substr(8, start - 8), false);
  if (length > bytes.size() - start) refuse_header();
  const std::string_view header = bytes.substr(start, length);
  read_type(value_of(header, "descr"));
  const std::string_view order = value_of(header, "fortran_order");
  is_fortran_ = order.starts_with("True");
  if (!is_fortran_ && !order.starts_with("False")) refuse_header();
  shape_ = read_shape(value_of(header, "shape"));

  data_ = bytes.substr(start + length);
  auto wanted = static_cast<double>(std::ranges::count(shape_, 0) > 0 ? 0 : item_size_);
  for (const std::size_t extent : shape_) wanted *= static_cast<double>(extent);
  if (wanted != static_cast<double>(data_.size())) {
    refuse_array(fmt::format("the .npy header promises {:.0f} bytes of values, but there are {}", wanted,
                             data_.size()));
  }
}

void NpyArray::read_type(std::string_view type) {
  if (type.starts_with('[')) refuse_array("the array has named fields; save a plain array of numbers");
  if (type.size() < 4 || std::string_view("<>|=").find(type[1]) == std::string_view::npos) refuse_header();
  is_big_endian_ = type[1] == '>' || (type[1] == '=' && is_big_endian_machine);
  kind_ = type[2];
  if (kind_ == 'c') refuse_array("the array is complex; save its real part");
  if (std::string_view("biufSU").find(kind_) == std::string_view::npos)
    refuse_array("the array does not hold plain numbers; convert it with astype(float)");
  type.remove_prefix(3);
  item_size_ = take_count(type);
  if (item_size_ > UINT32_MAX) refuse_header();
  if (kind_ == 'U') item_size_ *= 4;
  if (kind_ == 'U' || kind_ == 'S') return;
  if (!std::has_single_bit(item_size_) || item_size_ > 8 || (kind_ == 'f' && item_size_ == 1))
    refuse_array(fmt::format("the array has numbers of {} bytes; convert it with astype(float)", item_size_));
}

double NpyArray::number_at(std::size_t index) const {
  const std::uint64_t bits = to_unsigned(data_.substr(index * item_size_, item_size_), is_big_endian_);
  if (kind_ == 'i') {
    const std::size_t unused = 64 - 8 * item_size_;
    return static_cast<double>(static_cast<std::int64_t>(bits << unused) >> unused);
  }
  if (kind_ != 'f') return static_cast<double>(bits);
  if (item_size_ == 2) return from_half(bits);
  return item_size_ == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits))
                         : std::bit_cast<double>(bits);
}

std::size_t NpyArray::place_of(std::size_t index) const {
  if (!is_fortran_) return index;
  std::size_t place = 0;
  for (std::size_t axis = 0; axis < shape_.size(); index /= shape_[axis++]) {
    place = place * shape_[axis] + index % shape_[axis];
  }
  return place;
}

std::vector<double> NpyArray::numbers() const {
  if (kind_ == 'S' || kind_ == 'U') refuse_array("the array holds text, not numbers");
  std::vector<double> values(data_.size() / item_size_);
  for (std::size_t index = 0; index < values.size(); ++index) values[place_of(index)] = number_at(index);
  return values;
}

std::vector<std::string> NpyArray::texts() const {
  if ((kind_ != 'S' && kind_ != 'U') || item_size_ == 0) refuse_array("the array does not hold text");
  std::vector<std::string> values(data_.size() / item_size_);
  for (std::size_t index = 0; index < values.size(); ++index) {
    const std::string_view item = data_.substr(index * item_size_, item_size_);
    std::string& text = values[place_of(index)];
    text = kind_ == 'S' ? std::string(item) : from_wide(item, 4, is_big_endian_);
    text.erase(text.find_last_not_of('\0') + 1);
  }
  return values;
}

std::string npy_header(std::string_view type, const NpyShape& shape) {
  constexpr std::size_t alignment = 64;
  std::string text = fmt::format("{{'descr': '{}{}', 'fortran_order': False, 'shape': ({}{}), }}",
                                 is_big_endian_machine ? '>' : '<', type, fmt::join(shape, ", "),
                                 shape.size() == 1 ? "," : "");
  text.append(alignment - 1 - (10 + text.size()) % alignment, ' ').push_back('\n');
  return std::string(NpyArray::magic) +
         std::string{1, 0, static_cast<char>(text.size() & 0xff), static_cast<char>(text.size() >> 8)} + text;
}

std::string npy_texts(const std::vector<std::string>& texts, const NpyShape& shape) {
  std::vector<std::string> items;
  std::size_t size = sizeof(char32_t);
  for (const std::string& text : texts)
    size = std::max(size, items.emplace_back(to_utf32(text, is_big_endian_machine)).size());
  std::string bytes = npy_header(fmt::format("U{}", size / sizeof(char32_t)), shape);
  for (const std::string& item : items) bytes.append(item).append(size - item.size(), '\0');
  return bytes;
}

}  // namespace specvmm::io
