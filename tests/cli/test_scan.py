"""Scans: their points, rows, grids and refusals."""
import csv

from scan_helpers import BOWL, GAUSS, ScanTest


class Points(ScanTest):
    def values(self, arguments: str, name: str) -> list[str]:
        lines = self.run_program(f"{BOWL} {arguments}").stdout.splitlines()
        return [row[name] for row in csv.DictReader(lines)]

    def test_lists_have_clean_values_and_their_ends(self) -> None:
        for text, expected in {"3,1,1/2": "3 1 0.5", "0.1:0.7:0.2": "0.1 0.3 0.5 0.7", "1:2:0.4": "1 1.4 1.8",
                               "0.3:0.1:0.1": "0.3 0.2 0.1", "0.3:0.1:-0.1": "0.3 0.2 0.1", "2:2:1": "2",
                               "log:0.2:20:3,5": "0.2 2 20 5"}.items():
            self.assertEqual(self.values(f"--vary a={text}", "a"), expected.split())

    def test_negative_logs_and_both_signs_of_eps(self) -> None:
        rows = self.result("scan --case test1 --tol 1e-3 --vary eps=0.1,log:-1e-1:-1e-3:3 "
                           "--probe 0.5,0.5 --jobs 1")["rows"]
        self.assertEqual([row["eps"] for row in rows], [0.1, -0.1, -0.01, -0.001])
        self.assertEqual([row["u(0.5 0.5)"] > 0 for row in rows], [False, True, True, True])

    def test_product_has_the_last_name_fastest(self) -> None:
        result = self.result(f"{BOWL} --vary eps=0.1,0.01 --vary a=1:3:1 --out s.csv")
        self.assertEqual((result["status"], result["points"], result["converged"]), ("converged", 6, 6))
        for rows in result["rows"], self.rows("s.csv"):
            self.assertEqual([(float(row["eps"]), float(row["a"])) for row in rows],
                             [(eps, a) for eps in (0.1, 0.01) for a in (1, 2, 3)])
            for row in rows:
                self.assertAlmostEqual(float(row["u(1 1)"]), float(row["a"]) + 1, places=9)

    def test_table_as_a_spreadsheet_saves_it(self) -> None:
        self.write("p.csv", '\ufeff"a", eps\r\n\r\n2,1e-2\r\n,\r\n"0.5",0.1')
        self.assertEqual(self.values("--table p.csv", "a"), ["2", "0.5"])

    def test_bad_tables_are_refused_with_their_line(self) -> None:
        for text, phrase in {
                "a\n1\n\nq\n": "p.csv:4", "a,eps\n1\n": "p.csv:2", "1\n2\n": "p.csv:1",
                "a\n": "no points", "a,a\n1,1\n": "twice", 'a\n"1\n': "quote",
                "a,eps\n1,\n": "missing"}.items():
            self.write("p.csv", text)
            self.assert_refused(f"{BOWL} --table p.csv --out s.csv", phrase)
        self.assert_refused(f"{BOWL} --table none.csv", "cannot read 'none.csv'")
        self.assert_refused(f"{BOWL} --table .", "cannot read '.'")

    def test_faults_common_to_all_points_are_refused(self) -> None:
        for arguments, phrase in {
                "": "nothing to scan", "--vary K": "NAME=LIST", "--vary K=1:2": "a:b:step",
                "--vary K=1:2:0": "step", "--vary K=1:2:-1": "leads away",
                "--vary K=log:-1:1:3": "same sign", "--vary K=0:1:1e-9": "limit",
                "--vary K=0:1:1e-3 --vary eps=0:1:1e-3": "limit", "--vary k=1": "Did you mean 'K'",
                "--vary K=1 --vary K=2": "twice", "--vary K=1 --g 'x +'": "--g",
                "--vary K=1 --tol 2": "--tol", "--vary K=1 --probe 9,9": "outside",
                "--vary K=1 --fold K": "both", "--vary K=1 --fold Q": "--fold",
                "--vary K=1 --range 0:1": "--fold", "--vary K=1 --jobs -1": "--jobs",
                "--vary K=1,2 --grids u.csv": "{row}", "--vary K=1 --grids {Q}.csv": "{K}",
                "--vary K=1 --grids no/{K}.csv": "does not exist",
                "--vary K=1 --out t.csv": "one table"}.items():
            self.assert_refused(f"{GAUSS} --out s.csv {arguments}", phrase)
        self.assert_refused(f"{GAUSS} --vary K=1 --out s.npz", ".csv")
        self.assert_refused(f"{GAUSS} --vary K=1 --resume", "--out")


