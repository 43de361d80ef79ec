"""Keywords mean what the options mean, and results hold what the JSON holds."""
import json
import os
import pathlib
import pickle
import re
import shlex
import subprocess
import typing

import numpy as np
import specvmm
from package_helpers import QUADRATIC, ROOT, PackageTest

PROGRAM = os.path.abspath(os.environ.get("SPECVMM", ROOT / "build/specvmm"))


def without_seconds(fields):
    return {name: [without_seconds(row) for row in value] if name == "rows" else value
            for name, value in fields.items() if name != "seconds"}


class SameAsTheProgram(PackageTest):
    def check(self, arguments, result):
        done = subprocess.run([PROGRAM, *shlex.split(arguments), "--json"], capture_output=True, check=True)
        expected = json.loads(done.stdout)
        self.assertEqual(without_seconds({name: getattr(result, name) for name in expected}),
                         without_seconds(expected))
        declared = {name for name in typing.get_type_hints(type(result)) if not name.startswith("_")}
        self.assertEqual(declared - {"branch", "history"}, set(expected), "the annotations in _results.py")
        self.assertEqual(pickle.loads(pickle.dumps(result)).status, "converged")

    def test_solve(self):
        self.check("--case gauss --K 2.1 --eps 1e-3 --probe 0,0.1 --threads 1",
                   specvmm.solve(case="gauss", K=2.1, eps=1e-3, probe=(0, 0.1), threads=1))

    def test_sequences_and_numpy_values(self):
        self.check("--pde 'lap = a*b' --set a=2 --set b=1+x --domain 0:L,-1:0.5 --set L=2 --degree 12,10 "
                   "--bc-value 1 --probe 1,0 --probe 0.5,0.25 --out a.csv --out b.csv --grid 3,4 "
                   "--fields ux,lap",
                   specvmm.solve(pde="lap = a*b", set={"a": np.int64(2), "b": "1+x", "L": np.array(2.0)},
                                 domain=[(0, "L"), (-1, np.float32(0.5))], degree=np.array([12, 10]),
                                 probe=np.array([[1, 0], [0.5, 0.25]]), out=["a.csv", pathlib.Path("b.csv")],
                                 bc_value=1, grid=(3, 4), fields=["ux", "lap"], tol=None))

    def test_the_programs_own_spelling(self):
        self.check("--pde 'lap = a' --set a=2 --domain 0:2,-1:1 --degree 8,6 --probe 1,0",
                   specvmm.solve(pde="lap = a", set="a=2", domain="0:2,-1:1", degree="8,6", probe="1,0"))

    def test_fold(self):
        result = specvmm.fold(case="gauss", param="K", eps=1e-2, tol=1e-4, range=(1, 5), threads=1)
        self.check("fold --case gauss --param K --eps 1e-2 --tol 1e-4 --range 1:5 --threads 1", result)
        self.assertEqual(result.branch, {})

    def test_scan(self):
        arguments = "scan --case gauss --eps 1e-2 --vary K=0.5,1 --jobs 1 --threads 1"
        for points in (dict(vary={"K": np.array([0.5, 1])}), dict(vary={"K": "0.5:1:0.5"}),
                       dict(table={"K": [0.5, 1]})):
            result = specvmm.scan(case="gauss", eps=1e-2, jobs=1, threads=1, **points)
            self.check(arguments, result)
        self.assertEqual(result.table["K"].tolist(), [0.5, 1])
        self.assertTrue(np.isnan(result.table["critical"]).all())

    def test_limit(self):
        self.check("limit --case test2 --tol 1e-3 --threads 1",
                   specvmm.limit(case="test2", tol=1e-3, threads=1))

    def test_evolve(self):
        self.check("evolve --case parabolic --T 0.1 --tol 1e-3 --threads 1",
                   specvmm.evolve(case="parabolic", T=0.1, tol=1e-3, threads=1))

    def test_sample(self):
        specvmm.solve(**QUADRATIC, out="u.npz")
        self.check("sample u.npz --probe 0.5,0.5", specvmm.sample("u.npz", probe=[0.5, 0.5]))


