#pragma once

#include <optional>
#include <vector>

#include "specvmm/limit.hpp"
#include "studies/limit/descent.hpp"

namespace specvmm::studies {

/// Builds LimitResult::history.
class ConvergenceTable {
 public:
  explicit ConvergenceTable(const equations::Model& model) : model_(model) {}

  /// The descent's present ε, before extrapolation.
  void add(const Descent& descent);
  /// The answer at ε = 0, which goes last.
  void add_zero(const Candidate& candidate);
  std::vector<LimitRow> take();

 private:
  [[nodiscard]] Norms error_norms(const geometry::Field& field, formula::Parameters parameters) const;

  const equations::Model& model_;
  std::vector<LimitRow> rows_;
  std::optional<LimitRow> zero_;
};

}  // namespace specvmm::studies
