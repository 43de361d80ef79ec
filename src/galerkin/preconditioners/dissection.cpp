#include "galerkin/preconditioners/dissection.hpp"

#include <algorithm>
#include <cstdlib>

#include "base/deadline.hpp"
#include "base/simd.hpp"
#include "spectral/kernels/axis_operator.hpp"

namespace specvmm::galerkin {
namespace {

/// Gauss–Jordan steps on the pivots (i, first + i) of a `rows` × m panel.
SPECVMM_VECTORISED void sweep_panel(double* panel, int rows, std::size_t m, int first) {
  for (int k = 0; k < rows; ++k) {
    double* __restrict pivot_row = panel + k * m;
    const double inverse = 1 / pivot_row[first + k];
    pivot_row[first + k] = 1;
    for (std::size_t j = 0; j < m; ++j) pivot_row[j] *= inverse;
    for (int i = 0; i < rows; ++i) {
      if (i == k) continue;
      double* __restrict row = panel + i * m;
      const double factor = row[first + k];
      row[first + k] = 0;
      for (std::size_t j = 0; j < m; ++j) row[j] -= factor * pivot_row[j];
    }
  }
}

/// Turns [A B; C D], with A of size `count`, into [A⁻¹ A⁻¹B; −CA⁻¹ D − CA⁻¹B].
void sweep(Vector& matrix, int m, int count) {
  constexpr int block = 24;
  Vector panel;
  Vector column;
  for (int first = 0; first < count; first += block) {
    const int width = std::min(block, count - first);
    const auto rows = matrix.begin() + static_cast<std::ptrdiff_t>(first) * m;
    panel.assign(rows, rows + static_cast<std::ptrdiff_t>(width) * m);
    sweep_panel(panel.data(), width, m, first);
    column.resize(panel.size());
    for (std::ptrdiff_t i = 0; i < m; ++i) {
      std::copy_n(&matrix[i * m + first], width, &column[i * width]);
      std::fill_n(&matrix[i * m + first], width, 0.0);
    }
    spectral::AxisOperator(m, width, column, spectral::Symmetry::none)
        .add({{width, m, 1}}, 0, panel.data(), matrix.data(), -1);
    std::ranges::copy(panel, rows);
  }
}

/// out = Σ weights[k] · (column k), for columns of out's length.
SPECVMM_VECTORISED void multiply_columns(const double* __restrict columns, ConstSpan weights,
                                         double* __restrict out, std::size_t length) {
  std::fill_n(out, length, 0.0);
  std::size_t k = 0;
  for (; k + 4 <= weights.size(); k += 4, columns += 4 * length) {
    for (std::size_t i = 0; i < length; ++i) {
      out[i] += weights[k] * columns[i] + weights[k + 1] * columns[length + i] +
                weights[k + 2] * columns[2 * length + i] + weights[k + 3] * columns[3 * length + i];
    }
  }
  for (; k < weights.size(); ++k, columns += length) {
    for (std::size_t i = 0; i < length; ++i) out[i] += weights[k] * columns[i];
  }
}

}  // namespace

Dissection::Dissection(const Stencil& stencil)
    : place_(static_cast<std::size_t>(stencil.extent[0]) * stencil.extent[1], -1) {
  eliminate(stencil, {{0, 0}, stencil.extent});
}

void Dissection::assemble(const Stencil& stencil, const Front& front, Vector& matrix) const {
  const std::size_t m = front.nodes.size();
  const int columns = stencil.extent[1];

  for (int k = 0; k < front.removed; ++k) {
    const int i = front.nodes[k] / columns;
    const int j = front.nodes[k] % columns;
    for (int di = -2; di <= 2; ++di) {
      for (int dj = -2; dj <= 2; ++dj) {
        const int node = stencil.node(i + di, j + dj);
        const int other = node < 0 ? -1 : place_[node];
        if (other < 0) continue;
        matrix[other * m + k] += stencil(i, j, di, dj);
        if (other >= front.removed)
          matrix[k * m + other] += stencil(node / columns, node % columns, -di, -dj);
      }
    }
  }
}

Vector Dissection::eliminate(const Stencil& stencil, const Region& region) {
  const auto length = [&](int a) { return region.last[a] - region.first[a]; };
  Deadline::current().check();
  Region removed = region;

  std::vector<std::pair<std::size_t, Vector>> children;
  const auto is_ring = [&](int a) { return stencil.is_periodic[a] && length(a) == stencil.extent[a]; };
  if (const int a = is_ring(0)                            ? 0
                    : is_ring(1) || length(0) < length(1) ? 1
                                                          : 0;
      is_ring(a) || length(a) > 6) {
    // A ring is cut open at its first nodes.
    removed.first[a] += is_ring(a) ? 0 : length(a) / 2 - 1;
    removed.last[a] = removed.first[a] + 2;
    std::array<Region, 2> halves{region, region};
    halves[0].last[a] = removed.first[a];
    halves[1].first[a] = removed.last[a];
    for (const Region& half : halves) {
      if (half.first[a] == half.last[a]) continue;
      Vector update = eliminate(stencil, half);
      children.emplace_back(fronts_.size() - 1, std::move(update));
    }
  }

  Front front;
  const int columns = stencil.extent[1];
  for (int i = removed.first[0]; i < removed.last[0]; ++i) {
    for (int j = removed.first[1]; j < removed.last[1]; ++j) front.nodes.push_back(i * columns + j);
  }
  front.removed = static_cast<int>(front.nodes.size());
  const auto gap = [&](int a, int i) { return std::max({region.first[a] - i, i + 1 - region.last[a], 0}); };
  for (int k = 0; k < front.removed; ++k) place_[front.nodes[k]] = k;
  const auto reach = [&](int a) { return is_ring(a) ? 0 : 2; };
  for (int i = region.first[0] - reach(0); i < region.last[0] + reach(0); ++i) {
    for (int j = region.first[1] - reach(1); j < region.last[1] + reach(1); ++j) {
      const int distance = gap(0, i) + gap(1, j);
      const int node = distance == 1 || distance == 2 ? stencil.node(i, j) : -1;
      if (node < 0 || place_[node] >= 0) continue;
      place_[node] = static_cast<int>(front.nodes.size());
      front.nodes.push_back(node);
    }
  }
  const std::size_t m = front.nodes.size();
  Vector matrix(m * m);
  assemble(stencil, front, matrix);
  for (const auto& [index, update] : children) {
    std::vector<int> places(fronts_[index].nodes.begin() + fronts_[index].removed,
                            fronts_[index].nodes.end());
    for (int& node : places) node = place_[node];
    const double* entry = update.data();
    for (const int row : places) {
      for (const int column : places) matrix[row * m + column] += *entry++;
    }
  }
  for (const int node : front.nodes) place_[node] = -1;

  const std::size_t count = front.removed;
  sweep(matrix, static_cast<int>(m), front.removed);
  front.forward.assign(matrix.data(), matrix.data() + count * m);
  front.backward.resize((m - count) * count);
  Vector update((m - count) * (m - count));
  for (std::size_t i = 0; i < m - count; ++i) {
    std::copy_n(&matrix[(count + i) * m], count, &front.backward[i * count]);
    std::copy_n(&matrix[(count + i) * m + count], m - count, &update[i * (m - count)]);
  }
  in_.resize(std::max(in_.size(), m));
  out_.resize(in_.size());
  fronts_.push_back(std::move(front));
  return update;
}

void Dissection::solve(Span x) {
  for (const Front& front : fronts_) {
    const std::size_t count = front.removed;
    for (std::size_t k = 0; k < count; ++k) in_[k] = x[front.nodes[k]];
    multiply_columns(front.forward.data(), {in_.data(), count}, out_.data(), front.nodes.size());
    for (std::size_t k = 0; k < count; ++k) x[front.nodes[k]] = out_[k];
    for (std::size_t k = count; k < front.nodes.size(); ++k) x[front.nodes[k]] -= out_[k];
  }
  for (auto front = fronts_.rbegin(); front != fronts_.rend(); ++front) {
    const std::size_t count = front->removed;
    for (std::size_t k = count; k < front->nodes.size(); ++k) in_[k - count] = x[front->nodes[k]];
    multiply_columns(front->backward.data(), {in_.data(), front->nodes.size() - count}, out_.data(), count);
    for (std::size_t k = 0; k < count; ++k) x[front->nodes[k]] += out_[k];
  }
}

}  // namespace specvmm::galerkin
