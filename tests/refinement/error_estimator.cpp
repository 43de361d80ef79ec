#include "refinement/error_estimator.hpp"

#include <doctest/doctest.h>

namespace specvmm::refinement {
namespace {

ErrorEstimator::Level at(double degree, double difference, double tail, double range, double noise = 0) {
  return {.difference = difference, .range = range, .noise = noise, .tail = tail, .degree = degree};
}

double estimate_of(bool is_rough, const std::vector<ErrorEstimator::Level>& levels) {
  ErrorEstimator estimator(is_rough);
  for (const ErrorEstimator::Level& level : levels) estimator.add(level);
  return estimator.estimate();
}

TEST_CASE("Clean geometric decay is judged by the newest tail, unless the data is rough") {
  std::vector<ErrorEstimator::Level> levels{at(14, 0, 1e-3, 1), at(20, 1e-4, 1e-7, 1),
                                            at(28, 1e-8, 1e-12, 1)};
  CHECK(estimate_of(false, levels) < 1e-10);
  CHECK(estimate_of(false, levels) > 28e-12);
  CHECK(estimate_of(true, levels) > 1e-8);
  levels.back().difference = 1e-6;
  CHECK(estimate_of(false, levels) > 1e-6);
}

TEST_CASE("The estimate covers an error that falls like a power of the degree") {
  for (const double order : {0.5, 1.0, 2.0, 4.0, 8.0}) {
    ErrorEstimator estimator(false);
    for (int level = 0; level < 10; ++level) {
      const double degree = 14 * std::pow(1.35, level);
      const double error = std::pow(degree / 14, -order);
      estimator.add(at(degree, std::pow(1.35, order) * error - error, error / 4, 1));
      INFO("order ", order, ", level ", level);
      if (estimator.is_established()) CHECK(estimator.estimate() >= error);
    }
    // The last difference shows the error of the level before.
    CHECK(estimator.estimate() < 12 * std::pow(1.35, -8 * order));
  }
}

TEST_CASE("One level with a wide bound on its noise does not spoil the estimate") {
  const double estimate = estimate_of(
      false, {at(14, 0, 1e-3, 1), at(20, 1e-3, 1e-4, 1), at(28, 1e-4, 1e-5, 1), at(40, 1e-5, 1e-6, 1, 0.1)});
  CHECK(estimate > 7e-5);
  CHECK(estimate < 2e-4);
}

}  // namespace
}  // namespace specvmm::refinement
