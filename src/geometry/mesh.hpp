#pragma once

#include <memory>

#include "geometry/region.hpp"

namespace specvmm::geometry {

/// A reference grid, placed in a region.
class Mesh : public spectral::Grid {
 public:
  Mesh(const spectral::Resolution& resolution, std::shared_ptr<const Region> region)
      : Grid(resolution), region_(std::move(region)) {
    for (int a = 0; a < dimension(); ++a) metric_[a] = 2 / region_->length(a);
  }

  [[nodiscard]] const Region& region() const { return *region_; }
  /// Another grid in the same region.
  [[nodiscard]] Mesh with(const spectral::Resolution& resolution) const { return {resolution, region_}; }
  /// ds/dx, which takes an axis's reference derivatives to physical ones: exactly in a box.
  [[nodiscard]] double metric(int a) const { return metric_[a]; }

 private:
  std::shared_ptr<const Region> region_;
  std::array<double, 3> metric_{};
};

}  // namespace specvmm::geometry
