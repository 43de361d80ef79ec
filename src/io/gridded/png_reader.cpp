#include "io/gridded/png_reader.hpp"

#include <fmt/format.h>
#include <png.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <csetjmp>
#include <cstdio>
#include <new>

#include "io/text/encoding.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::io {
namespace {

constexpr double most_pixels = 1e8;
/// The most that deflate can compress.
constexpr double greatest_ratio = 1032;

/// Decodes to 16-bit grey or colour, with or without alpha. libpng reports a fault by a long jump, so no
/// frame that it can jump over holds an object with a destructor.
class Decoder {
 public:
  explicit Decoder(std::string_view bytes)
      : rest_(bytes),
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, on_error,
                                    [](png_structp, png_const_charp) {})),
        info_(png_create_info_struct(png_)) {}
  ~Decoder() { png_destroy_read_struct(&png_, &info_, nullptr); }
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;

  /// Returns false, with a fault(), if the bytes cannot be decoded.
  bool decode() {
    if (info_ == nullptr) throw std::bad_alloc();
    if (setjmp(png_jmpbuf(png_)) != 0) return false;
    png_set_read_fn(png_, this, on_read);
    png_set_keep_unknown_chunks(png_, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
    png_set_crc_action(png_, PNG_CRC_QUIET_USE, PNG_CRC_QUIET_USE);
#endif
    png_read_info(png_, info_);
    const auto rows = static_cast<double>(height());
    if (rows * static_cast<double>(width()) > most_pixels) png_error(png_, "it has over 100 million pixels");
    if (rows * static_cast<double>(row_bytes()) > greatest_ratio * static_cast<double>(rest_.size()))
      png_error(png_, "the file is cut short");
    png_set_expand_16(png_);
    const int passes = png_set_interlace_handling(png_);
    png_read_update_info(png_, info_);
    pixels_.resize(height() * row_bytes());
    for (int pass = 0; pass < passes; ++pass) {
      for (std::size_t row = 0; row < height(); ++row)
        png_read_row(png_, reinterpret_cast<png_bytep>(&pixels_[row * row_bytes()]), nullptr);
    }
    png_read_end(png_, nullptr);
    return true;
  }

  [[nodiscard]] const char* fault() const { return fault_.data(); }
  [[nodiscard]] std::size_t width() const { return png_get_image_width(png_, info_); }
  [[nodiscard]] std::size_t height() const { return png_get_image_height(png_, info_); }

  [[nodiscard]] double grey(std::size_t row, std::size_t column) const {
    const std::size_t channels = png_get_channels(png_, info_);
    const auto sample = [&](std::size_t channel) {
      const std::size_t at = 2 * ((row * width() + column) * channels + channel);
      return static_cast<double>(to_unsigned(std::string_view(pixels_).substr(at, 2), true));
    };
    const double luma =
        channels < 3 ? sample(0) : (299 * sample(0) + 587 * sample(1) + 114 * sample(2)) / 1000;
    return std::lerp(1.0, luma / 65535, channels % 2 == 0 ? sample(channels - 1) / 65535 : 1);
  }

 private:
  [[nodiscard]] std::size_t row_bytes() const { return png_get_rowbytes(png_, info_); }

  [[noreturn]] static void on_error(png_structp png, png_const_charp message) {
    auto& fault = static_cast<Decoder*>(png_get_error_ptr(png))->fault_;
    std::snprintf(fault.data(), fault.size(), "%s", message);
    png_longjmp(png, 1);
  }

  static void on_read(png_structp png, png_bytep target, std::size_t count) {
    std::string_view& rest = static_cast<Decoder*>(png_get_io_ptr(png))->rest_;
    if (count > rest.size()) png_error(png, "the file is cut short");
    std::copy_n(rest.begin(), count, target);
    rest.remove_prefix(count);
  }

  std::array<char, 200> fault_{};
  std::string_view rest_;
  png_structp png_;
  png_infop info_;
  std::string pixels_;
};

}  // namespace

GriddedData parse_png(std::string_view bytes, const std::string& source) {
  Decoder image(bytes);
  if (!image.decode())
    throw InvalidInput("", fmt::format("{}: the PNG image cannot be read: {}", source, image.fault()));
  const std::size_t width = image.width();
  const std::size_t height = image.height();
  std::vector<double> values(width * height);
  for (std::size_t row = 0; row < height; ++row) {
    for (std::size_t i = 0; i < width; ++i) values[i * height + height - 1 - row] = image.grey(row, i);
  }
  GriddedData data = make_data(source, {width, height}, std::move(values));
  data.is_image = true;
  return data;
}

}  // namespace specvmm::io
