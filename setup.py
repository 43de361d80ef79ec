"""pip's way into the CMake build. The wheel holds the Python package and the program."""
import os
import pathlib
import re
import shlex
import shutil
import subprocess
import sys

import setuptools
from setuptools.command.build_ext import build_ext
from setuptools.command.install import install

ROOT = pathlib.Path(__file__).resolve().parent


def cmake(*words: str) -> None:
    try:
        subprocess.run(["cmake", *words], check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"{error}\nThe build needs CMake, a C++20 compiler and the libraries in docs/install.md.")


class Build(build_ext):
    def run(self) -> None:
        if self.inplace or getattr(self, "editable_mode", False):
            sys.exit("There is no editable install. Use PYTHONPATH=build/python: see docs/python.md.")
        # As in tools/run, Ninja and a unity build are the quickest way from nothing.
        if shutil.which("ninja"):
            os.environ.setdefault("CMAKE_GENERATOR", "Ninja")
        cmake("-S", str(ROOT), "-B", self.build_temp, "-DCMAKE_BUILD_TYPE=Release", "-DSPECVMM_PYTHON=ON",
              "-DCMAKE_UNITY_BUILD=ON",
              f"-DPython_EXECUTABLE={sys.executable}", "-DSPECVMM_PYTHON_FOLDER=.",
              "-DCMAKE_INSTALL_LIBDIR=lib", *shlex.split(os.environ.get("CMAKE_ARGS", "")))
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
        cmake("--build", self.build_temp, "--parallel", jobs)


class Install(install):
    def run(self) -> None:
        super().run()
        built = self.get_finalized_command("build_ext").build_temp
        for component, prefix in (("python", self.install_platlib), ("program", self.install_data)):
            cmake("--install", built, "--strip", "--component", component,
                  "--prefix", os.path.abspath(prefix))


setuptools.setup(
    version=re.findall(r"project\(specvmm VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
    packages=[],
    package_dir={"": "."},
    ext_modules=[setuptools.Extension("specvmm._core", [])],
    cmdclass={"build_ext": Build, "install": Install},
)
