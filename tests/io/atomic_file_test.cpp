#include "io/file.hpp"

#include <doctest/doctest.h>
#include <unistd.h>

#include <fstream>
#include <iterator>

#include "specvmm/errors.hpp"

using specvmm::io::AtomicFile;
namespace fs = std::filesystem;

namespace {

struct Folder {
  fs::path path = fs::temp_directory_path() / ("specvmm-test-" + std::to_string(::getpid()));

  Folder() { fs::create_directory(path); }
  ~Folder() { fs::remove_all(path); }

  [[nodiscard]] long file_count() const { return std::distance(fs::directory_iterator(path), {}); }
  [[nodiscard]] std::string read(const char* name) const {
    std::string text;
    std::ifstream(path / name) >> text;
    return text;
  }
  void save(const char* name, const char* text) const {
    AtomicFile file(path / name);
    file.write(text);
    file.commit();
  }
};

}  // namespace

TEST_CASE_FIXTURE(Folder, "an unfinished file changes nothing") {
  save("a", "old");
  AtomicFile(path / "a").write("new");
  CHECK(read("a") == "old");
  CHECK(file_count() == 1);
}

TEST_CASE_FIXTURE(Folder, "a file that is replaced keeps its permissions") {
  const auto mode = fs::perms::owner_read | fs::perms::owner_write | fs::perms::group_write;
  save("a", "old");
  fs::permissions(path / "a", mode);
  save("a", "new");
  CHECK(read("a") == "new");
  CHECK(fs::status(path / "a").permissions() == mode);
}

TEST_CASE_FIXTURE(Folder, "links are followed, even to a new file, and a loop is an error") {
  fs::create_symlink("a", path / "link");
  save("link", "new");
  CHECK(fs::is_symlink(path / "link"));
  CHECK(read("a") == "new");
  fs::create_symlink("loop", path / "loop");
  CHECK_THROWS_AS(save("loop", "new"), specvmm::FileError);
}

TEST_CASE_FIXTURE(Folder, "temporary files can be removed from outside") {
  const AtomicFile first(path / "a");
  const AtomicFile second(path / "b");
  CHECK(file_count() == 2);
  specvmm::io::remove_temporary_files();
  CHECK(file_count() == 0);
}
