"""Grid files, and failures of files and streams."""
import itertools
import math
import os
import resource
import shlex
import signal
import subprocess
import time
import unittest

from helpers import PROGRAM, QUADRATIC, ProgramTest, strict_json


class Grids(ProgramTest):
    def test_fields_in_2d(self) -> None:
        self.run_program(f"{QUADRATIC} --domain -0.57:0.1,0.3:2 --exact x*y --out u.csv --grid 4,7 "
                         "--fields gradient,hessian,ux --fields lap,det,eigenvalues,exact,error")
        rows = self.read_csv("u.csv")
        self.assertEqual(len(rows), 28)
        self.assertEqual([(row["x"], row["y"]) for row in (rows[0], rows[6], rows[-1])],
                         [(-0.57, 0.3), (-0.57, 2), (0.1, 2)])
        for row in rows:
            x, y = row["x"], row["y"]
            expected = dict(x=x, y=y, u=x * x + x * y + 2 * y * y, ux=2 * x + y, uy=x + 4 * y, uxx=2, uxy=1,
                            uyy=4, lap=6, det=7, lmin=3 - math.sqrt(2), lmax=3 + math.sqrt(2), exact=x * y,
                            error=x * x + 2 * y * y)
            self.assertEqual(list(row), list(expected))
            for name, value in expected.items():
                self.assertAlmostEqual(row[name], value, delta=1e-5, msg=name)
            self.assertEqual(row["error"], row["u"] - row["exact"], "the numbers must round-trip")

    def test_fields_in_3d(self) -> None:
        u = "'x^2 + y^2 + 2*z^2 + x*z + y*z'"
        self.run_program(f"--equation monge-ampere --f 12 --g {u} --exact {u} --bc-value 8 --eps 0.1 "
                         "--domain 0:1,0:2,-1:1 --out u.csv --grid 2,3,5 --fields uz,uxz,det,lmax,error")
        rows = self.read_csv("u.csv")
        self.assertEqual([(row["x"], row["y"], row["z"]) for row in rows],
                         list(itertools.product((0, 1), (0, 1, 2), (-1, -0.5, 0, 0.5, 1))))
        for row in rows:
            expected = dict(uz=4 * row["z"] + row["x"] + row["y"], uxz=1, det=12,
                            lmax=3 + math.sqrt(3), error=0)
            for name, value in expected.items():
                self.assertAlmostEqual(row[name], value, delta=1e-4, msg=name)

    def test_a_grid_of_several_slabs(self) -> None:
        self.run_program(f"{QUADRATIC} --out u.csv --grid 401")
        rows = self.read_csv("u.csv")
        axis = [i / 400 for i in range(401)]
        self.assertTrue([(row["x"], row["y"]) for row in rows] == list(itertools.product(axis, axis)))
        self.assertLess(max(abs(row["u"] - row["x"] ** 2 - row["x"] * row["y"] - 2 * row["y"] ** 2)
                            for row in rows), 1e-6)

    def test_bad_grids_and_fields(self) -> None:
        for grid in ("1", "-5", "3,3,3", "2.5", "100001"):
            self.assert_refused(f"--case test1 --out u.csv --grid {grid}", "--grid:")
        self.assert_refused("--case test10 --out u.csv --grid 2000", "--grid:", "limit")
        self.assert_refused("--case test1 --out u.csv --fields gradeint", "--fields:", "'gradient'")
        self.assert_refused("--case test1 --out u.csv --fields uz", "3-D")
        self.assert_refused("--case test1 --out u.csv --fields error", "--exact")

    def test_grid_without_a_file_is_a_warning(self) -> None:
        self.assertIn("--out", self.result(f"{QUADRATIC} --grid 5")["warnings"][0])


class Paths(ProgramTest):
    def test_bad_paths_are_found_before_the_solve(self) -> None:
        (self.folder / "folder.csv").mkdir()
        (self.folder / "link.csv").symlink_to("u.csv")
        os.mkfifo(self.folder / "pipe.csv")
        unsolvable = "--case gauss --K 5 --out"
        self.assert_refused(f"{unsolvable} missing/u.csv", "--out:", "'missing' does not exist")
        self.assert_refused(f"{unsolvable} folder.csv", "directory")
        self.assert_refused(f"{unsolvable} pipe.csv", "not a regular file")
        self.assert_refused(f"{unsolvable} u.xls", "u.xls", ".csv")
        self.assert_refused(f"{unsolvable} {'u' * 300}.csv", "too long")
        self.assert_refused(f"{unsolvable} u.csv --out ./u.csv", "twice")
        self.assert_refused(f"{unsolvable} u.csv --out link.csv", "twice")

    @unittest.skipIf(os.geteuid() == 0, "root may write anywhere")
    def test_no_permission(self) -> None:
        (self.folder / "locked").mkdir(mode=0o500)
        self.assert_refused("--case test1 --out locked/u.csv", "--out:", "Permission denied")


class Failures(ProgramTest):
    def test_a_failed_write_keeps_the_old_file(self) -> None:
        self.write("u.csv", "old")
        result = self.result(f"{QUADRATIC} --out u.csv", 1,
                             preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)))
        self.assertEqual((result["status"], result["files"]), ("failed", []))
        self.assertIn("u.csv", result["message"])
        self.assertEqual((self.files(), (self.folder / "u.csv").read_text()), (["u.csv"], "old"))

    def test_an_interrupt_leaves_no_file(self) -> None:
        for number in (signal.SIGINT, signal.SIGTERM):
            with subprocess.Popen([PROGRAM, *shlex.split(f"{QUADRATIC} --out u.csv --grid 2500 --json")],
                                  cwd=self.folder, stdout=subprocess.PIPE, text=True,
                                  preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
                while process.poll() is None and not self.is_writing():
                    time.sleep(0.001)
                process.send_signal(number)
                output = process.communicate()[0]
            self.assertEqual((process.returncode, self.files()), (-number, []))
            self.assertEqual(strict_json(output)["message"], "interrupted")

    def is_writing(self) -> bool:
        try:
            return any(path.stat().st_size for path in self.folder.iterdir())
        except FileNotFoundError:
            return False

    def test_standard_output_closed_or_broken(self) -> None:
        closed = self.run_program("cases", 1, preexec_fn=lambda: os.close(1))
        reader, writer = os.pipe()
        os.close(reader)
        broken = self.run_program("cases --json", 1, stdout=writer)
        os.close(writer)
        for done in (closed, broken):
            self.assertIn("standard output", done.stderr)

    def test_standard_output_full(self) -> None:
        with (self.folder / "log").open("w") as log:
            done = self.run_program("cases", 1, stdout=log,
                                    preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10)))
        self.assertIn("standard output", done.stderr)
