#include "spectral/kernels/axis_operator.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <stdexcept>

#include "base/parallel.hpp"
#include "spectral/reference_contraction.hpp"

namespace specvmm::spectral {
namespace {

constexpr std::array symmetries{Symmetry::none, Symmetry::even, Symmetry::odd, Symmetry::to_modes,
                                Symmetry::from_modes};

Vector random_vector(std::size_t size) {
  static std::minstd_rand engine(1);
  Vector x(size);
  for (double& entry : x) entry = static_cast<double>(engine()) / (1 << 30) - 1;
  return x;
}

/// A random matrix plus its reflection.
Vector random_matrix(int m, int n, Symmetry symmetry) {
  const Vector a = random_vector(static_cast<std::size_t>(m) * n);
  const auto parity = [](int mode, int count) { return mode < (count + 1) / 2 ? 1 : -1; };
  Vector sum = a;
  for (int i = 0; i < m; ++i) {
    for (int j = 0; j < n; ++j) {
      double& entry = sum[i * n + j];
      if (symmetry == Symmetry::even) entry += a[(m - 1 - i) * n + n - 1 - j];
      if (symmetry == Symmetry::odd) entry -= a[(m - 1 - i) * n + n - 1 - j];
      if (symmetry == Symmetry::to_modes) entry += parity(i, m) * a[i * n + n - 1 - j];
      if (symmetry == Symmetry::from_modes) entry += parity(j, n) * a[(m - 1 - i) * n + j];
    }
  }
  return sum;
}

/// Checks apply and add for every instruction set, on an unaligned output between two margins that must not
/// change.
void check_against_reference(int rows, const Shape& shape, int axis, Symmetry symmetry) {
  constexpr std::size_t margin = 9;
  const int columns = shape.extent[axis];
  const Vector entries = random_matrix(rows, columns, symmetry);
  const Vector in = random_vector(shape.size());
  const Vector product = reference_contraction(rows, entries, shape, axis, in);
  for (const InstructionSet set : instruction_sets()) {
    INFO(instruction_set_names[static_cast<int>(set)], ": symmetry ", static_cast<int>(symmetry), ", ", rows,
         " rows, axis ", axis, " of ", shape.extent[0], " x ", shape.extent[1], " x ", shape.extent[2]);
    const AxisOperator matrix(rows, columns, entries, symmetry, set);
    Vector out(product.size() + 2 * margin, 7.0);
    std::fill_n(out.begin() + margin, product.size(), NAN);
    matrix.apply(shape, axis, in.data(), out.data() + margin, 2);
    matrix.add(shape, axis, in.data(), out.data() + margin, -0.5);
    for (std::size_t i = 0; i < out.size(); ++i) {
      out[i] -= i < margin || i >= margin + product.size() ? 7 : 1.5 * product[i - margin];
    }
    REQUIRE(max_abs(out) <= 4e-15 * columns);
  }
}

TEST_CASE("axis operators of every small size match the reference") {
  for (const Symmetry symmetry : symmetries) {
    for (int rows = 1; rows <= 35; ++rows) {
      for (int columns = 1; columns <= 19; ++columns) {
        const int lines = 1 + (rows * 7 + columns * 3) % 34;
        check_against_reference(rows, {{columns, lines, 1}}, 0, symmetry);
        check_against_reference(rows, {{lines, columns, 1}}, 1, symmetry);
      }
    }
  }
}

TEST_CASE("axis operators that span several blocks match the reference, on any number of threads") {
  const ThreadLimit limit(0);
  for (const Symmetry symmetry : symmetries) {
    for (const Shape shape :
         {Shape{{16, 24, 32}}, Shape{{33, 21, 35}}, Shape{{3, 130, 57}}, Shape{{257, 104, 1}}}) {
      for (int axis = 0; axis < 3; ++axis) {
        for (const int rows : {shape.extent[axis], 5, shape.extent[axis] * 3 / 2}) {
          check_against_reference(rows, shape, axis, symmetry);
        }
      }
    }
  }
}

TEST_CASE("a contraction gives the same bits on one thread as on all") {
  const Shape shape{{45, 50, 61}};
  const Vector in = random_vector(shape.size());
  for (int axis = 0; axis < 3; ++axis) {
    const int n = shape.extent[axis];
    const AxisOperator matrix(n, n, random_matrix(n, n, Symmetry::odd), Symmetry::odd);
    Vector serial = in;
    Vector threaded = in;
    matrix.add(shape, axis, in.data(), serial.data(), 0.3);
    const ThreadLimit limit(0);
    matrix.add(shape, axis, in.data(), threaded.data(), 0.3);
    CHECK(serial == threaded);
  }
}

TEST_CASE("an axis operator refuses sizes that do not fit") {
  const Vector entries(6);
  Vector out(6);
  CHECK_THROWS_AS(AxisOperator(3, 3, entries, Symmetry::none), std::invalid_argument);
  const AxisOperator matrix(2, 3, entries, Symmetry::none);
  CHECK(matrix.rows() == 2);
  CHECK(matrix.columns() == 3);
  CHECK_THROWS_AS(matrix.apply({{2, 3, 1}}, 0, entries.data(), out.data()), std::invalid_argument);
  CHECK_THROWS_AS(AxisOperator().add({{2, 3, 1}}, 0, entries.data(), out.data()), std::invalid_argument);
}

}  // namespace
}  // namespace specvmm::spectral
