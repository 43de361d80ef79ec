#pragma once

#include <optional>
#include <string>
#include <vector>

#include "geometry/field.hpp"
#include "refinement/error_estimator.hpp"
#include "refinement/resolution.hpp"

namespace specvmm::refinement {

/// What to do after a level. With neither a resolution nor an obstacle, the goal is met.
struct Decision {
  std::optional<Resolution> next{};
  /// Why there is no next one, for people.
  std::string obstacle{};
};

/// Chooses the resolutions that an answer is refined through, and says when more would be of no use.
class DegreeSchedule {
 public:
  /// It passes through the `fixed` degrees, one or one for each axis, unless that is empty.
  explicit DegreeSchedule(std::vector<int> fixed) : fixed_(std::move(fixed)) {}

  /// Records the solution at a new resolution, and returns its distance to the one before.
  double add(geometry::Field field);
  [[nodiscard]] const geometry::Field& field() const { return *field_; }
  [[nodiscard]] double tail() const { return spectral::largest(tails_); }
  /// Whether the newest solution has the fixed degrees.
  [[nodiscard]] bool is_at_fixed_degree() const;

  /// Towards the error `goal`.
  Decision next(const ErrorEstimator& estimator, double goal);
  /// After a failure at `failed`: the same degrees with the last maps that worked, which then stay as they
  /// are.
  std::optional<Resolution> retreat(Resolution failed);

 private:
  [[nodiscard]] Resolution towards_fixed() const;

  std::vector<int> fixed_;
  std::optional<geometry::Field> field_;
  std::vector<spectral::Tail> tails_;
  bool are_maps_frozen_ = false;
};

}  // namespace specvmm::refinement
