#pragma once

#include "geometry/field.hpp"

namespace specvmm::geometry {

/// A derivative of the field at points of its box that form no grid: point i is (points[0][i], points[1][i],
/// …). Each costs about as many operations as the field has nodes.
void sample_scattered(const Field& field, const std::vector<ConstSpan>& points, std::array<int, 3> derivative,
                      Span values);

}  // namespace specvmm::geometry
