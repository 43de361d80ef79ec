"""What the tests of scans share."""
import csv
import shlex
import subprocess
import time
from typing import Any, Sequence

from helpers import PROGRAM, ProgramTest

# u = a x² + y² solves this exactly, so that u(1, 1) = a + 1.
BOWL = "scan --equation monge-ampere --f '4*a' --g 'a*x^2 + y^2' --bc-value '2*a + 2' --probe 1,1"
GAUSS = "scan --case gauss --eps 1e-2 --probe 0,0"
Row = dict[str, str]


class ScanTest(ProgramTest):
    def rows(self, name: str) -> list[Row]:
        with (self.folder / name).open(newline="") as table:
            return list(csv.DictReader(table))

    def start(self, arguments: str, launcher: Sequence[str] = (), **settings: Any) -> subprocess.Popen:
        process = subprocess.Popen([*launcher, PROGRAM, *shlex.split(arguments)], cwd=self.folder, text=True,
                                   stdout=subprocess.PIPE, stderr=subprocess.PIPE, **settings)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def journal_rows(self, name: str) -> int:
        journal = self.folder / f"{name}.journal"
        lines = journal.read_text().split("\n")[:-1] if journal.exists() else []
        return sum("\trow\t" in line for line in lines)

    def wait_for_rows(self, process: subprocess.Popen, name: str, count: int) -> None:
        while self.journal_rows(name) < count:
            self.assertIsNone(process.poll(), "the scan ended early")
            time.sleep(0.002)

    def assert_same_answers(self, rows: list[Row], expected: list[Row]) -> None:
        """The same points and statuses, with answers that agree within their error estimates."""
        self.assertEqual([(row["K"], row["status"]) for row in rows],
                         [(row["K"], row["status"]) for row in expected])
        for row, other in zip(rows, expected):
            column = "critical" if row["critical"] else "u(0 0)"
            self.assertAlmostEqual(float(row[column]), float(other[column]),
                                   delta=float(row["error_estimate"]) + float(other["error_estimate"]))
