"""Pictures: what each command hands to the helper, and what the helper draws from it."""
import json
import os
import shutil
import subprocess

from helpers import PLOTTER, PROGRAM, QUADRATIC, ProgramTest

GAUSS = "--case gauss --tol 1e-2"
FLOW = "evolve --case gauss-flow --tol 1e-2"
# Stands in for Python: its "picture" is the arguments, then the table.
ECHO = '#!/bin/sh\nprintf "%s\\n" "$*"\ncat\n'
# Prints, for each table, what its figure shows.
DESCRIBE = """
import json, pathlib
from matplotlib.figure import Figure
from specvmm_plot.kinds import draw
from specvmm_plot.table import Request, Table
shown = {}
for path in pathlib.Path().glob("*.csv"):
    figure = Figure()
    draw(figure, Request(Table(path.open()), critical="K"))
    shown[path.stem] = [
        {"kind": axes.name, "title": axes.get_title(), "x": axes.get_xlabel(), "y": axes.get_ylabel(),
         "scales": [axes.get_xscale(), axes.get_yscale()],
         "lines": [[line.get_label(), line.get_xydata().tolist()] for line in axes.lines]}
        for axes in figure.axes if axes.get_label() != "<colorbar>"]
print(json.dumps(shown))
"""


class PictureTest(ProgramTest):
    def with_python(self, script):
        self.write("python", script)
        (self.folder / "python").chmod(0o755)
        return {**os.environ, "SPECVMM_PYTHON": str(self.folder / "python")}

    def plot(self, *arguments, code=0):
        done = subprocess.run([PLOTTER, *arguments], cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(done.returncode, code, done.stderr)
        return done.stderr

    def test_each_command_hands_over_its_own_table_and_problem(self):
        env = self.with_python(ECHO)
        for arguments, title in (
                (f"{GAUSS} --out t.csv --out", "Gauss curvature,  K = 2.1,  g = r^2 - 1,  ε = 0.001"),
                (f"fold {GAUSS} --param K --branch t.csv --out", "Gauss curvature,  g = r^2 - 1,  ε = 0.001"),
                (f"scan {GAUSS} --vary eps=0.1,0.01 --out t.csv --out",
                 "Gauss curvature,  K = 2.1,  g = r^2 - 1"),
                ("limit --case test1 --tol 0.1 --history t.csv --out",
                 "Monge–Ampère,  f = 1,  g = 0,  ε → 0"),
                (f"{FLOW} --times 0,0.1 --grid 9 --out t.csv --out", "ε = 0.01")):
            with self.subTest(arguments):
                self.assertIn("p.SVG", self.result(f"{arguments} p.SVG", env=env)["files"])
                words, table = (self.folder / "p.SVG").read_text().split("\n", 1)
                self.assertIn("--format=svg", words)
                self.assertIn(f"{title} --critical", words)
                self.assertEqual(table, (self.folder / "t.csv").read_text())
                (self.folder / "t.csv").unlink()
        self.run_program(f"{FLOW} --T 0.1 --history h.png", env=env)
        self.assertIn("\nt,min_u,", (self.folder / "h.png").read_text())
        self.run_program(f"{FLOW} --times 0:0.1:0.002 --grid 2,5000 --out p.png", env=env)
        self.assertEqual((self.folder / "p.png").read_text().count("\n"), 2 + 11 * 2 * 401)
        self.run_program(f"scan {GAUSS} --vary K=1,2 --grids 'u{{K}}.pdf'", env=env)
        self.assertIn("K = 2,", (self.folder / "u2.pdf").read_text())

    def test_without_matplotlib_nothing_is_solved(self):
        env = self.with_python("#!/bin/sh\nexit 1\n")
        for arguments in ("--case gauss --out u.csv --out u.png",
                          "fold --case gauss --param K --branch b.pdf",
                          "scan --case gauss --vary K=1 --out s.csv --out s.svg"):
            result = self.result(arguments, 2, env=env)
            self.assertIn("apt install python3-matplotlib", result["message"])
            self.assertNotIn("newton_steps", result)
        self.assertEqual(self.files(), ["python"])

    def test_a_failed_drawing_leaves_the_old_picture(self):
        env = self.with_python('#!/bin/sh\n[ "$1" = -c ] && exit\necho half\necho "no fonts" >&2\nexit 1\n')
        self.write("u.png", "old")
        result = self.result(f"{QUADRATIC} --out u.png", 1, env=env)
        self.assertIn("cannot draw 'u.png': no fonts", result["message"])
        self.assertEqual((self.files(), (self.folder / "u.png").read_text()), (["python", "u.png"], "old"))

    def test_a_missing_helper_is_named(self):
        alone = shutil.copy(PROGRAM, self.folder)
        done = subprocess.run([alone, "--case=gauss", "--out=u.png"], cwd=self.folder, capture_output=True)
        self.assertEqual(done.returncode, 2)
        self.assertIn(b"specvmm-plot' cannot be run", done.stderr)

    def test_real_files(self):
        self.write("numpy.py", "raise SystemExit('a file in the current folder was imported')")
        self.run_program(f"fold {GAUSS} --param K --branch b.csv --out b.png")
        self.assertEqual((self.folder / "b.png").read_bytes()[:4], b"\x89PNG")
        self.plot("b.csv", "--format", "svg", "--title", r"$\no <b> & $")
        self.assertIn(r"<dc:title>$\no &lt;b&gt; &amp; $", (self.folder / "b.svg").read_text())
        self.write("bad.csv", "x,y,u\n0,0,1\n0,1,1\n1,0,1\n")
        self.assertIn("not a whole grid", self.plot("bad.csv", code=2))

    def test_each_table_gets_its_kind(self):
        self.run_program(f"{QUADRATIC} --grid 11 --fields det --out plane.csv")
        self.run_program("--case test10 --degree 6 --grid 5 --out box.csv")
        self.run_program(f"{FLOW} --times 0,0.1 --grid 9 --out snapshots.csv --history history.csv")
        self.run_program(f"scan {GAUSS} --vary K=1,2,3 --out scan.csv")
        self.run_program("limit --case test2 --tol 1e-2 --history limit.csv")
        fold = self.result(f"fold {GAUSS} --param K --branch branch.csv")
        folds = self.result(f"scan {GAUSS} --fold K --vary eps=1e-3,1e-2 --out folds.csv")["rows"]
        self.write("mesh.csv", "x,y,u,map_x,map_y\n0,0,0,0,0\n0,1,1,0,2\n1,0,1,3,0\n1,1,2,3,2\n")
        shown = json.loads(self.run_python(DESCRIBE))
        for name, panels in shown.items():
            self.assertTrue(all(panel["x"] and panel["y"] for panel in panels), name)

        self.assertEqual([panel["kind"] for panel in shown["plane"]].count("3d"), 1)
        sections = dict(next(panel["lines"] for panel in shown["plane"] if panel["lines"]))
        for x, u in sections["$y$ = 0.3"]:
            self.assertAlmostEqual(u, x * x + 0.3 * x + 0.18)
        self.assertEqual([panel["title"] for panel in shown["box"][2:4]], ["$x$ = 0.75", "$y$ = 0.25"])
        self.assertEqual([panel["title"] for panel in shown["snapshots"]],
                         ["$t$ = 0", "$t$ = 0.1", "$y$ = 0"])
        self.assertEqual([panel["x"] for panel in shown["history"]], ["$t$"] * 3)
        mark, = (points for label, points in shown["branch"][0]["lines"] if label.startswith("fold at"))
        self.assertEqual(mark[0][0], fold["critical"])
        self.assertEqual(dict(shown["scan"][0]["lines"])["no solution"][0][0], 3)
        curve, = shown["folds"]
        self.assertEqual((curve["y"], curve["scales"]), ("$K$$^*$", ["log", "linear"]))
        self.assertEqual(curve["lines"][0][1], [[row["eps"], row["critical"]] for row in folds])
        self.assertEqual((shown["limit"][0]["scales"], len(shown["limit"][0]["lines"])), (["log", "log"], 4))
        self.assertIn([[0, 2], [3, 2]], [points for _, points in shown["mesh"][0]["lines"]])
