#include "base/vector.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/parallel.hpp"

namespace specvmm {
namespace {

template <class Entry>
Vector tabulate(std::size_t size, const Entry& entry) {
  Vector x(size);
  for (std::size_t i = 0; i < size; ++i) x[i] = entry(i);
  return x;
}

/// Small integers, whose sums are exact in any order.
Vector integers(std::size_t size, std::size_t seed) {
  return tabulate(
      size, [&](std::size_t i) { return static_cast<double>((i * i + i * seed + 5 * seed) % 23) - 12; });
}

double plain_dot(const Vector& x, const Vector& y) {
  return std::inner_product(x.begin(), x.end(), y.begin(), 0.0);
}

struct Columns {
  Columns(std::size_t size, std::size_t count) : weights(integers(count, 3)) {
    for (std::size_t k = 0; k < count; ++k) arrays.push_back(integers(size, k + 2));
    for (const Vector& array : arrays) pointers.push_back(array.data());
  }
  [[nodiscard]] Vector dots(const Vector& x) const {
    return tabulate(arrays.size(), [&](std::size_t k) { return plain_dot(arrays[k], x); });
  }
  [[nodiscard]] Vector added_to(Vector x) const {
    for (std::size_t k = 0; k < arrays.size(); ++k) {
      for (std::size_t i = 0; i < x.size(); ++i) x[i] += weights[k] * arrays[k][i];
    }
    return x;
  }
  Vector weights;
  std::vector<Vector> arrays;
  std::vector<const double*> pointers;
};

TEST_CASE("arrays of any length are covered exactly once") {
  const ThreadLimit limit(0);
  for (const auto& [size, count] :
       {std::pair{0, 2}, {1, 0}, {3, 1}, {13, 4}, {32, 5}, {45, 9}, {257, 7}, {9001, 70}, {300007, 3}}) {
    const Columns columns(size, count);
    const Vector x = integers(size, 1);
    Vector products(count);
    dot_columns(columns.pointers, x, products);
    CHECK(products == columns.dots(x));
    Vector y = x;
    const double squares = add_columns(columns.pointers, columns.weights, y);
    CHECK(y == columns.added_to(x));
    CHECK(squares == plain_dot(y, y));
    CHECK(norm(y) == std::sqrt(squares));

    y = x;
    scale(2, y, y);
    combine(3, y, -1, x, y);
    multiply(x, y, y);
    sum_products(std::vector<Product>{{x.data(), 1, y.data()}}, y);
    CHECK(y == tabulate(size, [&](std::size_t i) { return 5 * x[i] * x[i] * (x[i] - 1); }));
  }
}

TEST_CASE("the largest magnitude is NaN wherever the NaN lies") {
  for (const std::size_t at : {0, 5, 10000, 20002}) {
    Vector x(20003, -HUGE_VAL);
    CHECK(max_abs(x) == HUGE_VAL);
    x[at] = -NAN;
    CHECK(std::isnan(max_abs(x)));
  }
}

TEST_CASE("sums do not depend on the number of threads") {
  const Vector x = tabulate(500009, [](std::size_t i) { return std::sin(static_cast<double>(i)); });
  const double serial = dot(x, x);
  const ThreadLimit limit(0);
  CHECK(dot(x, x) == serial);
}

}  // namespace
}  // namespace specvmm
