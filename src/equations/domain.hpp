#pragma once

#include <memory>
#include <mutex>
#include "formula/scope.hpp"
#include "geometry/outline.hpp"
#include "geometry/region.hpp"

/// Reads Problem::domain and Problem::shape.
namespace specvmm::equations {

enum class ShapeKind { box, disc, ellipse, annulus, polar, curve, ball, ellipsoid };

/// A domain's text, taken apart.
struct DomainText {
  ShapeKind kind = ShapeKind::box;
  std::vector<std::string> arguments{};
  /// The box's, or a cylinder's one.
  std::vector<Interval> intervals{};

  [[nodiscard]] bool is_solid() const { return kind >= ShapeKind::ball; }
  [[nodiscard]] int dimension() const {
    return static_cast<int>(intervals.size()) + (kind == ShapeKind::box ? 0 : is_solid() ? 3 : 2);
  }
  /// For each end of each axis in turn: "xmin", "outer" and so on, or nothing if it is no side.
  [[nodiscard]] std::vector<std::string> side_names() const;
};

/// Whether a domain's text begins with a shape, not with an interval.
bool is_shape(std::string_view text);

/// Throws InvalidInput.
DomainText split_domain(const Problem& problem);

/// A region as a function of the parameters. Thread-safe.
class Domain {
 public:
  /// Throws InvalidInput.
  Domain(const DomainText& text, formula::Scope& scope);

  /// Throws InvalidInput if it is empty, not finite or cannot be mapped.
  [[nodiscard]] std::shared_ptr<const geometry::Region> region(const formula::Parameters& parameters) const;
  [[nodiscard]] bool uses(std::string_view parameter) const;

 private:
  [[nodiscard]] std::shared_ptr<const geometry::Region> curved(const formula::Parameters& parameters,
                                                               std::optional<Bounds> height) const;
  [[nodiscard]] geometry::Curve curve(const formula::Parameters& parameters) const;

  ShapeKind kind_;
  /// Numbers, or formulas with x in place of theta.
  std::vector<formula::Formula> arguments_;
  /// The lower and the upper bound of each interval in turn.
  std::vector<formula::Formula> bounds_;

  mutable std::mutex mutex_;
  /// The last curved region, with the values of the parameters that it uses.
  mutable std::pair<std::vector<double>, std::shared_ptr<const geometry::Region>> last_;
  /// That of the first.
  mutable std::optional<geometry::Recipe> recipe_;
};

}  // namespace specvmm::equations
