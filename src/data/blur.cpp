/// Averages over cells, a discrete Gaussian and B-splines each blur a little, and their variances add up.
#include "data/blur.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/parallel.hpp"
#include "spectral/tabulate.hpp"

namespace specvmm::data {
namespace {

constexpr double cells_per_width = 2.5;
/// The spline's coefficients beyond each face.
constexpr int margin = 3;

spectral::Shape cell_shape(int dimension, int cells) {
  return {{cells, dimension > 1 ? cells : 1, dimension > 2 ? cells : 1}};
}

/// By the midpoint rule on parts of each cell, one layer of cells at a time.
Vector cell_means(int dimension, const Function& function, int cells, int parts) {
  const auto averaging = [parts](int count) {
    spectral::Matrix sums(count, count * parts);
    for (int j = 0; j < sums.columns; ++j) sums(j / parts, j) = 1.0 / parts;
    return sums.packed(spectral::Symmetry::none);
  };
  std::vector<spectral::AxisOperator> means(dimension, averaging(cells));
  means[0] = averaging(1);
  const std::vector<double> edges = spectral::evenly_spaced({-1, 1}, cells + 1);
  const std::size_t layer = cell_shape(dimension, cells).size() / cells;
  Vector result(layer * cells);
  parallel_for(cells, 8, [&](std::size_t begin, std::size_t end) {
    spectral::Coordinates points(dimension, spectral::midpoints({-1, 1}, cells * parts));
    for (std::size_t i = begin; i < end; ++i) {
      points[0] = spectral::midpoints({edges[i], edges[i + 1]}, parts);
      std::ranges::copy(spectral::apply_each(means, spectral::shape_of(points),
                                             spectral::tabulate(function, points).data()),
                        &result[i * layer]);
    }
  });
  return result;
}

/// A coarse rule would move a jump by a good part of a cell.
void refine_jumps(int dimension, const Function& function, int cells, double jump, Vector& means) {
  const std::vector<double> edges = spectral::evenly_spaced({-1, 1}, cells + 1);
  const spectral::Coordinates vertices(dimension, edges);
  const Vector values = spectral::tabulate(function, vertices);
  const spectral::Shape shape = cell_shape(dimension, cells);
  Vector low(means.size(), INFINITY);
  Vector high(means.size(), -INFINITY);
  for (int corner = 0; corner < 1 << dimension; ++corner) {
    spectral::for_each_index({shape, {corner & 1, corner >> 1 & 1, corner >> 2}},
                             spectral::shape_of(vertices), [&](std::size_t i, std::size_t j) {
                               low[i] = std::min(low[i], values[j]);
                               high[i] = std::max(high[i], values[j]);
                             });
  }
  std::vector<std::size_t> steep;
  for (std::size_t i = 0; i < means.size(); ++i) {
    if (high[i] - low[i] > jump) steep.push_back(i);
  }
  constexpr double budget = 1e7;
  const int parts = static_cast<int>(
      std::min(std::pow(budget / static_cast<double>(steep.size() + 1), 1.0 / dimension), 1e4));
  if (parts * cells < (dimension < 3 ? 2200 : 400)) return;
  parallel_for(steep.size(), 4, [&](std::size_t begin, std::size_t end) {
    spectral::Coordinates points(dimension);
    for (std::size_t k = begin; k < end; ++k) {
      std::size_t rest = steep[k];
      for (int a = dimension - 1; a >= 0; --a, rest /= cells)
        points[a] = spectral::midpoints({edges[rest % cells], edges[rest % cells + 1]}, parts);
      const Vector samples = spectral::tabulate(function, points);
      means[steep[k]] = std::reduce(samples.begin(), samples.end()) / static_cast<double>(samples.size());
    }
  });
}

/// From the cells' means to the spline's coefficients. `variance` is in cells.
spectral::AxisOperator gaussian(int cells, double variance, bool is_periodic) {
  const int reach = static_cast<int>(9 * std::sqrt(variance));
  std::vector<double> kernel;
  for (int k = -reach; k <= reach; ++k) kernel.push_back(std::exp(-k * k / (2 * variance)));
  const double sum = std::reduce(kernel.begin(), kernel.end());
  spectral::Matrix weights(cells + 2 * margin, cells);
  for (int i = 0; i < weights.rows; ++i) {
    for (int k = -reach; k <= reach; ++k) {
      const int place = ((i - margin + k) % (2 * cells) + 2 * cells) % (2 * cells);
      weights(i, is_periodic ? place % cells : std::min(place, 2 * cells - 1 - place)) +=
          kernel[k + reach] / sum;
    }
  }
  return weights.packed(spectral::Symmetry::even);
}

class QuinticSpline {
 public:
  QuinticSpline(int dimension, int cells, Vector coefficients)
      : dimension_(dimension),
        cells_(cells),
        coefficients_(std::make_shared<const Vector>(std::move(coefficients))) {}

