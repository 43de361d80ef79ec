#include "geometry/field.hpp"

#include <algorithm>
#include <cmath>

#include "base/parallel.hpp"
#include "base/simd.hpp"
#include "geometry/box.hpp"
#include "spectral/tabulate.hpp"

namespace specvmm::geometry {

namespace {

SPECVMM_VECTORISED double spread(ConstSpan values) {
  constexpr std::size_t lanes = 16;
  std::array<double, lanes> low{};
  low.fill(values.empty() ? 0 : values[0]);
  std::array<double, lanes> high = low;
  const auto take = [&](std::size_t lane, double value) {
    low[lane] = value < low[lane] ? value : low[lane];
    high[lane] = value > high[lane] ? value : high[lane];
  };
  std::size_t i = 0;
  for (; i + lanes <= values.size(); i += lanes) {
#pragma GCC unroll 1
    for (std::size_t lane = 0; lane < lanes; ++lane) take(lane, values[i + lane]);
  }
  for (; i < values.size(); ++i) take(0, values[i]);
  return std::ranges::max(high) - std::ranges::min(low);
}

/// A physical derivative of a field, as a derivative along the axes of another polynomial, times a factor. In
/// a curved region that polynomial has the physical derivative's nodal values, so the centre and the poles
/// are like other points. At a graded end those may be infinite, and are held times a power of the distance.
class Derivative {
 public:
  Derivative(const Field& field, std::array<int, 3> orders) : mesh_(field.mesh()), values_(&field.values()) {
    const int order = orders[0] + orders[1] + orders[2];
    offset_ = order == 0 ? field.offset() : 0;
    if (!mesh_.is_curved() || order == 0) {
      along_ = orders;
      for (int a = 0; a < mesh_.dimension(); ++a) factor_ *= std::pow(mesh_.metric(a), orders[a]);
      return;
    }
    std::vector<int> axes;
    for (int a = 0; a < 3; ++a) axes.insert(axes.end(), orders[a], a);
    for (std::size_t k = 0; k < axes.size(); k += 2, values_ = &own_) {
      JetArrays jet;
      const bool is_pair = k + 1 < axes.size();
      mesh_.full_patch().differentiate(values_->data(), is_pair ? 2 : 1, jet);
      own_ = std::move(
          jet[is_pair ? formula::hessian_slot(axes[k], axes[k + 1]) : formula::gradient_slot(axes[k])]);
    }
    if (!mesh_.is_graded()) return;
    power_ = order;
    const Coordinates positions = mesh_.positions();
    for (std::size_t n = 0; n < own_.size(); ++n) own_[n] *= weight(spectral::point_at(positions, n));
  }

  [[nodiscard]] const Vector& values() const { return *values_; }
  [[nodiscard]] const std::array<int, 3>& along() const { return along_; }
  /// Keeps positions off graded ends, as a graded axis's own derivatives do.
  void keep_inside(Coordinates& positions) const {
    for (int a = 0; a < mesh_.dimension() && power_ > 0; ++a) {
      const auto limit = [&](int end) {
        return mesh_.axis(a).spec().map.power[end] == 1 ? 1 : power_ == 1 ? 1 - 1e-6 : 1 - 1e-3;
      };
      for (double& s : positions[a]) s = std::clamp<double>(s, -limit(0), limit(1));
    }
  }
  /// From the polynomial's value, at the position that position() gives.
  template <class Position>
  [[nodiscard]] double finish(double value, const Position& position) const {
    return (power_ == 0 ? factor_ * value : value / weight(position())) + offset_;
  }

 private:
  [[nodiscard]] double weight(const Point& s) const {
    double product = 1;
    for (int a = 0; a < mesh_.dimension(); ++a) {
      const std::array<int, 2>& ends = mesh_.axis(a).spec().map.power;
      product *= (ends[0] > 1 ? 1 + s[a] : 1) * (ends[1] > 1 ? 1 - s[a] : 1);
    }
    return std::pow(product, power_);
  }

