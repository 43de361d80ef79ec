/// Grids for ParaView: in VTK's XML with raw appended data, and a collection of them for time.
#pragma once

#include "io/writers.hpp"

namespace specvmm::io {

double vtr_size(const Sampling& sampling);
void write_vtr(AtomicFile& file, const Solution& solution, const Sampling& sampling);
/// A structured grid, whose points are moved to the gradient there.
void write_vts(AtomicFile& file, const Solution& solution, const Sampling& sampling);

/// Writes each frame to NAME-0000.vtr and so on, beside `file`, which becomes their index.
void write_pvd_series(AtomicFile& file, std::span<const Frame> series, const Sampling& sampling);
/// A series of one frame.
void write_pvd(AtomicFile& file, const Solution& solution, const Sampling& sampling);

}  // namespace specvmm::io