  void operator()(std::size_t count, const std::array<const double*, 3>& points, double* values) const {
    const std::size_t stride = cells_ + 2 * margin;
    for (std::size_t n = 0; n < count; ++n) {
      std::array<Weights, 3> weights{};
      std::size_t first = 0;
      for (int a = 0; a < dimension_; ++a) {
        const double place = (points[a][n] + 1) * cells_ / 2 + 0.5;
        const int cell = static_cast<int>(place);
        weights[a] = basis(place - cell);
        first = first * stride + cell;
      }
      Weights line{};
      for (int i = 0; i < (dimension_ == 3 ? 6 : 1); ++i) {
        for (int j = 0; j < (dimension_ > 1 ? 6 : 1); ++j) {
          const double weight =
              (dimension_ == 3 ? weights[0][i] : 1) * (dimension_ > 1 ? weights[dimension_ - 2][j] : 1);
          const double* row = &(*coefficients_)[first + (i * stride + j) * stride];
          for (int k = 0; k < 6; ++k) line[k] += weight * row[k];
        }
      }
      values[n] = std::inner_product(line.begin(), line.end(), weights[dimension_ - 1].begin(), 0.0);
    }
  }

 private:
  using Weights = std::array<double, 6>;

  /// The six B-splines that do not vanish at t in [0, 1).
  static Weights basis(double t) {
    const auto outer = [](double s) { return s * s * s * s * s / 120; };
    const auto middle = [](double s) { return (1 + s * (5 + s * (10 + s * (10 + s * (5 - 5 * s))))) / 120; };
    const auto inner = [](double s) {
      return (26 + s * (50 + s * (20 + s * (-20 + s * (-20 + 10 * s))))) / 120;
    };
    return {outer(1 - t), middle(1 - t), inner(1 - t), inner(t), middle(t), outer(t)};
  }

  int dimension_;
  int cells_;
  std::shared_ptr<const Vector> coefficients_;
};

}  // namespace

double least_blur(int dimension) { return dimension < 3 ? 0.001 : 0.01; }

Function blur(int dimension, const Function& function, double width, double jump, std::bitset<3> periodic) {
  const int cells = std::max(64, static_cast<int>(std::ceil(cells_per_width / width)));
  const int parts = std::max(dimension < 3 ? 2 : 1, (dimension < 3 ? 1100 : 200) / cells);
  const double variance = std::pow(width * cells, 2) - (1 - 1.0 / (parts * parts)) / 12 - 0.5;
  Vector means = cell_means(dimension, function, cells, parts);
  if (std::isfinite(jump)) refine_jumps(dimension, function, cells, jump, means);
  const spectral::Shape shape = cell_shape(dimension, cells);
  std::vector<spectral::AxisOperator> kernels;
  for (int a = 0; a < dimension; ++a) kernels.push_back(gaussian(cells, variance, periodic[a]));
  return QuinticSpline(dimension, cells, spectral::apply_each(kernels, shape, means.data()));
}

}  // namespace specvmm::data
