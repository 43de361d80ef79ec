#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

#include "spectral/grid.hpp"

namespace specvmm::spectral {
namespace {

const Resolution specs{{Basis::legendre, 32, {}},
                       {Basis::chebyshev, 33, {}},
                       {Basis::legendre, 35, {1.0}},
                       {Basis::chebyshev, 36, {1.0}}};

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
    check_lowest(axis.space().modes().second, 2, {pi / 2, pi, 1.5 * pi});
    check_lowest(axis.space(neumann).modes().second, 2, {0, pi / 2, pi});
    check_lowest(axis.space({End::slope, End::value}).modes().second, 2, {pi / 4, 0.75 * pi});
    // The clamped beam: cos 2k cosh 2k = 1.
    check_lowest(axis.space().bending_modes(true).fourth, 4, {2.365020372431, 3.926602312048});
    for (const Modes* modes :
         {&axis.space().modes(), &axis.space(neumann).modes(), &axis.space().bending_modes(true)}) {
      Matrix defect = product(modes->inverse, modes->vectors);
      for (int i = 0; i < defect.rows; ++i) defect(i, i) -= 1;
      CHECK(max_abs(defect.entries) < 1e-9);
    }
  }
}

TEST_CASE("A periodic axis differentiates and diagonalises waves, by matrices and by FFTW alike") {
  constexpr double pi = std::numbers::pi;
  for (const int n : {15, 16, 320}) {
    const Axis axis({Basis::legendre, n, {}, periodic});
    const Shape shape{{3, n, 11}};
    const auto wave = [&](double phase) {
      Vector values(shape.size());
      for_each_node(shape, [&](std::size_t i, std::array<int, 3> at) {
        values[i] = std::sin(3 * pi * axis.positions()[at[1]] + at[0] + at[2] + phase);
      });
      return values;
    };
    const Vector u = wave(0);
    Vector gap = wave(pi / 2);
    axis.space().derivatives().first.add(shape, 1, u.data(), gap.data(), -1 / (3 * pi));
    CHECK(max_abs(gap) < 1e-11);
    const Modes& modes = axis.space().modes();
    Vector waves(u.size());
    modes.to_modes.apply(shape, 1, u.data(), waves.data());
    for_each_node(shape, [&](std::size_t i, std::array<int, 3> at) { waves[i] *= modes.second[at[1]]; });
    modes.from_modes.apply(shape, 1, waves.data(), gap.data());
    CHECK(max_abs(gap) == doctest::Approx(9 * pi * pi).epsilon(0.01));
    axis.space().derivatives().second.add(shape, 1, u.data(), gap.data());
    CHECK(max_abs(gap) < 1e-8);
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

TEST_CASE("Each pair of end conditions has its own derivatives, extension and source") {
  for (const AxisSpec& spec : specs) {
    const Axis axis(spec);
    const Shape inner{{spec.degree - 1, 1, 1}};
    for (const Ends ends : {dirichlet, neumann, Ends{End::value, End::slope}, Ends{End::slope, End::value}}) {
      const AxisSpace& space = axis.space(ends);
      // u = exp(s) is its own second derivative.
      Vector u;
      for (int j = 1; j < spec.degree; ++j) u.push_back(std::exp(axis.positions()[j]));
      const std::array given{ends[0] == End::value ? std::exp(-1) : -std::exp(-1), std::exp(1)};
      Vector second(u.size());
      space.derivatives().second.apply(inner, 0, u.data(), second.data());
      space.source().add({{2, 1, 1}}, 0, given.data(), second.data());
      combine(1, second, -1, u, second);
      CHECK(max_abs(second) < 1e-7);

      Vector all(u.size() + 2);
      Vector slope(all.size());
      space.extension().apply(inner, 0, u.data(), all.data());
      axis.full().first.apply({{spec.degree + 1, 1, 1}}, 0, all.data(), slope.data());
      CHECK(std::abs((ends[0] == End::value ? all : slope).front()) < 1e-10);
      CHECK(std::abs((ends[1] == End::value ? all : slope).back()) < 1e-10);
    }
  }
}

}  // namespace
}  // namespace specvmm::spectral
