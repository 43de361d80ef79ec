/// A grid as CSV: the header x,y[,z],u,..., then a row for each point with the shortest numbers that
/// round-trip.
#pragma once

#include "io/writers.hpp"

namespace specvmm::io {

double csv_size(const Sampling& sampling);
void write_csv(AtomicFile& file, const Solution& solution, const Sampling& sampling);
/// With t as the first column, one snapshot after another.
void write_csv_series(AtomicFile& file, std::span<const Frame> series, const Sampling& sampling);

}  // namespace specvmm::io
