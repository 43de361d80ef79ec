"""`cmake --install`, and each thing that it installs, used from another folder after the prefix has moved."""
import json
import os
import pathlib
import re
import shutil
import subprocess
import tempfile
import unittest

HERE = pathlib.Path(__file__).resolve().parent
BUILD = pathlib.Path(os.environ.get("SPECVMM_BUILD", HERE.parents[1] / "build"))
CMAKE = os.environ.get("CMAKE", "cmake")
TWO_RANKS = """mpirun --allow-run-as-root --oversubscribe --host localhost:2 -n 2
               --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo""".split()
MAIN_JOB = "--case gauss --K 2.1 --eps 1e-3 --probe 0,0 --json".split()


class InstallTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.folder = pathlib.Path(folder.name)
        # By component, which leaves alone the manifest of an installation that was made from this build.
        for component in "library", "program", "python":
            cls.call(CMAKE, "--install", BUILD, "--component", component, "--prefix", cls.folder / "first")
        cls.prefix = (cls.folder / "first").rename(cls.folder / "the prefix")
        cls.program = cls.prefix / "bin/specvmm"
        cls.centre = json.loads(cls.call(BUILD / "specvmm", *MAIN_JOB))["probes"][0]["u"]

    @classmethod
    def call(cls, *words, **environment):
        done = subprocess.run(words, cwd=cls.folder, env=os.environ | environment,
                              capture_output=True, text=True)
        assert done.returncode == 0, f"{words}\n{done.stdout}{done.stderr}"
        return done.stdout

    def completions(self, line):
        script = """source "$1"; COMP_LINE=$2; shift 2; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
                    _specvmm; printf '%s\\n' "${COMPREPLY[@]}" """
        path = self.prefix / "share/bash-completion/completions/specvmm"
        words = re.split(" |(?<==)(?=.)|(?==)", line)
        return self.call("bash", "-c", script, "-", path, line, *words).split()

    def test_program(self):
        found = json.loads(self.call(self.program, *MAIN_JOB))
        self.assertAlmostEqual(found["probes"][0]["u"], self.centre, 12)

    @unittest.skipUnless(os.path.exists("/usr/share/doc/libeigen3-dev/copyright"), "this is not Debian")
    def test_notices(self):
        for name, phrase in dict(boost="Boost Software", eigen="MPL", fftw="Frigo", zlib="Adler").items():
            self.assertIn(phrase, (self.prefix / f"share/doc/specvmm/notices/{name}.txt").read_text("utf-8"))

    def test_plotter(self):
        self.call(self.program, "--case", "gauss", "--grid", "11", "--out", "u.svg")
        self.assertIn("<svg", (self.folder / "u.svg").read_text(encoding="utf-8"))

    def test_find_package(self):
        """The program is the first example in the library's manual."""
        project = shutil.copytree(HERE / "consumer", self.folder / "project")
        manual = (self.prefix / "share/doc/specvmm/docs/library.md").read_text(encoding="utf-8")
        (project / "main_job.cpp").write_text(manual.split("```cpp")[1].split("```")[0], encoding="utf-8")
        self.call(CMAKE, "-S", project, "-B", "built", f"-DCMAKE_PREFIX_PATH={self.prefix}")
        self.call(CMAKE, "--build", "built")
        printed = self.call(self.folder / "built/main_job")
        self.assertAlmostEqual(float(printed.split()[0]), self.centre, 4)
        self.assertIn("K* = 2.", printed)

    @unittest.skipUnless(os.environ.get("MODULE_PYTHON"), "the Python module is not built")
    def test_python(self):
        [package] = self.prefix.glob("lib/python*/*-packages/specvmm")
        job = "import specvmm; print(specvmm.solve(case='gauss', K=2.1, eps=1e-3).solution(0, 0))"
        found = self.call(os.environ["MODULE_PYTHON"], "-c", job, PYTHONPATH=str(package.parent))
        self.assertAlmostEqual(float(found), self.centre, 12)
        self.assertTrue((package / "py.typed").exists() and (package / "_commands.pyi").exists())

    @unittest.skipUnless((BUILD / "specvmm-mpi.so").exists() and shutil.which("mpirun"), "there is no MPI")
    def test_mpi_module_is_found(self):
        found = self.call(*TWO_RANKS, self.program, *"scan --case gauss --vary K=1,2 --jobs 1 --json".split())
        self.assertEqual([json.loads(found)[field] for field in ("jobs", "converged")], [2, 2])

    def test_man_page_and_completion_have_every_option(self):
        page = (self.prefix / "share/man/man1/specvmm.1").read_text(encoding="utf-8").replace("\\-", "-")
        commands = self.completions("specvmm ")
        self.assertLessEqual({"solve", "fold", "scan", "limit", "evolve", "cases"}, set(commands))
        for command in commands:
            options = re.findall(r"^  (--[\w-]+)", self.call(self.program, command, "--help"), re.MULTILINE)
            self.assertCountEqual(self.completions(f"specvmm {command} --"), options)
            for term in command, *options:
                self.assertIn(f".TP\n\\fB{term}\\fR", page)

    def test_completion_of_values(self):
        (self.folder / "gamma.toml").touch()
        for line, expected in {
            "specvmm fo": ["fold"],
            "specvmm --case ga": ["gauss", "gauss-disc", "gauss-flow", "gamma.toml"],
            "specvmm cases ga": ["gauss", "gauss-disc", "gauss-flow"],
            "specvmm --equation pu": ["pucci-max", "pucci-min"],
            "specvmm --basis=": ["legendre", "chebyshev"],
            "specvmm --basis=c": ["chebyshev"],
            "specvmm --data f=ga": ["gamma.toml"],
            "specvmm sample ga": ["gamma.toml"],
            "specvmm --tol ": [],
            "specvmm --json --to": ["--tol"],
        }.items():
            self.assertCountEqual(self.completions(line), expected, line)
