/// Any bytes are either refused as data, or give a function that can be evaluated all over their box.
#include "io/gridded/data.hpp"

#include <cstdint>
#include <cstdlib>

#include "specvmm/errors.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace specvmm;
  io::GriddedData data;
  try {
    data = io::parse_data(std::string(bytes, bytes + size), "d", "w");
  } catch (const InvalidInput& error) {
    if (!error.reason().starts_with("d:")) std::abort();
    return 0;
  }
  if (data.values.size() > 100'000) return 0;
  const std::vector<Bounds> box = data.extent();
  std::array<std::array<double, 3>, 3> points{};
  for (std::size_t a = 0; a < box.size(); ++a)
    points[a] = {box[a].upper, box[a].lower + (box[a].upper - box[a].lower) / 3, box[a].lower};
  std::array<double, 3> values{};
  io::interpolate(data, box)(3, {points[0].data(), points[1].data(), points[2].data()}, values.data());
  return 0;
}
