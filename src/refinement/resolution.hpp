/// Which degrees and axis maps to use.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "data/features.hpp"
#include "geometry/region.hpp"
#include "spectral/grid.hpp"

namespace specvmm::refinement {

using spectral::Resolution;

inline constexpr int lowest_degree = 4;

/// Throws InvalidInput unless Settings::degree is empty, or is well formed and fits in memory.
void check_degree(const std::vector<int>& degree, int dimension);

/// The next degree that suits the kernels.
int round_up(double degree);
double node_count(const Resolution& resolution);
/// The geometric mean of the nodes along each axis.
double mean_degree(const Resolution& resolution);
/// With one degree for all axes, or one for each.
Resolution with_degrees(Resolution resolution, const std::vector<int>& degree);

/// Where continuation starts: a low degree that suits the region, and is at least `least`.
Resolution coarsest(const geometry::Region& region, Basis basis, std::array<int, 3> least);
/// The map that packs nodes around the peak of a tail, if that stands alone inside the axis. Otherwise the
/// axis's own.
spectral::AxisMap focused(const spectral::AxisSpec& axis, const spectral::Tail& tail);
/// For a split axis: its next self with another break where the tail peaks, if none is near. Each interval
/// keeps its degree.
spectral::AxisSpec split_at_peak(spectral::AxisSpec next, const spectral::Axis& now,
                                 const spectral::Tail& tail);

/// With every end graded that can be.
Resolution fully_graded(Resolution resolution);

/// The map for the next degree: where a tail crowds the ends of its axis, so will the nodes. That end is
/// graded if it may be, and otherwise the sine map is steepened.
spectral::AxisMap next_map(const spectral::AxisSpec& axis, const spectral::Tail& tail, bool may_grade);
/// At least this resolution, and enough to begin to see a feature; none if that is beyond the limit.
std::optional<Resolution> seeing(Resolution resolution, const data::Unseen& unseen);

/// The next resolution for a field with these tails, or none at the limit of degree or memory. Without tails
/// all axes grow alike.
std::optional<Resolution> finer(Resolution resolution, std::vector<spectral::Tail> tails = {},
                                bool may_grade = false);

}  // namespace specvmm::refinement