class Rows(ScanTest):
    def test_answers_do_not_depend_on_order_or_jobs(self) -> None:
        self.run_program(f"{GAUSS} --vary K=0.3:3:0.3 --jobs 1 --out up.csv")
        self.run_program(f"{GAUSS} --vary K=3:0.3:0.3 --jobs 3 --out down.csv")
        rows = self.rows("up.csv")
        self.assertEqual((rows[0]["status"], rows[-1]["status"]), ("converged", "no-solution"))
        self.assert_same_answers(self.rows("down.csv")[::-1], rows)
        alone = self.result("--case gauss --eps 1e-2 --K 1.5 --probe 0,0")
        self.assertAlmostEqual(float(rows[4]["u(0 0)"]), alone["probes"][0]["u"], delta=1e-6)
        self.assertLess(int(rows[4]["newton_steps"]), alone["newton_steps"])

    def test_an_invalid_point_is_a_row_and_so_is_a_probe_outside(self) -> None:
        result = self.result(f"{BOWL} --set a=1 --domain 0:L,0:L --vary L=-1,0.5,2 --out s.csv", 2)
        self.assertIn("L = -1", result["message"])
        rows = self.rows("s.csv")
        self.assertEqual([row["status"] for row in rows], ["invalid", "converged", "converged"])
        self.assertEqual([row["u(1 1)"] for row in rows[:2]], ["", ""])
        self.assertAlmostEqual(float(rows[2]["u(1 1)"]), 2, places=9)
        self.assertEqual(rows[0]["message"], result["rows"][0]["message"])

    def test_unresolved_rows_give_exit_code_4(self) -> None:
        self.assertEqual(self.result(f"{GAUSS} --vary K=1 --tol 1e-18 --max-seconds 1", 4)["unresolved"], 1)

    def test_folds_match_the_fold_command(self) -> None:
        rows = self.result("scan --case gauss --fold K --vary eps=2e-2,1e-2 --jobs 1")["rows"]
        for row in rows:
            alone = self.result(f"fold --case gauss --param K --eps {row['eps']}")
            self.assertAlmostEqual(row["critical"], alone["critical"],
                                   delta=row["error_estimate"] + alone["error_estimate"])

    def test_fold_against_the_size_of_the_box(self) -> None:
        """Bratu's problem on a square of side L turns at 6.808124423 / L²."""
        rows = self.result("scan --pde 'lap + a*exp(u)' --eps 0 --domain 0:L,0:L "
                           "--fold a --vary L=1,2")["rows"]
        for row, side in zip(rows, (1, 2)):
            self.assertAlmostEqual(row["critical"], 6.808124423 / side**2, delta=row["error_estimate"] + 1e-9)

    def test_each_point_has_its_own_grid(self) -> None:
        self.run_program(f"{BOWL} --domain 0:a,0:1 --vary a=1,2.5 --grids u{{row}}-{{a}}.csv "
                         "--grid 3 --fields uxx")
        self.assertEqual(self.files(), ["u1-1.csv", "u2-2.5.csv"])
        corner = self.read_csv("u2-2.5.csv")[-1]
        self.assertEqual(corner["x"], 2.5)
        self.assertAlmostEqual(corner["uxx"], 5, places=6)
