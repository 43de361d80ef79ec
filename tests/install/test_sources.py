"""What other people's builds rely on: the source distribution, and libraries newer than Debian's."""
import os
import pathlib
import re
import shutil
import subprocess
import tempfile
import unittest

ROOT = pathlib.Path(__file__).resolve().parents[2]
BUILD = pathlib.Path(os.environ.get("SPECVMM_BUILD", ROOT / "build"))
PYTHON = os.environ.get("MODULE_PYTHON")
# As Eigen's own does, it refuses a request for another major version.
EIGEN_VERSION = """set(PACKAGE_VERSION {0}.0.0)
if(PACKAGE_FIND_VERSION_MAJOR EQUAL {0})
  set(PACKAGE_VERSION_COMPATIBLE TRUE)
endif()
"""


def files_in(root):
    return {path.relative_to(root) for folder in ("src", "include", "cases", "docs", "tools", "tests")
            for path in (root / folder).rglob("*") if path.is_file() and path.suffix != ".pyc"}


class SourcesTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = pathlib.Path(folder.name)

    @unittest.skipUnless(PYTHON, "the Python module is not built")
    def test_the_source_distribution_has_the_sources(self):
        copy = shutil.copytree(ROOT, self.folder / "copy", ignore=lambda folder, names: [
            name for name in names if folder == str(ROOT) and name.startswith(("build", "."))])
        subprocess.run([PYTHON, "-c", "from setuptools import build_meta; build_meta.build_sdist('..')"],
                       cwd=copy, check=True, capture_output=True)
        shutil.unpack_archive(next(self.folder.glob("*.tar.gz")), self.folder / "unpacked")
        [unpacked] = (self.folder / "unpacked").iterdir()
        self.assertEqual(files_in(unpacked), files_in(copy))
        self.assertTrue((unpacked / "CMakeLists.txt").exists())

    def test_eigen_5_is_accepted_and_an_old_one_is_not(self):
        real = re.findall(r"Eigen3_DIR:\w+=(.*)", (BUILD / "CMakeCache.txt").read_text())[0]
        (self.folder / "Eigen3Config.cmake").write_text(f"include({real}/Eigen3Config.cmake)")
        for major in 5, 3:
            (self.folder / "Eigen3ConfigVersion.cmake").write_text(EIGEN_VERSION.format(major))
            done = subprocess.run([os.environ.get("CMAKE", "cmake"), "-S", ROOT, "-B", self.folder / "built",
                                   f"-DEigen3_DIR={self.folder}", "-DSPECVMM_PROGRAM=OFF"],
                                  capture_output=True, text=True)
            self.assertEqual(done.returncode == 0, major == 5, done.stderr)
            self.assertIn(f"={self.folder}\n", (self.folder / "built/CMakeCache.txt").read_text())
        self.assertIn("needs Eigen 3.4 or later", done.stderr)

    def test_includes_suit_fmt_11(self):
        """From that version, core.h lacks format, and format.h lacks join."""
        for path in files_in(ROOT):
            if path.suffix in (".cpp", ".hpp"):
                text = (ROOT / path).read_text(encoding="utf-8")
                self.assertNotIn("<fmt/core.h>", text, path)
                self.assertTrue("fmt::join" not in text or "<fmt/ranges.h>" in text, path)
