"""The limit command."""
import csv

from helpers import ProgramTest

# So much time that the machine's speed decides nothing.
LIMIT = "limit --threads 1 --max-seconds 1e6"


class Limit(ProgramTest):
    def table(self, name: str) -> list[dict[str, str]]:
        with (self.folder / name).open(newline="") as table:
            return list(csv.DictReader(table))

    def test_smooth_limit_with_its_table_and_grid(self) -> None:
        result = self.result(f"{LIMIT} --case test9 --history h.csv --out u.csv --grid 3")
        self.assertEqual((result["status"], result["eps"], result["rate"]), ("converged", 0, None))
        self.assertEqual(result["files"], ["h.csv", "u.csv"])
        self.assertLess(result["max_error"], 1e-11)
        self.assertAlmostEqual(self.read_csv("u.csv")[4]["u"], 3.5 ** 0.5, places=11)
        rows = self.table("h.csv")
        self.assertEqual(",".join(rows[0]), "eps,form,degree,error_estimate,l2_error,l2_rate,"
                                            "h1_error,h1_rate,h2_error,h2_rate,max_error,max_rate")
        self.assertLess(float(rows[0]["eps"]), 0)
        self.assertEqual((rows[0]["max_rate"], float(rows[-1]["eps"])), ("", 0))
        self.assertAlmostEqual(float(rows[-2]["max_rate"]), 1, delta=0.05)

    def test_concave_limit(self) -> None:
        result = self.result(f"{LIMIT} --case test1 --concave --tol 1e-2 --probe 0.5,0.5 --history h.csv")
        self.assertAlmostEqual(result["probes"][0]["u"], 0.185613436355, delta=result["error_estimate"])
        self.assertLess(result["max_eigenvalue"], 0)
        self.assertIn("max_difference", self.table("h.csv")[0])

    def test_limit_of_a_fold(self) -> None:
        result = self.result(f"{LIMIT} --pde 'lap + a*exp(u)' --fold a --history h.csv")
        self.assertAlmostEqual(result["critical"], 6.808124423, delta=result["error_estimate"] + 1e-9)
        self.assertEqual(list(self.table("h.csv")[0])[4:],
                         ["critical", "critical_difference", "critical_rate"])

    def test_summary_reports_convexity(self) -> None:
        self.assertIn("eigenvalues range from", self.run_program(f"{LIMIT} --case test2").stdout)

    def test_bad_input(self) -> None:
        for arguments, phrase in {
                "--degree 16": "--degree", "--fold eps": "--fold", "--fold k": "'K'",
                "--range 1:2": "needs --fold", "--history no/h.csv": "does not exist",
                "--history h.csv --out ./h.csv": "--out", "--probe 2,2": "outside"}.items():
            self.assert_refused(f"limit --case gauss {arguments}", phrase)
        self.assert_refused("limit --case test5 --form root", "--form")
