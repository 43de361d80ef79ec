"""Curved domains, through the program's options and files."""
import math
import struct

from helpers import ROOT, ProgramTest

BOWL = "--eps 0 --pde lap=4 --g r^2+x --exact r^2+x"
EGG = "--domain 'polar(1 + 0.1*cos(theta))'"


class Files(ProgramTest):
    def test_a_uniform_grid_has_nan_outside(self):
        self.run_program(f"{BOWL} --domain 'ellipse(2,1,1,0)' --grid 21 --fields ux,det,exact --out u.csv")
        rows = self.read_csv("u.csv")
        self.assertEqual((len(rows), rows[0]["x"], rows[-1]["y"]), (441, -1, 1))
        for row in rows:
            x, y = row.pop("x"), row.pop("y")
            if math.hypot((x - 1) / 2, y) > 1 + 1e-12:
                self.assertTrue(all(map(math.isnan, row.values())))
                continue
            for name, value in {"u": x * x + y * y + x, "ux": 2 * x + 1, "det": 4, "exact": row["u"]}.items():
                self.assertAlmostEqual(row[name], value)

    def test_fitted_grids_follow_the_boundary(self):
        self.run_program(f"{BOWL} --domain 'annulus(1,2)' --grid 3,9 --grid-type fitted --out u.csv")
        rows = self.read_csv("u.csv")
        self.assertEqual([round(math.hypot(row["x"], row["y"]), 12) for row in rows[::9]], [1, 1.5, 2])
        for row in rows:
            self.assertAlmostEqual(row["u"], row["x"]**2 + row["y"]**2 + row["x"])
        self.run_program(f"{BOWL} --domain 'annulus(1,2)' --grid 3,9 --out u.vts")
        data = (self.folder / "u.vts").read_bytes().split(b'encoding="raw">')[1].split(b"_", 1)[1]
        values = struct.unpack_from("Q27dQ81d", data)
        for k, u in enumerate(values[1:28]):
            x, y, _ = values[29 + 3 * k:32 + 3 * k]
            self.assertAlmostEqual(u, x * x + y * y + x)
        self.assert_refused(f"{BOWL} {EGG} --grid-type fitted --out v.vtr", "use .vts")

    def test_snapshots_and_pictures(self):
        flow = f"evolve --eps 0 --pde lap --initial x --g x {EGG} --times 0,1 --grid 9"
        self.run_program(f"{flow} --out flow.vts --out flow.npz --out flow.png")
        self.assertEqual(self.files(), ["flow-0000.vts", "flow-0001.vts", "flow.npz", "flow.png", "flow.pvd"])
        again = "evolve --eps 0 --pde lap --g x --initial flow.npz --T 1"
        result = self.result(f"{again} --domain 'disc(0.5)' --probe 0.2,0")
        self.assertAlmostEqual(result["probes"][0]["u"], 0.2)
        self.assert_refused(f"{again} --domain -0.8:0.8,-0.8:0.8", "does not cover")

    def test_the_plotter_finds_the_shape_of_a_fitted_grid(self):
        for name, domain, grid in (("a", "disc(1)", "3,9"), ("b", "ball(1)", "4,9,5"),
                                   ("c", "annulus(1,2),0:1", "2,5,3")):
            self.run_program(f"--pde lap=1 --eps 0 --tol 0.1 --domain '{domain}' --grid {grid} "
                             f"--grid-type fitted --out {name}.csv")
        shapes = self.run_python("""
from matplotlib.figure import Figure
from specvmm_plot import kinds, table
for name in "abc":
    rows = table.Table(open(name + ".csv"))
    kinds.draw(Figure(), table.Request(rows))
    print(*table.Grid(rows).shape, sep=",")""")
        self.assertEqual(shapes.split(), ["3,9", "4,9,5", "2,5,3"])

    def test_saved_solutions_come_back(self):
        for domain, probe in (("polar(1+0.3*cos(5*theta))", "0.3,0.1"), ("annulus(1,2),0:1", "1.2,0.3,0.4"),
                              ("ellipsoid(1,2,3,1,1,1)", "1,1,2")):
            problem = f"--pde lap=exp(x) --eps 0 --tol 1e-3 --domain '{domain}'"
            first = self.result(f"{problem} --probe {probe} --out u.npz")["probes"][0]
            again = self.result(f"sample u.npz --probe {probe}")["probes"][0]
            self.assertEqual((first["u"], first["gradient"]), (again["u"], again["gradient"]))
            self.assertEqual(self.result(f"{problem} --guess u.npz")["status"], "converged")

    def test_files_of_version_4_keep_their_meaning(self):
        for name, probe in (("flower", "1.1,0.1"), ("ellipsoid", "0.3,0.1,0.2")):
            result = self.result(f"sample {ROOT / 'tests' / 'fixtures' / name}-4.npz --probe {probe}")
            x, y = map(float, probe.split(",")[:2])
            self.assertAlmostEqual(result["probes"][0]["u"], x * y + x)

    def test_an_exported_grid_serves_as_data(self):
        self.run_program(f"--eps 0 --pde lap=exp(x) --g exp(x) {EGG} --tol 1e-9 --out w.csv")
        result = self.result(f"--eps 0 --data w=w.csv --pde lap=w --g w --exact exp(x) {EGG} --tol 1e-4")
        self.assertLess(result["max_error"], 1e-4)
        self.assert_refused("--data w=w.csv --pde lap=w --domain 'disc(0.9,0.15,0.1)'", "has no value at")
        self.assert_refused("--data w=w.csv --pde lap=w --domain -0.9:1,-0.9:1", "w.csv:2", "not a finite")

    def test_a_scan_varies_a_size(self):
        self.run_program("scan --eps 0 --pde lap=-4 --domain 'disc(R)' --vary R=1,2 --probe 0,0 --out s.csv")
        rows = (self.folder / "s.csv").read_text().splitlines()
        column = rows[0].split(",").index("u(0 0)")
        self.assertEqual([round(float(row.split(",")[column]), 9) for row in rows[1:]], [1, 4])


