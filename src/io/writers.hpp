/// The formats that a solution can be written in, chosen by the file's extension.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/atomic_file.hpp"
#include "io/fields.hpp"
#include "io/grid.hpp"
#include "specvmm/solution.hpp"

namespace specvmm::io {

/// What to write of a solution.
struct Sampling {
  Grid grid;
  /// From select_fields().
  std::vector<std::string> fields;
  /// Empty unless a field needs it.
  PointFunction exact;
};

/// One snapshot of a series.
struct Frame {
  double t = 0;
  Solution solution;
  /// At this time; it takes the place of Sampling::exact.
  PointFunction exact;
};

struct Writer {
  /// In lower case, with the dot.
  std::string_view extension;
  /// The likely size in bytes of one solution or snapshot.
  double (*size)(const Sampling&);
  void (*write)(AtomicFile&, const Solution&, const Sampling&);
  void (*write_series)(AtomicFile&, std::span<const Frame>, const Sampling&);
};

/// The writer for a path's extension, in any letter case. Throws InvalidInput for `option`.
const Writer& writer_for(const std::string& path, const std::string& option);

}  // namespace specvmm::io
