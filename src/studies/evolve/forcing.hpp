#pragma once

#include <vector>
#include "equations/model.hpp"
#include "formula/enclosure.hpp"

namespace specvmm::studies {

/// What a problem's data does in time.
class Forcing {
 public:
  /// A time at which the data has a jump or a kink, with times just on either side of it.
  struct Break {
    double t = NAN;
    double before = NAN;
    double after = NAN;
  };

  /// Up to the last of the stops. A break within rounding of a stop, or of 0, is put exactly there.
  Forcing(const equations::Model& model, const std::vector<double>& stops);

  /// Whether the data depends on time at all.
  [[nodiscard]] bool moves() const { return !times_.empty(); }
  /// Whether it may also jump at times that differ from place to place.
  [[nodiscard]] bool has_fronts() const { return has_fronts_; }
  /// In order.
  [[nodiscard]] const std::vector<Break>& breaks() const { return breaks_; }
  /// The longest step from t that cannot pass over one of the data's features.
  [[nodiscard]] double longest_step(double t) const;
  /// At most about `count` times after 0 that between them show all that the data does.
  [[nodiscard]] std::vector<double> instants(std::size_t count) const;
  /// Of the time that was looked at.
  [[nodiscard]] double end() const { return end_; }

 private:
  void add(const formula::Enclosure& formulas, const formula::Extent& all, const std::vector<double>& stops);

  /// The same for the caller's functions of time in these formulas.
  void add_sampled(const formula::Enclosure& formulas, const geometry::Region& region,
                   const geometry::Piece& piece, const std::vector<double>& stops);
  void add_break(double before, double after, const std::vector<double>& stops);
  /// An obstacle that is smooth in time may still touch for only an instant, when it is highest.
  void add_peaks(const formula::Formula& obstacle, const formula::Parameters& parameters,
                 const geometry::Region& region);

  double end_;
  std::vector<double> times_;
  std::vector<Break> breaks_;
  bool has_fronts_ = false;
};

}  // namespace specvmm::studies