  const Mesh& mesh_;
  const Vector* values_;
  Vector own_;
  std::array<int, 3> along_{};
  double factor_ = 1;
  double offset_ = 0;
  int power_ = 0;
};

}  // namespace

double range_with_level(ConstSpan values, double level) {
  return std::max(spread(values), 1e-3 * std::abs(level));
}

double Field::range() const { return range_with_level(values_, mesh_.is_anchored() ? 0 : offset_); }

Vector Field::at_positions(const Coordinates& positions, std::array<int, 3> derivative) const {
  const Derivative wanted(*this, derivative);
  Coordinates inside = positions;
  wanted.keep_inside(inside);
  Vector values = mesh_.evaluate(wanted.values(), inside, wanted.along());
  for (std::size_t n = 0; n < values.size(); ++n)
    values[n] = wanted.finish(values[n], [&] { return spectral::point_at(inside, n); });
  return values;
}

Vector Field::sample(const Coordinates& points, std::array<int, 3> derivative) const {
  if (mesh_.is_curved()) {
    std::vector<Vector> all;
    for (int a = 0; a < mesh_.dimension(); ++a) all.push_back(spectral::spread_along(a, points));
    Vector values(all[0].size());
    sample_scattered(*this, {all.begin(), all.end()}, derivative, values, NAN);
    return values;
  }
  Coordinates positions = points;
  for (int a = 0; a < mesh_.dimension(); ++a) {
    for (double& value : positions[a]) value = position(region().bounds()[a], value);
  }
  return at_positions(positions, derivative);
}

double Field::at(const std::vector<double>& point, std::array<int, 3> derivative) const {
  Coordinates coordinates;
  for (const double x : point) coordinates.push_back({x});
  return sample(coordinates, derivative)[0];
}

Field Field::on(const Mesh& other) const {
  if (std::ranges::equal(resolution(), other.resolution(), {}, &spectral::AxisSpec::role,
                         &spectral::AxisSpec::role))
    return {other, mesh_.interpolate(values_, other), offset_};
  std::vector<Vector> points = other.region().points(other.positions());
  for (int a = 0; a < other.dimension(); ++a) {
    for (double& x : points[a]) x = coordinate(region().bounds()[a], position(other.region().bounds()[a], x));
  }
  Vector values(other.full().size());
  sample_scattered({mesh_, values_}, {points.begin(), points.end()}, {}, values);
  return {other, std::move(values), offset_};
}

double l2_norm(const Field& field) {
  Vector squares = field.values();
  for (double& value : squares) value = std::pow(value + field.offset(), 2);
  return std::sqrt(field.mesh().volume_integral(squares));
}

Vector difference(const Field& a, const Field& b) {
  Vector values = b.mesh().interpolate(b.values(), a.mesh());
  const double shift = a.offset() - b.offset();
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = a.values()[i] - values[i] + shift;
  return values;
}

int depth_index(double position) {
  const int last = std::tuple_size_v<DepthProfile> - 1;
  return std::abs(position) >= 1 ? last : std::clamp(-3 - std::ilogb(1 - std::abs(position)), 0, last);
}

DepthProfile by_depth(const spectral::Grid& grid, const Vector& values) {
  std::array<std::vector<int>, 3> depths{{{0}, {0}, {0}}};
  for (int a = 0; a < grid.dimension(); ++a) {
    std::vector<int>& along = depths[a + 3 - grid.dimension()];
    along.clear();
    for (const double s : grid.axis(a).positions())
      along.push_back(is_round(grid.axis(a).spec().role) ? 0 : depth_index(s));
  }
  DepthProfile largest{};
  const double* value = values.data();
  for (const int first : depths[0]) {
    for (const int second : depths[1]) {
      for (const int third : depths[2]) {
        double& entry = largest[std::max({first, second, third})];
        entry = std::max(entry, std::abs(*value++));
      }
    }
  }
  for (std::size_t k = 1; k < largest.size(); ++k) largest[k] = std::max(largest[k], largest[k - 1]);
  return largest;
}

std::pair<double, double> extremes(const Field& field) {
  // The peak of a smooth function is within a hundredth of a window's spread of the best of its points.
  const double negligible = field.tail() * field.range();
  const auto extreme = [&](double sign) {
    const auto with_sign = [sign](Vector values) {
      scale(sign, values, values);
      return values;
    };
    const auto near = [&](const Coordinates& at) {
      return with_sign(field.mesh().evaluate(field.values(), at));
    };
    return field.offset() + sign * spectral::zoom_to_maximum(near, field.mesh().positions(),
                                                             with_sign(field.values()), 13, negligible);
  };
  return {extreme(-1), extreme(1)};
}

// For a block of points the first axis is one matrix product, which is most of the work. That leaves each
// point a line or a plane of values, to be summed against its own weights.
void sample_scattered(const Field& field, const std::vector<ConstSpan>& points, std::array<int, 3> derivative,
                      Span values, std::optional<double> outside) {
  constexpr std::size_t block = 96;
  const Mesh& grid = field.mesh();
  const int dimension = grid.dimension();
  const std::size_t rest = grid.full().with(0, 1).size();
  const std::size_t line = grid.full().extent[dimension - 1];
  const Derivative wanted(field, derivative);
  parallel_for(values.size(), 4 * block, [&](std::size_t next, std::size_t end) {
    Vector partial(std::min(block, end - next) * rest);
    std::array<spectral::Matrix, 3> weights;
    while (next < end) {
      Coordinates positions(dimension);
      std::vector<std::size_t> places;
      for (; next < end && places.size() < block; ++next) {
        const Location found = field.region().locate(
            {points[0][next], dimension > 1 ? points[1][next] : 0, dimension > 2 ? points[2][next] : 0});
        if (!found.is_inside && outside) {
          values[next] = *outside;
          continue;
        }
        places.push_back(next);
        for (int a = 0; a < dimension; ++a) positions[a].push_back(found.position[a]);
      }
      if (places.empty()) return;
      wanted.keep_inside(positions);
      for (int a = 0; a < dimension; ++a)
        weights[a] = grid.axis(a).evaluation(positions[a], wanted.along()[a]);
      weights[0]
          .packed(spectral::Symmetry::none)
          .apply(grid.full(), 0, wanted.values().data(), partial.data());
      for (int i = 0; i < std::ssize(places); ++i) {
        double sum = dimension == 1 ? partial[i] : 0;
        for (std::size_t j = 0; j < rest / line; ++j) {
          const double along = dot({&partial[i * rest + j * line], line}, weights[dimension - 1].row(i));
          sum += dimension == 2 ? along : along * weights[1](i, static_cast<int>(j));
        }
        values[places[i]] = wanted.finish(sum, [&] {
          return Point{positions[0][i], 0, positions.back()[i]};
        });
      }
    }
  });
}

}  // namespace specvmm::geometry