class Extras(PackageTest):
    def test_branch_without_a_file(self):
        result = specvmm.fold(case="gauss", param="K", eps=1e-2, tol=1e-4, branch=True)
        self.assertAlmostEqual(result.branch["K"].max(), result.critical, 3)
        self.assertEqual((result.files, os.listdir()), ([], []))
        self.assertNotIn("wrote", str(result))

    def test_snapshots_and_history(self):
        mode = "sin(pi*x)*sin(pi*y)"
        result = specvmm.evolve(pde="lap", initial=mode, bc_value=0, times=[0.01, 0.02], history="h.csv")
        rate = 2 * np.pi**2 + 1e-3 * 4 * np.pi**4
        self.assertEqual([t for t, _ in result.snapshots], [0.01, 0.02])
        for t, u in result.snapshots:
            self.assertLessEqual(abs(u(0.5, 0.5) - np.exp(-rate * t)), result.error_estimate)
        self.assertEqual((result.history["t"][-1], result.files), (0.02, ["h.csv"]))
        result.snapshots[0].solution.save("first.npz")
        self.assertEqual(specvmm.sample("first.npz").time, 0.01)

    def test_picture(self):
        specvmm.solve(**QUADRATIC, out="u.png", grid=11)
        self.assertEqual(pathlib.Path("u.png").read_bytes()[1:4], b"PNG")

    def test_cases(self):
        self.assertEqual(set(specvmm.cases()), {path.stem for path in (ROOT / "cases").glob("*.toml")})


class Faults(PackageTest):
    def test_invalid_input_names_the_keyword(self):
        for option, keywords, phrase in [
            ("bc_value", dict(bc_value="1 +"), "^bc_value: "),
            ("tol", dict(tol=-1), "^tol: must be positive"),
            ("eps", dict(eps=np.nan), "not a finite number"),
            ("basis", dict(basis="legendr"), "'legendre'"),
            ("case", dict(case="gaus"), r"'gauss'.*specvmm\.cases\(\)"),
            ("case", dict(case="parabolic"), r'specvmm\.evolve\(case="parabolic"\)'),
            ("K", dict(K="1 +"), "^K: "),
            ("K", dict(case=None, equation="gauss"), "with K=VALUE or set={"),
            ("f", dict(case="test1", f="--x +"), "  --x"),
            ("domain", dict(domain=[0, 1, 2]), "lower:upper"),
            ("out", dict(out="missing/u.csv"), "missing"),
            ("out", dict(out="u.csv\0.csv"), "null"),
        ]:
            with self.subTest(keywords), self.assertRaisesRegex(specvmm.InvalidInput, phrase) as caught:
                specvmm.solve(**{"case": "gauss", **keywords})
            self.assertEqual(pickle.loads(pickle.dumps(caught.exception)).option, option)
            self.assertIsInstance(caught.exception, ValueError)

    def test_wrong_keywords_and_types(self):
        for keywords, phrase in [(dict(tolerance=1), "'tolerance'"), (dict(bcvalue=1), "'bc_value'"),
                                 (dict(param="K"), "'param'"), (dict(eps=[1, 2]), "eps cannot take"),
                                 (dict(eps=True), "bool"), (dict(f=np.ones((3, 3))), "data=")]:
            with self.subTest(keywords), self.assertRaisesRegex(TypeError, phrase):
                specvmm.solve(case="gauss", **keywords)

    def test_no_solution_is_a_result_that_warns(self):
        with self.assertWarns(specvmm.SolverWarning) as caught:
            result = specvmm.solve(case="gauss", K=5, eps=1e-2, tol=1e-3)
        self.assertEqual((result.status, caught.filename), ("no-solution", __file__))
        with self.assertRaisesRegex(specvmm.NoSolution, re.escape(result.message)):
            result.solution

    def test_unresolved_warns(self):
        with self.assertWarns(specvmm.SolverWarning):
            result = specvmm.solve(case="gauss", tol=1e-13, max_seconds=1e-3)
        self.assertNotEqual(result.status, "converged")

    def test_file_error(self):
        with self.assertRaisesRegex(specvmm.FileError, "missing") as caught:
            specvmm.solve(**QUADRATIC).solution.save("missing/u.npz")
        self.assertIsInstance(caught.exception, OSError)
