#pragma once

#include <string>

#include "io/gridded/data.hpp"

namespace specvmm::io {

/// Text that holds rows of x,y[,z],value or a bare matrix: see parse_data.
GriddedData parse_data_table(std::string bytes, const std::string& source, const std::string& column,
                             bool is_line);

}  // namespace specvmm::io
