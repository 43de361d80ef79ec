/// --data NAME=FILE.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "app/request.hpp"
#include "geometry/region.hpp"
#include "io/gridded/data.hpp"

namespace specvmm::app {

/// Gridded values as they were given, or from that column of the file.
io::GriddedData load_data(const Value& value, const std::string& column, bool is_line = false,
                          const geometry::Region* region = nullptr);

/// Adds the data to the functions of a problem that has its box and parameters. `varied` are
/// the names that a scan varies. Throws InvalidInput or FileError.
void add_data(Problem& problem, const Request& request, std::vector<std::string> varied);

/// Of the numbers behind a function that add_data() made, whatever the file's name and format. For any other
/// function, of its values at points spread over the box.
std::uint64_t data_checksum(const Function& function, const geometry::Region& region);

}  // namespace specvmm::app
