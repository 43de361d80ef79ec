/// A solution as an .npz file, which docs/files.md defines. No other code knows how a Solution is stored.
#pragma once

#include <string>

#include "specvmm/saved.hpp"

namespace specvmm::io {

/// The file that save() writes.
std::string saved_bytes(const Saved& saved);

/// As load(), for the bytes of a file that messages call `name`.
Saved parse_saved(std::string_view bytes, const std::string& name);

}  // namespace specvmm::io
