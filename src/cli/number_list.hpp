/// Lists of numbers, as --vary and --times take them.
#pragma once

#include <string>
#include <vector>

namespace specvmm::cli {

/// Items between commas, each a number, a:b:step or log:a:b:count. Throws InvalidInput for `option`.
std::vector<double> to_list(const std::string& text, const std::string& option);

}  // namespace specvmm::cli
