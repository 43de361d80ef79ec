/// --data NAME=FILE.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "cli/values.hpp"
#include "io/data.hpp"

namespace specvmm::cli {

/// As io::read_data, unless the path stands for one of the host's arrays.
io::GriddedData load_data(const std::string& path, const std::string& option, const std::string& column);

/// Reads each file, and adds it to the functions of a problem that has its box and parameters. `varied` are
/// the names that a scan varies. Throws InvalidInput or FileError.
void add_data(Problem& problem, const Values& values, std::vector<std::string> varied);

/// Of the numbers behind a function that add_data() made, whatever the file's name and format. For any other
/// function, of its values at points spread over the box.
std::uint64_t data_checksum(const Function& function, const std::vector<Bounds>& box);

}  // namespace specvmm::cli
