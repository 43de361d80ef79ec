"""What the end-to-end tests share. The program's path comes from the environment variable SPECVMM."""
import csv
import functools
import json
import os
import pathlib
import shlex
import subprocess
import tempfile
import unittest
from typing import Any

ROOT = pathlib.Path(__file__).resolve().parents[2]
PROGRAM = os.path.abspath(os.environ.get("SPECVMM", ROOT / "build" / "specvmm"))
PLOTTER = PROGRAM + "-plot"
# u = x² + xy + 2y² solves this exactly, at any degree.
QUADRATIC = "--equation monge-ampere --f 7 --g 'x^2 + x*y + 2*y^2' --bc-value 6"


def strict_json(text: str) -> dict[str, Any]:
    def refuse(constant: str) -> None:
        raise ValueError(f"{constant} is not JSON")
    return json.loads(text, parse_constant=refuse)


@functools.cache
def scientific_python() -> str:
    """An interpreter that has NumPy and Matplotlib."""
    return subprocess.check_output([PLOTTER, "--check"], text=True).strip()


class ProgramTest(unittest.TestCase):
    """Runs the program in an empty folder of its own."""

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = pathlib.Path(folder.name)

    def run_program(self, arguments: str, code: int = 0, **settings: Any) -> subprocess.CompletedProcess:
        settings.setdefault("stdout", subprocess.PIPE)
        done = subprocess.run([PROGRAM, *shlex.split(arguments)], cwd=self.folder, stderr=subprocess.PIPE,
                              encoding="utf-8", errors="surrogateescape", timeout=300, **settings)
        self.assertEqual(done.returncode, code, f"specvmm {arguments}\n{done.stdout}{done.stderr}")
        return done

    def run_python(self, script: str) -> str:
        """Returns what the script prints. It can import NumPy, Matplotlib and specvmm_plot."""
        done = subprocess.run([scientific_python(), "-B", "-c", script], cwd=self.folder, capture_output=True,
                              env={**os.environ, "PYTHONPATH": str(ROOT / "src" / "python")}, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def result(self, arguments: str, code: int = 0, **settings: Any) -> dict[str, Any]:
        return strict_json(self.run_program(f"{arguments} --json", code, **settings).stdout)

    def assert_refused(self, arguments: str, *phrases: str) -> None:
        """Exit code 2, with every phrase in the message, as text and as JSON, and no file left behind."""
        with self.subTest(arguments):
            before = self.files()
            plain = self.run_program(arguments, 2)
            result = self.result(arguments, 2)
            self.assertEqual((plain.stdout, result["status"]), ("", "invalid"))
            for phrase in phrases:
                self.assertIn(phrase, plain.stderr)
                self.assertIn(phrase, result["message"])
            self.assertEqual(self.files(), before)

    def files(self) -> list[str]:
        return sorted(path.name for path in self.folder.iterdir())

    def write(self, name: str, text: str) -> None:
        (self.folder / name).write_bytes(text.encode())

    def read_csv(self, name: str) -> list[dict[str, float]]:
        with (self.folder / name).open(newline="") as table:
            return [{key: float(text) for key, text in row.items()} for row in csv.DictReader(table)]
