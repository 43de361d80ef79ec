#include "data/time_samples.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/deadline.hpp"

namespace specvmm::data {
namespace {

constexpr int sampled_intervals = 1024;
constexpr std::size_t sampled_points = 256;
/// A sixth difference above this share of the function's size shows that its samples are too far apart.
constexpr double rough_difference = 1e-6;

class TimeSampler {
 public:
  TimeSampler(const TimeFunction& function, const geometry::Region& region, const geometry::Piece& piece,
              double end)
      : function_(function), dimension_(region.dimension()), end_(end) {
    for (std::size_t i = 1; i <= sampled_points; ++i) {
      spectral::Point position{};
      for (int a = 0; a < dimension_; ++a) {
        const double turn = std::fmod(static_cast<double>(i) * std::sqrt(std::array{2.0, 3.0, 5.0}[a]), 1.0);
        position[a] = piece[a] != 0 ? piece[a] : 2 * turn - 1;
      }
      const spectral::Point point = region.point(position);
      for (int a = 0; a < dimension_; ++a) points_[a].push_back(point[a]);
    }
    for (int k = 0; k <= sampled_intervals; ++k) {
      for (const double value : rows_.emplace_back(at(time(k)))) size_ = std::max(size_, std::abs(value));
    }
  }

  [[nodiscard]] TimeSamples run() const {
    TimeSamples found;
    for (int stride = 1; 6 * stride <= sampled_intervals; stride *= 2) {
      for (int k = 0; k + 6 * stride <= sampled_intervals; k += stride) {
        if (!is_rough(k, stride)) continue;
        for (int edge = k / (2 * stride) * 2 * stride; edge <= k + 7 * stride; edge += 2 * stride)
          found.times.push_back(time(std::min(edge, sampled_intervals)));
      }
    }
    for (int k = 0; k < sampled_intervals; ++k) add_jump(k, found.jumps);
    return found;
  }

 private:
  [[nodiscard]] double time(int k) const { return end_ * k / sampled_intervals; }

  /// What is not finite is for the solver to refuse, where it needs the value.
  [[nodiscard]] std::vector<double> at(double t) const {
    Deadline::current().check();
    std::array<const double*, 3> points{};
    for (int a = 0; a < dimension_; ++a) points[a] = points_[a].data();
    std::vector<double> values(sampled_points);
    function_(sampled_points, points, t, values.data());
    std::ranges::replace_if(
        values, [](double value) { return !std::isfinite(value); }, 0);
    return values;
  }

  [[nodiscard]] bool is_rough(int first, int stride) const {
    constexpr std::array weights{1, -6, 15, -20, 15, -6, 1};
    for (std::size_t i = 0; i < sampled_points; ++i) {
      double difference = 0;
      for (int j = 0; j < std::ssize(weights); ++j) difference += weights[j] * rows_[first + j * stride][i];
      if (std::abs(difference) > rough_difference * size_) return true;
    }
    return false;
  }

  /// Where some point's change stands out from those before and after it, halves the interval until the
  /// change dwindles or the interval is as short as can be.
  void add_jump(int k, std::vector<Bounds>& jumps) const {
    const auto change = [&](int interval, std::size_t i) {
      return rows_[interval + 1][i] - rows_[interval][i];
    };
    double excess = rough_difference * size_;
    double trend = 0;
    std::size_t point = sampled_points;
    for (std::size_t i = 0; i < sampled_points; ++i) {
      const double before = change(k > 0 ? k - 1 : 2, i);
      const double after = change(k + 1 < sampled_intervals ? k + 1 : k - 2, i);
      const double own = std::abs(change(k, i) - (before + after) / 2);
      if (own <= std::max(excess, std::abs(after - before))) continue;
      excess = own;
      trend = (before + after) / 2;
      point = i;
    }
    if (point == sampled_points) return;
    Bounds when{time(k), time(k + 1)};
    std::array values{rows_[k][point], rows_[k + 1][point]};
    while (when.upper - when.lower > 1e-14 * std::max(when.upper, 1e-6 * end_)) {
      const double middle = (when.lower + when.upper) / 2;
      const double value = at(middle)[point];
      trend /= 2;
      const bool is_early = std::abs(value - values[0] - trend) > std::abs(values[1] - value - trend);
      (is_early ? when.upper : when.lower) = middle;
      values[is_early ? 1 : 0] = value;
      if (std::abs(values[1] - values[0] - trend) < excess / 4) return;
    }
    jumps.push_back(when);
  }

  const TimeFunction& function_;
  int dimension_;
  double end_;
  std::array<std::vector<double>, 3> points_;
  /// For each time, the values at the points.
  std::vector<std::vector<double>> rows_;
  double size_ = 0;
};

}  // namespace

TimeSamples sample_in_time(const TimeFunction& function, const geometry::Region& region,
                           const geometry::Piece& piece, double end) {
  return TimeSampler(function, region, piece, end).run();
}

}  // namespace specvmm::data