class Input(ProgramTest):
    def test_bad_domains_are_refused_with_the_place(self):
        for domain, *phrases in (
                ("curve(cos(theta), theta)", "not closed", "(1, 6.283)"),
                ("curve(sin(2*theta), sin(theta))", "crosses itself near (0, 0)"),
                ("curve(cos(2*theta), sin(2*theta))", "crosses itself"),
                ("curve(cos(theta), abs(sin(theta/2))*sin(theta))", "smooth", "(1, "),
                ("curve(cos(theta)^3, sin(theta)^3)", "corner"),
                ("polar(1/max(abs(cos(theta)), abs(sin(theta))))", "corner"),
                ("curve(1, 2)", "no inside"),
                ("polar(0.5 + cos(theta))", "radius must be positive", "theta = 3."),
                ("polar(1 + x)", "only theta"),
                ("polar(log(theta))", "radius must be positive"),
                ("curve((2+0.2*cos(theta))*cos(3*sin(theta)), (2+0.2*cos(theta))*sin(3*sin(theta)))",
                 "cannot be mapped"),
                ("disc(0)", "radius must be positive"),
                ("ellipsoid(1,-1,1)", "semi-axis in y"),
                ("annulus(2,1)", "must be less than"),
                ("disc(1,2)", "disc(R, cx, cy)"),
                ("disc", "disc(R)"),
                ("circle(1)", "unknown shape"),
                ("ball(1),0:1", "only a plane shape"),
                ("disc(1),1:0", "in z")):
            self.assert_refused(f"--pde lap=1 --domain '{domain}'", "--domain", *phrases)

    def test_what_a_shape_lacks_is_refused(self):
        self.assert_refused(f"{BOWL} {EGG} --side 'inner: un = 0'", "outer, all")
        self.assert_refused(f"{BOWL} {EGG} --periodic x", "cylinder")
        self.assert_refused(f"{BOWL} {EGG} --side 'outer: free'", "outer cannot be free")
        self.assert_refused(f"{BOWL} {EGG} --probe 0.9,0.9", "outside the domain")

    def test_own_names_come_first(self):
        result = self.result("--eps 0 --pde lap=0 --g theta --set theta=3 --set disc=2"
                             " --domain disc:4 --probe 3")
        self.assertEqual(result["probes"][0]["u"], 3)

    def test_a_jump_of_g_is_named(self):
        result = self.result("--eps 0 --pde lap=0 --g theta --domain 'disc(1)' --degree 8", 4)
        self.assertIn("g jumps at (-1, 0)", " ".join(result["warnings"]))

    def test_the_cases(self):
        for name in ("ball", "catenoid"):
            result = self.result(f"--case {name}")
            self.assertLess(result["max_error"], result["error_estimate"])
        # These are from independent collocation, and from a radial boundary value problem.
        for name, point, value in (("egg", "0.5,0.2", -0.40598191235), ("capillary", "0,0", 0.38992492778)):
            self.assertAlmostEqual(self.result(f"--case {name} --probe {point}")["probes"][0]["u"], value, 6)
