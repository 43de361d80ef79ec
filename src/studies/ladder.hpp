#pragma once

#include <optional>
#include <string>

#include "spectral/field.hpp"
#include "studies/convergence.hpp"
#include "studies/resolution.hpp"
#include "studies/study.hpp"

namespace specvmm::studies {

/// Chooses the resolutions that an answer is refined through, and says when to stop.
class Ladder {
 public:
  /// With `obey_degree` it ends at Settings::degree, if that is given.
  Ladder(Job& job, int dimension, bool obey_degree);
  Ladder(Study& study, bool obey_degree) : Ladder(study, study.model().dimension(), obey_degree) {}

  /// Records the solution at a new resolution, and returns its distance to the one before.
  double add(spectral::Field field);
  [[nodiscard]] const spectral::Field& field() const { return *field_; }
  /// Of the newest solution.
  [[nodiscard]] Convergence::Level level(double difference, double noise) const;
  /// Whether it is on its way to a degree that the settings fix.
  [[nodiscard]] bool has_fixed_degree() const { return fixed_.has_value(); }
  /// Whether the newest solution has the degree that the settings fix.
  [[nodiscard]] bool is_at_fixed_degree() const;

  /// The next resolution towards the error `goal`, or none if it is not worth trying.
  std::optional<Resolution> next(const Convergence& convergence, double goal);
  /// After a failure at `failed`: the same degrees with the last maps that worked, which then stay as they
  /// are.
  std::optional<Resolution> retreat(Resolution failed);
  /// Why there was no next one.
  [[nodiscard]] const std::string& obstacle() const { return obstacle_; }

 private:
  std::optional<Resolution> stop(std::string why);

  Job& job_;
  std::optional<Resolution> fixed_;
  std::optional<spectral::Field> field_;
  std::vector<spectral::Tail> tails_;
  bool are_maps_frozen_ = false;
  double started_ = 0;
  double seconds_taken_ = 0;
  std::string obstacle_;
};

}  // namespace specvmm::studies
