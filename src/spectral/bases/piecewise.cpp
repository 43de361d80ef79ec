#include "spectral/bases/piecewise.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace specvmm::spectral {

std::vector<AxisPiece> pieces_of(const AxisSpec& spec) {
  constexpr int highest_degree = 24;
  const std::vector<double> breaks =
      spec.degree < 2 * (std::ssize(spec.breaks) - 1) ? std::vector{-1.0, 1.0} : spec.breaks;
  const int count = static_cast<int>(breaks.size()) - 1;
  std::vector<AxisPiece> pieces;
  for (int k = 0; k < count; ++k) {
    const int first = spec.degree * k / count;
    const int degree = spec.degree * (k + 1) / count - first;
    const AxisMap map{0, {k == 0 ? spec.map.power[0] : 1, k == count - 1 ? spec.map.power[1] : 1}};
    const int parts = map == AxisMap{} ? (degree + highest_degree - 1) / highest_degree : 1;
    for (int part = 0; part < parts; ++part) {
      const auto place = [&](int edge) {
        return std::lerp(breaks[k], breaks[k + 1], (1 - std::cos(std::numbers::pi * edge / parts)) / 2);
      };
      pieces.push_back({{place(part), place(part + 1)},
                        first + degree * part / parts,
                        {Basis::legendre,
                         degree * (part + 1) / parts - degree * part / parts,
                         map,
                         {End::natural, End::natural}}});
    }
  }
  pieces.front().spec.ends[0] = spec.ends[0];
  pieces.back().spec.ends[1] = spec.ends[1];
  return pieces;
}

PiecewiseBasis::PiecewiseBasis(const AxisSpec& spec) : degree_(spec.degree), pieces_(pieces_of(spec)) {
  for (const AxisPiece& piece : pieces_) {
    const std::size_t twin = std::ranges::find(pieces_, piece.spec, &AxisPiece::spec) - pieces_.begin();
    bases_.push_back(twin < bases_.size() ? bases_[twin]
                                          : std::make_shared<const PolynomialBasis>(
                                                Basis::legendre, piece.spec.degree, piece.spec.map));
  }
}

std::vector<double> PiecewiseBasis::positions() const {
  std::vector<double> all;
  for (std::size_t k = 0; k < pieces_.size(); ++k) {
    all.resize(pieces_[k].first);
    for (const double s : bases_[k]->positions())
      all.push_back(std::lerp(pieces_[k].span.lower, pieces_[k].span.upper, (1 + s) / 2));
  }
  return all;
}

std::vector<double> PiecewiseBasis::assembled(std::vector<double> (NodalBasis::*weights)() const) const {
  std::vector<double> all(degree_ + 1);
  for (std::size_t k = 0; k < pieces_.size(); ++k) {
    int node = pieces_[k].first;
    for (const double weight : (*bases_[k].*weights)()) all[node++] += pieces_[k].half_width() * weight;
  }
  return all;
}

double PiecewiseBasis::penalty(int end) const {
  const std::size_t k = end == 0 ? 0 : pieces_.size() - 1;
  return bases_[k]->penalty(end) / pieces_[k].half_width();
}

// Where two pieces meet, their rows are averaged by their masses.
template <class Visit>
void PiecewiseBasis::for_each_row(const Visit& visit) const {
  const std::vector<double> masses = mass();
  for (std::size_t k = 0; k < pieces_.size(); ++k) {
    const AxisPiece& piece = pieces_[k];
    for (int i = 0; i <= piece.spec.degree; ++i) {
      const bool is_shared = i % piece.spec.degree == 0 && (piece.first + i) % degree_ != 0;
      const double penalty = is_shared ? bases_[k]->penalty(i == 0 ? 0 : 1) : 0;
      visit(k, i, is_shared ? piece.half_width() / (penalty * masses[piece.first + i]) : 1,
            i == 0 ? -penalty : penalty);
    }
  }
}

const Matrix& PiecewiseBasis::derivative(int order) const {
  return derivatives_[order - 1].get([&] {
    Matrix all(degree_ + 1, degree_ + 1);
    for_each_row([&](std::size_t k, int i, double share, double penalty) {
      const int first = pieces_[k].first;
      const double weight = share * std::pow(pieces_[k].half_width(), -order);
      const Matrix& own = bases_[k]->derivative(order);
      const Matrix& slope = bases_[k]->derivative(1);
      for (int j = 0; j < own.columns; ++j)
        all(first + i, first + j) += weight * (own(i, j) - (order - 1) * penalty * slope(i, j));
    });
    return with_zero_row_sums(std::move(all));
  });
}

const BrokenOperators* PiecewiseBasis::broken() const {
  return &broken_.get([this] {
    constexpr double inset = 1e-12;
    const std::vector<double> nodes = positions();
    const int count = degree_ + static_cast<int>(pieces_.size());
    std::vector<double> places;
    Matrix values(count, degree_ + 1);
    Matrix slopes = values;
    Matrix mean(degree_ + 1, count);
    Matrix derivative = mean;
    for_each_row([&](std::size_t k, int i, double share, double penalty) {
      const int first = pieces_[k].first;
      const int start = first + static_cast<int>(k);
      const double rate = 1 / pieces_[k].half_width();
      const Matrix& slope = bases_[k]->derivative(1);
      places.push_back(nodes[first + i] - (penalty == 0 ? 0 : std::copysign(inset, penalty)));
      values(start + i, first + i) = 1;
      mean(first + i, start + i) = share;
      for (int j = 0; j < slope.columns; ++j) {
        slopes(start + i, first + j) = rate * slope(i, j);
        derivative(first + i, start + j) = share * rate * (slope(i, j) - (i == j ? penalty : 0));
      }
    });
    constexpr Symmetry band = Symmetry::banded;
    return BrokenOperators{places, values.packed(band), slopes.packed(band), mean.packed(band),
                           derivative.packed(band)};
  });
}

Matrix PiecewiseBasis::evaluation(const std::vector<double>& positions, int order) const {
  std::vector<std::vector<int>> rows(pieces_.size());
  for (int i = 0; i < std::ssize(positions); ++i) {
    const auto below = [&](const AxisPiece& piece) { return piece.span.upper < positions[i]; };
    rows[std::partition_point(pieces_.begin(), pieces_.end() - 1, below) - pieces_.begin()].push_back(i);
  }
  Matrix all(static_cast<int>(positions.size()), degree_ + 1);
  for (std::size_t k = 0; k < pieces_.size(); ++k) {
    if (rows[k].empty()) continue;
    const auto [lower, upper] = pieces_[k].span;
    std::vector<double> local;
    for (const int i : rows[k])
      local.push_back(((positions[i] - lower) - (upper - positions[i])) / (upper - lower));
    Matrix own = bases_[k]->evaluation(local, order);
    for (int i = 0; i < own.rows; ++i)
      scale(std::pow(pieces_[k].half_width(), -order), own.row(i),
            all.row(rows[k][i]).subspan(pieces_[k].first, own.columns));
  }
  return all;
}

// A shared node shows the piece before it.
Matrix PiecewiseBasis::tail() const {
  Matrix all(degree_ + 1, degree_ + 1);
  for (std::size_t k = 0; k < pieces_.size(); ++k) {
    Matrix own = bases_[k]->tail();
    for (int i = k == 0 ? 0 : 1; i < own.rows; ++i)
      std::ranges::copy(own.row(i), &all(pieces_[k].first + i, pieces_[k].first));
  }
  return all;
}

}  // namespace specvmm::spectral
