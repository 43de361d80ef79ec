#pragma once

#include <algorithm>
#include <cmath>

#include "spectral/grid.hpp"

namespace specvmm::spectral {

/// The largest value of a function near the best point of a first grid, by grids that close in on it
/// until its values on one differ negligibly.
template <class Sample>
double zoom_to_maximum(const Sample& sample, Coordinates points, const Vector& first, int rounds,
                       double negligible = 0) {
  Vector values = first;
  double best = -INFINITY;
  for (int round = 0;; ++round) {
    const auto peak = std::ranges::max_element(values);
    best = std::max(best, *peak);
    const double spread = *peak - std::ranges::min(values);
    if (round == rounds || (round > 0 && spread <= negligible)) return best;
    std::size_t index = peak - values.begin();
    for (std::size_t a = points.size(); a-- > 0;) {
      const std::vector<double>& line = points[a];
      const std::size_t i = index % line.size();
      index /= line.size();
      const Bounds around{line[i > 0 ? i - 1 : i], line[std::min(i + 1, line.size() - 1)]};
      if (line.size() > 1) points[a] = evenly_spaced(around, 9);
    }
    values = sample(points);
  }
}

}  // namespace specvmm::spectral
