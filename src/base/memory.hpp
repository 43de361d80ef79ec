#pragma once

namespace specvmm {

/// The bytes of memory that this process may use: the machine's, or less under a resource or container limit.
double usable_memory();

}  // namespace specvmm
