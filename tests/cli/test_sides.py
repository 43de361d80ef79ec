"""One dimension, conditions on sides and periodic axes, through the program's files."""
import math

from helpers import ROOT, ProgramTest

LINE = "--domain 0:2 --eps 0 --pde uxx=w"


class Line(ProgramTest):
    def test_grids_and_pictures(self):
        self.run_program(f"{LINE} --set w=2 --out u.csv --out u.vtr --out u.png --fields gradient,lap")
        rows = self.read_csv("u.csv")
        self.assertEqual((len(rows), list(rows[0])), (1001, ["x", "u", "ux", "lap"]))
        for row in rows:
            self.assertAlmostEqual(row["u"], row["x"] * (row["x"] - 2))
        self.assertIn(b'WholeExtent="0 1000 0 0 0 0"', (self.folder / "u.vtr").read_bytes())
        self.run_program("--case uncertain-volatility --tol 1e-2 --times 0:0.25:0.05 --out flow.svg")
        self.assertEqual(self.files(), ["flow.svg", "u.csv", "u.png", "u.vtr"])

    def test_data_in_every_layout(self):
        points = [0, 0.5, 1, 1.5, 2]
        for text in ("x,w\n" + "".join(f"{x},{6 * x}\n" for x in points),
                     "x,y\n" + "".join(f"{x},{6 * x}\n" for x in reversed(points)),
                     "".join(f"{x} {6 * x}\n" for x in points),
                     "".join(f"{6 * x}\n" for x in points),
                     ",".join(str(6 * x) for x in points)):
            with self.subTest(text):
                self.write("w.csv", text)
                self.assertAlmostEqual(self.result(f"{LINE} --data w=w.csv --probe 1")["probes"][0]["u"], -3)

    def test_what_needs_more_axes_is_refused(self):
        self.assert_refused(f"{LINE} --set w=y", "1-D")
        self.assert_refused(f"{LINE} --set w=1 --probe 1,1", "1 coordinate")
        self.assert_refused(f"{LINE} --set w=1 --fields uy --out u.csv", "2-D")


class Saved(ProgramTest):
    def test_split_and_periodic_solutions_come_back(self):
        for arguments, probe in ((f"{LINE} --set w=sign(x-0.7)", "0.71"),
                                 ("--pde lap=sin(2*pi*x) --periodic x --side 'ymin: un = 0'", "0.3,0.1")):
            first = self.result(f"{arguments} --probe {probe} --out u.npz")
            again = self.result(f"sample u.npz --probe {probe}")
            self.assertEqual(first["probes"][0]["u"], again["probes"][0]["u"])
            self.assertEqual(self.result(f"{arguments} --guess u.npz")["status"], "converged")

    def test_files_of_version_3_keep_their_meaning(self):
        for name, probe, value in (("split", "0.9", -0.2255), ("periodic", "0.25,0.3", -0.25 / math.pi**2)):
            result = self.result(f"sample {ROOT / 'tests' / 'fixtures' / name}-3.npz --probe {probe}")
            self.assertAlmostEqual(result["probes"][0]["u"], value)


class Sides(ProgramTest):
    def test_later_sides_override_those_of_a_case(self):
        self.write("a.toml", 'pde = "uxx"\ndomain = [0, 1]\neps = 0\nside = ["all: u = 5", "xmin: un = 1"]')
        self.assertAlmostEqual(self.result("--case a.toml --probe 0")["probes"][0]["u"], 6)
        self.assertAlmostEqual(self.result("--case a.toml --probe 0 --side xmax:u=1")["probes"][0]["u"], 2)

    def test_an_imbalance_is_no_solution_and_has_a_column(self):
        problem = "--pde lap=c --side 'all: un = 1' --eps 0"
        result = self.result(f"{problem} --set c=1", 3)
        self.assertEqual(result["status"], "no-solution")
        self.assertAlmostEqual(result["imbalance"], 3)
        rows = self.result(f"scan {problem} --vary c=3,4")["rows"]
        self.assertEqual([(row["status"], round(row["imbalance"], 6)) for row in rows],
                         [("no-solution", 1), ("converged", 0)])

    def test_a_users_own_names_come_first(self):
        result = self.result("--pde uxx --domain 0:1 --eps 0 --set un=3 --side xmin:u=un --probe 0")
        self.assertAlmostEqual(result["probes"][0]["u"], 3)

    def test_bad_sides_name_the_option(self):
        self.assert_refused("--pde lap --side 'xmim: un = 0'", "--side", "'xmin'")
        self.assert_refused("--pde lap=f --f x --periodic x", "--f", "not periodic")
        self.assert_refused("evolve --pde lap --initial y --T 1 --periodic y", "--initial", "not periodic")
