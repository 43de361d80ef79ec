"""The fold command."""
import csv

from helpers import ProgramTest

# Bratu's problem on the unit square turns at 6.808124423, and on a square of side L at 6.808124423 / L².
BRATU = "fold --pde 'lap + a*exp(u)' --eps 0"
CRITICAL = 6.808124423


class Fold(ProgramTest):
    def test_from_either_side_of_the_fold_or_with_no_start(self) -> None:
        for start in "--set a=2", "--set a=9", "", "--range 5:8":
            result = self.result(f"{BRATU} --param a {start}")
            self.assertEqual((result["status"], result["critical_parameter"]), ("converged", "a"))
            self.assertAlmostEqual(result["critical"], CRITICAL, delta=result["error_estimate"] + 1e-9)

    def test_branch_passes_through_the_fold(self) -> None:
        result = self.result(f"{BRATU} --param a --set a=1 --probe 0.5,0.5 --branch b.csv "
                             "--out u.csv --grid 3")
        self.assertEqual(result["files"], ["b.csv", "u.csv"])
        self.assertAlmostEqual(self.read_csv("u.csv")[4]["u"], result["probes"][0]["u"], places=12)
        with (self.folder / "b.csv").open(newline="") as table:
            rows = list(csv.DictReader(table))
        self.assertEqual(list(rows[0]), ["a", "arclength", "side", "min_u", "max_u", "u(0.5 0.5)", "degree"])
        self.assertEqual({row["side"] for row in rows}, {"-1", "0", "1"})
        self.assertEqual(max(rows, key=lambda row: float(row["a"]))["side"], "0")
        for column in "arclength", "u(0.5 0.5)":
            values = [float(row[column]) for row in rows]
            self.assertEqual(values, sorted(values))

    def test_outputs_follow_a_box_that_moves(self) -> None:
        result = self.result(f"{BRATU} --set a=1 --set L=1 --domain 0:L,0:L --param L "
                             "--probe 2,2 --probe 3,3 --out u.csv --grid 3")
        self.assertAlmostEqual(result["critical"], CRITICAL ** 0.5, delta=result["error_estimate"] + 1e-9)
        self.assertAlmostEqual(self.read_csv("u.csv")[-1]["x"], result["critical"], places=12)
        self.assertGreater(result["probes"][0]["u"], 0)
        self.assertIsNone(result["probes"][1]["u"])

    def test_no_fold_in_range(self) -> None:
        result = self.result(f"{BRATU} --param a --set a=1 --range 0:2 --out u.csv", 3)
        self.assertEqual((result["critical"], self.files()), (None, []))

    def test_bad_input(self) -> None:
        for arguments, phrase in {
                "": "--param", "--param k": "'K'", "--param K --range 2": "--range",
                "--param K --range 2:1": "empty", "--param K --branch no/b.csv": "does not exist",
                "--param K --branch b.csv --out ./b.csv": "--out",
                "--param K --probe 2,2": "outside", "--param K --vary K=1": "not an option"}.items():
            self.assert_refused(f"fold --case gauss {arguments}", phrase)
