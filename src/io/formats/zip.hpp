#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace specvmm::io {

/// An uncompressed ZIP64 archive, whose bytes depend on its members alone.
class ZipWriter {
 public:
  void add(const std::string& name, const std::vector<std::string_view>& pieces);
  std::string finish();

 private:
  std::string members_, directory_;
  std::size_t count_ = 0;
};

/// The members of an archive, stored or deflated, by name. Throws InvalidInput, whose reason follows the
/// file's name, if it is damaged or they have more than `most_bytes` in all.
std::map<std::string, std::string> read_zip(std::string_view bytes, double most_bytes);

}  // namespace specvmm::io
