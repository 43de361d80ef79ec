"""Scans on two local MPI ranks, which talk through shared memory."""
import os
import pathlib
import shlex
import shutil
import subprocess
import unittest

from helpers import PROGRAM, scientific_python, strict_json
from scan_helpers import GAUSS, ScanTest

MPIRUN = shlex.split("mpirun --allow-run-as-root --oversubscribe --host localhost:2 --mca pml ob1 "
                     "--mca btl self,vader --mca oob_tcp_if_include lo "
                     "--mca odls_base_sigkill_timeout 0")
TWO_RANKS = [*MPIRUN, "-n", "2"]
HAS_MPI = shutil.which("mpirun") and pathlib.Path(PROGRAM).with_name("specvmm-mpi.so").exists()
SCAN = f"{GAUSS} --vary K=0.02:1.6:0.02,3 --jobs 1"


@unittest.skipUnless(HAS_MPI, "built without MPI")
class TwoRanks(ScanTest):
    def finish(self, process: subprocess.Popen, code: int) -> tuple[str, str]:
        output, errors = process.communicate(timeout=120)
        self.assertEqual(process.returncode, code, output + errors)
        return output, errors

    def test_resuming_on_two_ranks_matches_a_plain_run(self) -> None:
        killed = self.start(f"{SCAN} --out s.csv")
        self.wait_for_rows(killed, "s.csv", 1)
        killed.kill()
        killed.wait()
        output, _ = self.finish(self.start(f"{SCAN} --out s.csv --resume --json", TWO_RANKS), 0)
        self.assertEqual(strict_json(output)["jobs"], 2)
        self.run_program(f"{SCAN} --out plain.csv")
        self.assert_same_answers(self.rows("s.csv"), self.rows("plain.csv"))

    def test_a_refusal_is_printed_once(self) -> None:
        self.write("s.csv", "mine\n")
        for arguments in "--out s.csv", "--nonsense":
            _, errors = self.finish(self.start(f"{SCAN} {arguments}", TWO_RANKS), 2)
            self.assertEqual(errors.count("specvmm: "), 1)

    def test_a_fault_on_the_other_rank_ends_the_scan(self) -> None:
        first = [*MPIRUN, "-n", "1", PROGRAM, *shlex.split(SCAN), ":", "-n", "1"]
        self.assertIn("rank 1: --table", self.finish(self.start(f"{GAUSS} --table none.csv", first), 1)[1])
        self.assertIn("another scan", self.finish(self.start(f"{GAUSS} --vary K=1", first), 2)[1])

    def script(self, text: str) -> subprocess.Popen:
        """Runs on each rank, with the program as $0."""
        return self.start("", [*TWO_RANKS, "sh", "-c", text])

    def test_a_second_scan_in_one_script_is_refused_unless_it_is_local(self) -> None:
        scan = f'"$0" {GAUSS} --vary K=1,2 --jobs 1'
        _, errors = self.finish(self.script(
            f"{scan} --out a.csv && {scan} --local --out b$PMIX_RANK.csv && ! {scan} --out c.csv"), 0)
        self.assertIn("MPI can start only once", errors)
        self.assertEqual([len(self.rows(name)) for name in ("a.csv", "b0.csv", "b1.csv")], [2, 2, 2])
        self.assertNotIn("c.csv", self.files())

    def test_a_scan_on_a_single_rank_gives_up_unless_it_is_local(self) -> None:
        scan = f'"$0" {GAUSS} --vary K=1'
        _, errors = self.finish(self.script(
            f"[ $PMIX_RANK = 1 ] || {{ {scan} --local --out a.csv; {scan} --max-seconds 1; }}"), 1)
        self.assertIn("give --local", errors)
        self.assertEqual(len(self.rows("a.csv")), 1)

    def test_a_scan_that_an_mpi_program_starts_stays_local(self) -> None:
        job = ("import subprocess, sys; from mpi4py import MPI; "
               "subprocess.run([*sys.argv[1:], f'{MPI.COMM_WORLD.rank}.csv'], check=True)")
        launcher = [*TWO_RANKS, scientific_python(), "-c", job]
        _, errors = self.finish(self.start(f"{GAUSS} --vary K=1,2 --out", launcher), 0)
        self.assertIn("an MPI program started this scan", errors)
        self.assertEqual([len(self.rows(name)) for name in ("0.csv", "1.csv")], [2, 2])


class WithoutTheModule(ScanTest):
    def test_a_launched_scan_is_refused(self) -> None:
        alone = shutil.copy(PROGRAM, self.folder)
        done = subprocess.run([alone, *shlex.split(f"{SCAN} --out s.csv")], cwd=self.folder, text=True,
                              capture_output=True, env={**os.environ, "OMPI_COMM_WORLD_SIZE": "2"})
        self.assertEqual((done.returncode, self.files()), (1, ["specvmm"]))
        self.assertIn("MPI support is missing", done.stderr)
