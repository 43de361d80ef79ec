#include "refinement/extrapolation.hpp"

#include <doctest/doctest.h>

#include <functional>

namespace specvmm::refinement {
namespace {

/// The terms of a sequence whose limit is 0.
using Sequence = std::function<double(int)>;

/// From the terms up to `last`, with as many changes as a descent keeps.
Extrapolation extrapolated(const Sequence& term, int last, double noise = 0) {
  std::vector<Vector> changes;
  for (int k = std::max(1, last - 3); k <= last; ++k) changes.push_back({term(k) - term(k - 1)});
  return extrapolate(changes, {1}, noise);
}

double true_error(const Sequence& term, int last) {
  return std::abs(term(last) + extrapolated(term, last).factor * (term(last) - term(last - 1)));
}

TEST_CASE("A geometric sequence is extrapolated to its limit") {
  for (const double ratio : {0.1, 0.3, 0.6}) {
    const Sequence term = [ratio](int k) { return std::pow(ratio, k); };
    CHECK(extrapolated(term, 4).ratio == doctest::Approx(ratio));
    CHECK(true_error(term, 4) < 1e-15);
    CHECK(extrapolated(term, 4, 1e-15).error < 1e-14);
  }
}

TEST_CASE("The extrapolation's error covers a second power, a logarithm and an alternating sign") {
  const std::vector<Sequence> sequences{
      [](int k) { return std::pow(0.3, k) + std::pow(0.1, k); },
      [](int k) { return std::pow(0.3, k) - 2 * std::pow(0.1, k); },
      [](int k) { return 0.1 * std::pow(0.46, k) + std::pow(0.2, k); },
      [](int k) { return (k + 1) * std::pow(0.1, k); },
      [](int k) { return (k + 1) * std::pow(0.3, k); },
      [](int k) { return std::pow(-0.3, k); },
  };
  for (std::size_t n = 0; n < sequences.size(); ++n) {
    for (int last = 3; last < 9; ++last) {
      INFO("sequence ", n, ", term ", last);
      CHECK(true_error(sequences[n], last) <= extrapolated(sequences[n], last).error);
    }
    CHECK(extrapolated(sequences[n], 8).error < 4 * std::abs(sequences[n](7)));
  }
}

TEST_CASE("A sequence that is too short, or does not settle, has no error bound") {
  CHECK(std::isinf(extrapolated([](int k) { return std::pow(0.1, k); }, 2).error));
  CHECK(std::isinf(extrapolated([](int k) { return k; }, 5).error));
  CHECK(std::isinf(extrapolated([](int k) { return std::pow(2, k); }, 5).error));
}

TEST_CASE("Changes below the noise are not extrapolated") {
  const Extrapolation found = extrapolated([](int k) { return 1e-12 * std::sin(k); }, 4, 1e-10);
  CHECK(found.factor == 0);
  CHECK(found.error == 2e-10);
}

TEST_CASE("The weights choose the ratio, and the error covers points that have another") {
  std::vector<Vector> changes;
  for (int k = 0; k < 4; ++k) changes.push_back({-0.9 * std::pow(0.1, k), -0.5 * std::pow(0.5, k)});
  const Extrapolation found = extrapolate(changes, {1, 0}, 0);
  CHECK(found.ratio == doctest::Approx(0.1));
  CHECK(found.error >= std::abs(std::pow(0.5, 4) + found.factor * changes.back()[1]));
}

}  // namespace
}  // namespace specvmm::refinement
