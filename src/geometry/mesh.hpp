#pragma once

#include <memory>
#include "base/shared_state.hpp"
#include "geometry/patch.hpp"
#include "geometry/region.hpp"
#include "spectral/harmonics.hpp"

namespace specvmm::geometry {

/// A reference grid, placed in a region. Cheap to copy.
class Mesh : public spectral::Grid {
 public:
  /// `frame` is for the active nodes of a curved region.
  Mesh(const spectral::Resolution& resolution, std::shared_ptr<const Region> region,
       Frame frame = Frame::cartesian);

  [[nodiscard]] const Region& region() const { return *region_; }
  [[nodiscard]] const std::shared_ptr<const Region>& shared_region() const { return region_; }
  /// Another grid in the same region.
  [[nodiscard]] Mesh with(const spectral::Resolution& resolution) const { return {resolution, region_}; }
  /// ds/dx, which takes an axis's reference derivatives to physical ones: exactly in a box, and else
  /// typically.
  [[nodiscard]] double metric(int a) const { return metric_[a]; }
  /// Over the region, of the function with these values at all nodes.
  [[nodiscard]] double volume_integral(const Vector& values) const;
  [[nodiscard]] double mean(const Vector& values) const;

  [[nodiscard]] bool is_curved() const { return patches_ != nullptr; }
  /// If it is: the chain rule at all nodes, at the active ones, and at those of a side_slice().
  [[nodiscard]] const Patch& full_patch() const;
  [[nodiscard]] const Patch& active_patch() const;
  [[nodiscard]] const Patch& side_patch(int a, int end) const;
  [[nodiscard]] const spectral::Harmonics& harmonics() const {
    return patches_->harmonics.get([this] { return spectral::Harmonics(*this); });
  }

 private:
  struct Patches {
    Lazy<Patch> full, active;
    std::array<Lazy<Patch>, 6> sides;
    /// Of all nodes, in an integral.
    Lazy<Vector> weights;
    Lazy<spectral::Harmonics> harmonics;
  };

  std::shared_ptr<const Region> region_;
  Frame frame_;
  std::array<double, 3> metric_{};
  std::shared_ptr<const Patches> patches_;
};

}  // namespace specvmm::geometry
