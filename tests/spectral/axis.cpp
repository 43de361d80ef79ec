#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

#include "spectral/field.hpp"

namespace specvmm::spectral {
namespace {

const Resolution specs{{Basis::legendre, 32, {}},
                       {Basis::chebyshev, 33, {}},
                       {Basis::legendre, 35, {1.0}},
                       {Basis::chebyshev, 36, {1.0}}};

/// exp(x + 2y) at the nodes, plus 1000.
Field exponential(const Grid& grid) {
  Vector values;
  for (const double x : grid.nodes(0)) {
    for (const double y : grid.nodes(1)) values.push_back(std::exp(x + 2 * y));
  }
  return {grid, values, 1000};
}

/// The lowest eigenvalues are the squares or fourth powers of the given wave numbers.
void check_lowest(std::vector<double> eigenvalues, int power, const std::vector<double>& wave_numbers) {
  std::ranges::sort(eigenvalues);
  for (std::size_t k = 0; k < wave_numbers.size(); ++k) {
    CHECK(eigenvalues[k] == doctest::Approx(std::pow(wave_numbers[k], power)).epsilon(1e-6));
  }
}

TEST_CASE("An axis's modes have the eigenvalues of the continuous problems") {
  constexpr double pi = std::numbers::pi;
  for (const AxisSpec& spec : specs) {
    CAPTURE(spec.degree);
    const Axis axis(spec);
    check_lowest(axis.dirichlet_modes().second, 2, {pi / 2, pi, 1.5 * pi});
    check_lowest(axis.neumann().modes.second, 2, {0, pi / 2, pi});
    // The clamped beam: cos 2k cosh 2k = 1.
    check_lowest(axis.clamped().modes.fourth, 4, {2.365020372431, 3.926602312048});
    for (const Modes* modes : {&axis.dirichlet_modes(), &axis.neumann().modes, &axis.clamped().modes}) {
      Matrix defect = product(modes->inverse, modes->vectors);
      for (int i = 0; i < defect.rows; ++i) defect(i, i) -= 1;
      CHECK(max_abs(defect.entries) < 1e-9);
    }
  }
}

TEST_CASE("Interior weights average over the axis") {
  for (const AxisSpec& spec : specs) {
    const Axis axis(spec);
    const std::vector<double> weights = axis.interior_weights();
    double mean = 0;
    for (std::size_t i = 0; i < weights.size(); ++i) mean += weights[i] * std::exp(axis.positions()[i + 1]);
    CHECK(mean == doctest::Approx(std::sinh(1)).epsilon(1e-12));
  }
}

TEST_CASE("A field is differentiated anywhere, and moves between grids") {
  const std::vector<Bounds> box{{-2, 1}, {0, 0.5}};
  const Field field = exponential(Grid({specs[0], specs[3]}, box));
  for (const auto order : {std::array{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 2, 0}}) {
    const Vector values = field.sample({{-2, 0.3}, {0.1}}, order);
    const double offset = order == std::array{0, 0, 0} ? 1000 : 0;
    CHECK(std::abs(values[0] - offset - std::pow(2, order[1]) * std::exp(-1.8)) < 1e-9);
    CHECK(std::abs(values[1] - offset - std::pow(2, order[1]) * std::exp(0.5)) < 1e-9);
  }
  CHECK(field.range() == doctest::Approx(std::exp(2) - std::exp(-2)));
  const Grid other({specs[2], specs[1]}, box);
  CHECK(max_abs(difference(field.on(other), exponential(other))) < 1e-12);
}

}  // namespace
}  // namespace specvmm::spectral
