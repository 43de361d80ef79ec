/// Any bytes are either refused as a case file, or parsed; and mending them moves no line.
#include <algorithm>
#include <cstdint>
#include <cstdlib>

#include "app/input/case_file.hpp"
#include "io/text/encoding.hpp"
#include "io/text/typed_toml.hpp"
#include "specvmm/errors.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace specvmm;
  try {
    const std::string text = io::decode_text(std::string(bytes, bytes + size), "c");
    if (io::valid_utf8(text) != text) std::abort();
    if (std::ranges::count(io::as_strict_toml(text), '\n') != std::ranges::count(text, '\n')) std::abort();
    app::parse_case(text, "c");
  } catch (const InvalidInput& error) {
    if (!error.reason().starts_with("c:")) std::abort();
  }
  return 0;
}
