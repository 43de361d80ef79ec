"""No finished point is lost, and no table is replaced by accident."""
import resource
import signal

from helpers import strict_json
from scan_helpers import BOWL, GAUSS, ScanTest

LONG = f"{GAUSS} --vary K=0.01:1.5:0.01 --jobs 1"
ENDLESS = f"{GAUSS} --vary K=0.1:1:1e-5 --jobs 1 --out s.csv"
SHORT = f"{BOWL} --vary a=1:4:1 --out s.csv"


class Resume(ScanTest):
    def assert_resumes(self) -> None:
        kept = self.journal_rows("s.csv")
        self.assertTrue(0 < kept < 150, kept)
        self.assertGreaterEqual(self.result(f"{LONG} --out s.csv --resume")["resumed"], kept)
        self.run_program(f"{LONG} --out plain.csv")
        self.assert_same_answers(self.rows("s.csv"), self.rows("plain.csv"))

    def test_after_a_kill(self) -> None:
        scan = self.start(f"{LONG} --out s.csv")
        self.wait_for_rows(scan, "s.csv", 3)
        scan.kill()
        scan.wait()
        self.assert_resumes()

    def test_after_a_full_disk(self) -> None:
        done = self.run_program(f"{LONG} --out s.csv", 1,
                                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000)))
        self.assertIn("--resume", done.stderr)
        self.assert_resumes()

    def test_ctrl_c_leaves_a_table_of_the_finished_rows(self) -> None:
        scan = self.start(f"{ENDLESS} --json",
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        self.wait_for_rows(scan, "s.csv", 3)
        scan.send_signal(signal.SIGINT)
        output, errors = scan.communicate()
        self.assertEqual((scan.returncode, strict_json(output)["message"]), (-signal.SIGINT, "interrupted"))
        self.assertIn("--resume", errors)
        self.assertEqual(len(self.rows("s.csv")), self.journal_rows("s.csv"))
        self.assertEqual(self.files(), ["s.csv", "s.csv.journal"])

    def test_a_complete_scan_is_not_done_again(self) -> None:
        self.assertEqual(self.result(f"{SHORT} --resume")["resumed"], 0)
        rows = self.rows("s.csv")
        (self.folder / "s.csv").unlink()
        for _ in range(2):
            self.assertEqual(self.result(f"{SHORT} --resume --jobs 1")["resumed"], 4)
            self.assertEqual(self.rows("s.csv"), rows)

    def test_torn_and_damaged_records_are_done_again(self) -> None:
        self.run_program(SHORT)
        journal = (self.folder / "s.csv.journal").read_text()
        self.write("s.csv.journal", journal.replace("converged", "convergeX", 1)[:-9])
        self.assertEqual(self.result(f"{SHORT} --resume")["resumed"], 2)
        self.assertEqual(self.result(f"{SHORT} --resume")["resumed"], 4)
        self.assertEqual([row["status"] for row in self.rows("s.csv")], ["converged"] * 4)


class Refusals(ScanTest):
    def test_another_problem(self) -> None:
        self.run_program(SHORT)
        rows = self.rows("s.csv")
        self.assert_refused(f"{SHORT} --resume --eps 0.5", "--eps was 0.001 and is now 0.5")
        self.assert_refused(f"{SHORT} --resume --tol 1e-3 --probe 0,0", "--tol", "--probe")
        self.assert_refused(f"{BOWL} --vary a=1,2,3.5,4 --out s.csv --resume", "points")
        self.assertEqual(self.rows("s.csv"), rows)

    def test_existing_files(self) -> None:
        self.write("s.csv", "mine\n")
        self.assert_refused(SHORT, "--overwrite")
        self.assert_refused(f"{SHORT} --resume", "journal")
        self.run_program(f"{SHORT} --overwrite")
        self.assertEqual(len(self.rows("s.csv")), 4)
        self.write("s.csv", "a\n1\n")
        self.assert_refused(f"{SHORT} --resume", "not what this scan wrote")
        self.assert_refused(f"{BOWL} --table s.csv --out s.csv --overwrite", "--table")

    def test_two_scans_on_one_table(self) -> None:
        self.wait_for_rows(self.start(ENDLESS), "s.csv", 1)
        for flag in "", "--resume", "--overwrite":
            self.assertIn("another scan is writing", self.run_program(f"{ENDLESS} {flag}", 2).stderr)
