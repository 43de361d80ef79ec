#pragma once

#include <string>

#include "solvers/job.hpp"
#include "specvmm/transport.hpp"
#include "studies/transport/density_look.hpp"
#include "studies/weak_transport/histogram.hpp"

namespace specvmm::studies {

/// Whether the density is blurred by default.
bool needs_blur(const Density& density, const DensityLook& look);

/// A transport's density, checked, floored and blurred, as a positive function on the cube [−1, 1]ᵈ with a
/// mean near 1.
class Mass {
 public:
  /// Only noisy data is changed by default, with a warning. If both of a transport's densities need a blur,
  /// the map squeezes one's edges, and so the defaults are stronger. Throws InvalidInput.
  Mass(const Density& density, DensityLook look, std::shared_ptr<const geometry::Region> region,
       std::bitset<3> periodic, const std::string& name, bool are_both_sharp, solvers::Job& job);

  [[nodiscard]] const std::shared_ptr<const geometry::Region>& region() const { return region_; }
  const std::vector<Bounds>& box() const { return region_->bounds(); }
  [[nodiscard]] std::bitset<3> periodic() const { return periodic_; }
  double floor() const { return floor_; }
  [[nodiscard]] double smooth() const { return smooth_; }
  [[nodiscard]] bool is_uniform() const { return is_uniform_; }
  /// Of the density as it is posed, after any blur and floor.
  bool vanishes() const;
  bool has_jumps() const { return keeps_jumps_; }
  double greatest() const { return greatest_; }
  PosedDensity posed() const;
  /// Whether it has kinks, jumps or narrow features.
  [[nodiscard]] bool is_rough() const { return is_rough_; }
  /// A degree at which the nodes miss none of its features.
  [[nodiscard]] int least_degree(int axis) const { return least_degree_[axis]; }
  /// Greater for a density that needs a higher degree, and for one that vanishes.
  [[nodiscard]] double difficulty() const;

  /// How far the features that both a grid and the survey miss can move a point, as a share of the side.
  [[nodiscard]] data::Unseen unseen(spectral::Resolution resolution) const;
  /// For a grid of this degree. Jumps that are kept are blurred over the spacing of its nodes.
  [[nodiscard]] Function at_degree(int degree) const;

 private:
  [[nodiscard]] int dimension() const { return region_->dimension(); }

  std::shared_ptr<const geometry::Region> region_;
  std::bitset<3> periodic_;
  Function function_;
  /// With their values as function_ has them.
  std::vector<data::Feature> narrow_;
  double floor_ = 0;
  double smooth_ = 0;
  /// Of function_.
  double least_ = 0;
  double greatest_ = 0;
  bool is_uniform_ = false;
  bool is_rough_ = false;
  bool keeps_jumps_ = false;
  std::array<int, 3> least_degree_{};
};

}  // namespace specvmm::studies
