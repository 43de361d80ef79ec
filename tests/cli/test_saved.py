"""Saved solutions: .npz files, sample, --guess and --initial."""
import ast
import math
import re
import shutil
import struct
import zipfile

from helpers import ROOT, ProgramTest

FIXTURES = ROOT / "tests" / "fixtures"
HEAT = "evolve --pde lap --bc-value 0 --g x --degree 14"
BUMP = "--initial 'x + sin(pi*x)*sin(pi*y)'"


class SavedTest(ProgramTest):
    def same_bytes(self, first, second):
        self.assertEqual((self.folder / first).read_bytes(), (self.folder / second).read_bytes())

    def repack(self, name, change, **settings):
        """Writes a fixture's arrays again, as `change` leaves them."""
        with zipfile.ZipFile(FIXTURES / "evolve-1.npz") as old:
            members = {member[:-4]: old.read(member) for member in old.namelist()}
        change(members)
        with zipfile.ZipFile(self.folder / name, "w", **settings) as new:
            for member, data in members.items():
                new.writestr(member + ".npy", data)

    def test_sample_writes_what_the_solve_would_have(self):
        for problem, grid in (("--case test2 --basis chebyshev --degree 20,15", "--grid 9,14"),
                              ("--case test10 --degree 8,9,10", "--grid 5"),
                              ("fold --case gauss --param K --exact K*eps --tol 1e-3", "--grid 7"),
                              ("limit --case test2 --tol 1e-3", "--grid 7"),
                              (f"{HEAT} {BUMP} --exact t*x --times 0,0.01 --T 0.02", "--grid 4"),
                              (f"{HEAT} {BUMP} --exact t*x --T 0.02", "--grid 4")):
            with self.subTest(problem):
                wanted = f"{grid} --fields hessian,error --probe 0.3,0.4" + ",0.5" * ("test10" in problem)
                solved = self.result(f"{problem} {wanted} --out a.csv --out a.npz")
                sampled = self.result(f"sample a.npz {wanted} --out b.csv --out b.npz")
                self.same_bytes("a.csv", "b.csv")
                self.same_bytes("a.npz", "b.npz")
                for field in ("status", "probes", "eps", "degree", "error_estimate", "critical", "min_u"):
                    self.assertEqual(sampled[field], solved[field])

    def test_version_2_is_written_only_for_graded_or_focused_axes(self):
        for problem, version in (("--case test1", 1), ("limit --case test1", 2),
                                 ("--case p-laplace --eps 0 --f 1+x --tol 1e-3", 2)):
            with self.subTest(problem):
                self.run_program(f"{problem} --fields gradient --grid 9 --out a.csv --out a.npz")
                self.run_program("sample a.npz --fields gradient --grid 9 --out b.csv")
                self.same_bytes("a.csv", "b.csv")
                with zipfile.ZipFile(self.folder / "a.npz") as saved:
                    self.assertEqual(saved.read("specvmm_format.npy")[-8:], struct.pack("<q", version))

    def test_files_of_version_2_open(self):
        result = self.result(f"sample {FIXTURES / 'limit-2.npz'} --probe 0.5,0.5")
        self.assertAlmostEqual(result["probes"][0]["u"], -0.185613436355, delta=1e-9)

    def test_files_of_version_1_open(self):
        shutil.copytree(FIXTURES, self.folder, dirs_exist_ok=True)
        gauss = self.result("sample solve-1.npz --probe 0.5,-0.3")
        fresh = self.result("--case gauss --probe 0.5,-0.3")
        self.assertAlmostEqual(gauss["probes"][0]["u"], -0.7236927576438401, delta=1e-13)
        self.assertAlmostEqual(gauss["probes"][0]["u"], fresh["probes"][0]["u"],
                               delta=gauss["error_estimate"])
        self.assertIn({"option": "set K", "value": "2.1"}, gauss["problem"])
        heat = self.result("sample evolve-1.npz --probe 0.7,0.3 --fields error --grid 8 --out u.csv")
        self.assertEqual((heat["command"], heat["times"], heat["time"]), ("evolve", [0, 0.1], 0.2))
        decay = math.exp(-0.2 * (math.pi**2 + 1e-3 * math.pi**4) / 4)
        self.assertAlmostEqual(heat["probes"][0]["u"],
                               1.21 + decay * math.sin(0.35 * math.pi) * math.cos(0.15 * math.pi), delta=2e-6)
        rows = self.read_csv("u.csv")
        self.assertEqual(len(rows), 2 * 64)
        self.assertLess(max(abs(row["error"]) for row in rows), 2e-6)

    def test_numpy_alone_evaluates_it_as_the_docs_say(self):
        recipe = re.search(r"```python\n(import numpy as np\nfrom numpy.polynomial.*?)```",
                           (ROOT / "docs" / "files.md").read_text(), re.DOTALL)[1]
        for problem, point in (("--case gauss", [0.55, -0.3]),
                               ("--case test10 --degree 7,8,9", [0.2, 0.9, 0.4])):
            solved = self.result(f"{problem} --set 'note=1 + 1' --out u.npz --probe {str(point)[1:-1]!r}")
            u, saved = ast.literal_eval(self.run_python(
                f"{recipe}\nprint(repr((evaluate(saved, *[[c] for c in {point}]).item(), "
                "dict(saved['problem'].tolist()))))").splitlines()[-1])
            self.assertAlmostEqual(u, solved["probes"][0]["u"], delta=1e-11)
            self.assertEqual((saved["set note"], saved["eps"]), ("1 + 1", "0.001"))

    def test_a_file_that_numpy_saved_again_opens(self):
        self.run_program("--case test2 --degree 9,12 --out a.npz --out a.csv")
        self.run_python("import numpy as np; a = dict(np.load('a.npz'));"
                        "a['values'] = np.asfortranarray(a['values']).astype('>f8');"
                        "a['problem'] = np.array([['note', 'ε ≈ 𝟘']]); np.savez('b.npz', mine=[1], **a)")
        self.run_program("sample b.npz --out b.csv --out c.npz")
        self.same_bytes("a.csv", "b.csv")
        self.assertEqual(self.result("sample c.npz")["problem"], [{"option": "note", "value": "ε ≈ 𝟘"}])

    def test_an_unresolved_answer_stays_unresolved(self):
        solved = self.result("--case test2 --eps 0 --tol 1e-17 --out u.npz", 4)
        sampled = self.result("sample u.npz --grid 3 --out u.csv", 4)
        self.assertIn(solved["message"], sampled["message"])
        self.assertEqual(len(self.read_csv("u.csv")), 9)

    def test_a_compressed_file_opens(self):
        self.repack("small.npz", len, compression=zipfile.ZIP_DEFLATED)
        self.repack("plain.npz", len)
        self.assertLess(*((self.folder / name).stat().st_size for name in ("small.npz", "plain.npz")))
        small, plain = (self.result(f"sample {name}.npz --probe 0.5,0.5") for name in ("small", "plain"))
        self.assertEqual(small, plain)

    def test_bad_files_are_refused(self):
        def last_number(name, kind, value):
            return lambda members: members.update({name: members[name][:-8] + struct.pack(kind, value)})
        for change, phrase in ((last_number("specvmm_format", "<q", 6), "format version 6"),
                               (last_number("specvmm_format", "<q", 0), "damaged"),
                               (last_number("values", "<d", math.nan), "'values' has a number that is not"),
                               (last_number("map", "<d", 1.6), "'map'"),
                               (last_number("domain", "<d", -1), "not a box"),
                               (last_number("snapshot_times", "<d", -1), "out of order"),
                               (lambda members: members.pop("specvmm_format"), "not a saved solution"),
                               (lambda members: members.pop("snapshot_times"), "missing"),
                               (lambda members: members.update(values=members["x"]), "shape (13)"),
                               (lambda members: members.update(values=members["values"][:-1]), "damaged")):
            self.repack("bad.npz", change)
            self.assert_refused("sample bad.npz --out u.csv", "'bad.npz'", phrase)
        self.repack("bad.npz", len, compression=zipfile.ZIP_BZIP2)
        self.assert_refused("sample bad.npz", "compressed")
        good = (FIXTURES / "solve-1.npz").read_bytes()
        for data, phrase in ((good[:-9], "end is missing"), (good[:8000] + good[8001:], "damaged"),
                             (good[:9000] + bytes([good[9000] ^ 1]) + good[9001:], "checksum"),
                             (b"", "empty"), (b"x,y,u\n", "not an .npz")):
            (self.folder / "bad.npz").write_bytes(data)
            self.assert_refused("sample bad.npz", phrase)
        self.assert_refused("--case gauss --guess bad.npz", "--guess: 'bad.npz'")
        self.assert_refused(f"{HEAT} --T 1 --initial none.npz", "--initial:", "No such file")
        self.assert_refused("sample", "specvmm sample u.npz")
        self.assert_refused(f"sample {FIXTURES}/solve-1.npz --fields error --out u.csv", "saved with --exact")
        self.assert_refused(f"sample {FIXTURES}/solve-1.npz --probe 1,1", "outside the box")

    def test_a_guess_saves_steps_and_keeps_the_answer(self):
        for first, second in (("--case gauss --K 2", "--case gauss --K 2.02"),
                              ("fold --case gauss --param K", "fold --case gauss --param K --eps 9e-4")):
            self.run_program(f"{first} --out u.npz")
            cold, warm = self.result(second), self.result(f"{second} --guess u.npz")
            self.assertLess(warm["newton_steps"], cold["newton_steps"])
            field = "critical" if cold["critical"] else "min_u"
            self.assertAlmostEqual(warm[field], cold[field],
                                   delta=warm["error_estimate"] + cold["error_estimate"])
        self.assert_refused("--case test10 --guess u.npz", "2-D", "3-D")

    def test_an_evolution_carries_on_from_its_last_state(self):
        self.run_program(f"{HEAT} {BUMP} --times 0.01 --T 0.02 --out u.npz")
        later = self.result(f"{HEAT} --initial u.npz --T 0.03 --probe 0.5,0.5 --out v.npz")
        self.assertAlmostEqual(later["probes"][0]["u"],
                               0.5 + math.exp(-0.05 * (2 * math.pi**2 + 4e-3 * math.pi**4)), delta=3e-6)
        problem = {row["option"]: row["value"] for row in self.result("sample v.npz")["problem"]}
        self.assertEqual(problem["initial"], "u.npz")
        self.assertFalse([key for key in problem if key.startswith("data")])
        self.assert_refused(f"{HEAT} --initial u.npz --T 1 --domain 0:1,0:2", "does not cover", "y runs")

    def test_an_evolution_starts_from_a_part_of_a_box(self):
        self.run_program("--equation monge-ampere --f 14 --g 'x^2 + x*y + 2*y^2 + z^2' --bc-value 8 "
                         "--domain 0:2,0:2,0:2 --degree 6 --out u.npz")
        result = self.result("evolve --pde lap --g 'x^2 + x*y + 2*y^2 + z^2 + 8*t' --bc-value 8 --T 0.5 "
                             "--domain 0:1,1:2,0.5:1 --degree 7 --initial u.npz --probe 0.5,1.5,0.75")
        self.assertAlmostEqual(result["probes"][0]["u"], 0.25 + 0.75 + 4.5 + 0.5625 + 4, delta=1e-6)

    def test_a_scan_saves_each_point_with_its_own_problem(self):
        rows = self.result("scan --case gauss --vary K=1,2 --tol 1e-3 --grids 'u-{K}.npz'")["rows"]
        saved = self.result("sample u-2.npz")
        self.assertEqual(saved["min_u"], rows[1]["min_u"])
        self.assertIn({"option": "set K", "value": "2"}, saved["problem"])
