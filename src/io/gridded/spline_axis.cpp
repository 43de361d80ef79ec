#include "io/gridded/spline_axis.hpp"

#include <algorithm>

namespace specvmm::io {

SplineAxis::SplineAxis(std::span<const double> nodes, std::size_t degree) : order_(degree + 1) {
  const std::span<const double> inner = nodes.subspan(order_ / 2, nodes.size() - order_);
  breaks_.push_back(nodes.front());
  breaks_.insert(breaks_.end(), inner.begin(), inner.end());
  breaks_.push_back(nodes.back());
  for (std::size_t index = 0; index + 1 < breaks_.size(); ++index) pieces_.push_back(make_piece(index));
}

// Cox and de Boor's recurrence, on polynomials: each B-spline of one degree passes the share
// (x − left)/(right − left) of itself to the next of the degree above, and keeps the rest.
SplineAxis::Piece SplineAxis::make_piece(std::size_t index) const {
  const double start = breaks_[index];
  const double width = breaks_[index + 1] - start;
  Piece piece{{{1}}};
  for (std::size_t degree = 1; degree < order_; ++degree) {
    Piece next{};
    for (std::size_t j = 0; j < degree; ++j) {
      const double left = breaks_[std::max(index + j + 1, degree) - degree];
      const double right = breaks_[std::min(index + j + 1, breaks_.size() - 1)];
      for (std::size_t k = 0; k < degree; ++k) {
        const double rise = width / (right - left) * piece[k][j];
        next[k][j] += (right - start) / (right - left) * piece[k][j];
        next[k + 1][j] -= rise;
        next[k][j + 1] += (start - left) / (right - left) * piece[k][j];
        next[k + 1][j + 1] += rise;
      }
    }
    piece = next;
  }
  return piece;
}

void SplineAxis::locate(double x, Weights& weights) const {
  std::size_t& index = weights.first;
  if (!(breaks_[index] <= x && x < breaks_[index + 1])) {
    index = 0;
    for (std::size_t length = pieces_.size(); length > 1; length -= length / 2)
      index += breaks_[index + length / 2] <= x ? length / 2 : 0;
  }
  const double t = (x - breaks_[index]) / (breaks_[index + 1] - breaks_[index]);
  const Piece& piece = pieces_[index];
  std::array<double, highest_order> sums = piece[order_ - 1];
  for (std::size_t k = order_ - 1; k-- > 0;) {
    for (std::size_t j = 0; j < highest_order; ++j) sums[j] = sums[j] * t + piece[k][j];
  }
  weights.values = sums;
}

// The matrix of B-splines at the nodes is totally positive, so elimination needs no pivoting. Its rows' first
// columns ascend, and so it fills nothing in.
void SplineAxis::interpolate(std::span<const double> nodes, std::span<double> values,
                             std::size_t stride) const {
  const std::size_t count = nodes.size();
  std::vector<Weights> rows(count);
  const auto entry = [&](std::size_t i, std::size_t j) -> double& {
    return rows[i].values[j - rows[i].first];
  };
  const auto end = [&](std::size_t i) { return rows[i].first + order_; };
  for (std::size_t i = 0; i < count; ++i) {
    locate(nodes[i], rows[i]);
    for (std::size_t k = rows[i].first; k < i; ++k) {
      entry(i, k) /= entry(k, k);
      for (std::size_t j = k + 1; j < end(k); ++j) entry(i, j) -= entry(i, k) * entry(k, j);
    }
  }
  for (std::size_t start = 0; start < values.size(); start += count * stride) {
    const auto line = [&](std::size_t i) { return values.subspan(start + i * stride, stride); };
    const auto eliminate = [&](std::size_t i, std::size_t j) {
      std::ranges::transform(line(i), line(j), line(i).begin(),
                             [factor = entry(i, j)](double a, double b) { return a - factor * b; });
    };
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t j = rows[i].first; j < i; ++j) eliminate(i, j);
    }
    for (std::size_t i = count; i-- > 0;) {
      for (std::size_t j = i + 1; j < end(i); ++j) eliminate(i, j);
      for (double& value : line(i)) value /= entry(i, i);
    }
  }
}

}  // namespace specvmm::io
