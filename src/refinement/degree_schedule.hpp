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

/// Which axis maps may be chosen. Each kind includes those before it.
enum class Maps { frozen, sine, focused, graded };

/// Chooses the resolutions that an answer is refined through, and says when more would be of no use.
class DegreeSchedule {
 public:
  /// It passes through the `fixed` degrees, one or one for each axis, unless that is empty.
  explicit DegreeSchedule(std::vector<int> fixed, Maps maps = Maps::sine)
      : fixed_(std::move(fixed)), maps_(maps) {}

  /// Records the solution at a new resolution, and returns its distance to the one before.
  double add(geometry::Field field);
  [[nodiscard]] const geometry::Field& field() const { return *field_; }
  [[nodiscard]] double tail() const { return spectral::largest(tails_); }
  /// Whether the newest solution has the fixed degrees.
  [[nodiscard]] bool is_at_fixed_degree() const;

  /// The larger share of each of the last two changes that reached so deep inside.
  [[nodiscard]] geometry::DepthProfile shares() const;
  /// Whether this has another focus than the newest solution.
  [[nodiscard]] bool refocuses(const Resolution& resolution) const;
  /// Towards the error `goal`.
  Decision next(const ErrorEstimator& estimator, double goal);
  /// After a failure at `failed`: the same degrees with the last maps that worked, which then stay as they
  /// are.
  std::optional<Resolution> retreat(const Resolution& failed);

 private:
  [[nodiscard]] Resolution towards_fixed() const;
  [[nodiscard]] bool may_grade() const { return maps_ == Maps::graded && is_singular_; }

  std::vector<int> fixed_;
  Maps maps_;
  std::array<geometry::DepthProfile, 2> changes_{};
  /// Whether the tail last fell as slowly as a singularity makes it.
  bool is_singular_ = false;
  bool has_graded_ = false;
  std::optional<geometry::Field> field_;
  std::vector<spectral::Tail> tails_;
};

}  // namespace specvmm::refinement
