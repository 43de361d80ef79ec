#pragma once

#include <string>
#include <string_view>

namespace specvmm::io {

/// TOML as people type it, made strict, line for line. Outside strings and comments, typographic quotes and
/// spaces become plain, True and FALSE become lower case, and numbers such as −1, .5, 1.0D-3 and 0,5 get
/// TOML's spelling. What may be ambiguous, as 1,000 is, stays for the parser to refuse.
std::string as_strict_toml(std::string_view text);

}  // namespace specvmm::io
