#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace specvmm {

/// " Did you mean 'a'?" for the names nearest to a misspelt one, or "" when none is near.
std::string suggestion(std::string_view word, const std::vector<std::string>& names);

}  // namespace specvmm
