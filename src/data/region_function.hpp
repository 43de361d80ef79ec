#pragma once

#include <atomic>
#include "base/deadline.hpp"
#include "formula/formula.hpp"
#include "geometry/region.hpp"

namespace specvmm::data {

using spectral::Coordinates;
using spectral::Point;

/// A formula at fixed parameters, as a function of the positions in a region. Where it is NaN but has a limit
/// from inside, as r² log r has at the origin, it takes the limit. It refers to its arguments, which must
/// outlive it. All work on data goes through here, so this is where that work meets the deadline.
class RegionFunction {
 public:
  RegionFunction(const formula::Formula& formula, const formula::Parameters& parameters,
                 const geometry::Region& region)
      : formula_(formula), parameters_(parameters), region_(region) {}

  void evaluate(std::size_t count, const formula::Points& positions, double* values) const;
  [[nodiscard]] double operator()(const Point& position) const;
  /// On a tensor grid, the last axis fastest.
  [[nodiscard]] Vector sample(const Coordinates& positions) const;

 private:
  [[nodiscard]] double limit(const Point& position) const;

  const formula::Formula& formula_;
  const formula::Parameters& parameters_;
  const geometry::Region& region_;
  Deadline deadline_ = Deadline::current();
  mutable std::atomic<unsigned> calls_ = 0;
};

}  // namespace specvmm::data
