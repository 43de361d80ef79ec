#pragma once

#include <cmath>
#include <random>

namespace specvmm::testing {

/// The standard's distributions differ between libraries, so only its engine is used.
class Dice {
 public:
  Dice(unsigned seed, unsigned index) {
    std::seed_seq seeds{seed, index};
    engine_.seed(seeds);
  }

  /// With three decimals, so that formulas stay short.
  double between(double low, double high) { return std::round(1e3 * std::lerp(low, high, unit())) / 1e3; }
  /// Evenly spread in its logarithm.
  double magnitude(double low, double high) {
    return std::pow(10.0, between(std::log10(low), std::log10(high)));
  }
  bool chance(double share) { return unit() < share; }
  int below(int count) { return static_cast<int>(count * unit()); }
  template <class List>
  auto one_of(const List& list) {
    return list[below(static_cast<int>(list.size()))];
  }

 private:
  double unit() { return static_cast<double>(engine_()) / 0x1p32; }
  std::mt19937 engine_;
};

}  // namespace specvmm::testing
