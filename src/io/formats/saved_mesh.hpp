/// The arrays that describe a saved solution's axes and region.
#pragma once

#include <cstdint>

#include "geometry/mesh.hpp"
#include "io/formats/saved_arrays.hpp"

namespace specvmm::io {

/// The oldest format that has this grid's axes.
std::int64_t version_for(const spectral::Grid& grid);

void write_box(ArrayWriter& out, const std::string& name, const std::vector<Bounds>& box);
void write_axes(ArrayWriter& out, const geometry::Mesh& grid, std::int64_t version);

/// These throw InvalidInput for a damaged file. `values` names the array whose shape gives the degrees.
std::vector<Bounds> read_box(const ArrayReader& in, const std::string& name, std::size_t dimension);
geometry::Mesh read_grid(const ArrayReader& in, const std::string& values);

}  // namespace specvmm::io
