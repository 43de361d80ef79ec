#pragma once

#include <string>
#include <string_view>

#include "io/gridded/data.hpp"

namespace specvmm::io {

inline constexpr std::string_view png_magic = "\x89PNG";

/// The image's greys as they are stored, without gamma correction. Colour becomes luma, 0.299 R + 0.587 G +
/// 0.114 B, and what is transparent lies over white. Throws InvalidInput without an option.
GriddedData parse_png(std::string_view bytes, const std::string& source);

}  // namespace specvmm::io
