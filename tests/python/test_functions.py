"""Python's functions and arrays inside a problem, and threads and interrupts around a solve."""
import _thread
import concurrent.futures
import gc
import sys
import threading
import weakref

import numpy as np
import specvmm
from package_helpers import QUADRATIC, PackageTest


class Fault(Exception):
    pass


def fail(*arguments):
    raise Fault


class Sides(PackageTest):
    def test_a_line_with_a_function_and_with_an_array(self):
        x = np.linspace(0, 1, 9)
        for data in (lambda x: 6 * x, 6 * x, (x, 6 * x)):
            result = specvmm.solve(pde="uxx = w", data={"w": data}, domain=(0, 1), eps=0, probe=[0, 0.5],
                                   side={"xmin": "un = 0"})
            np.testing.assert_allclose(result.solution(x), x**3 - 1, atol=1e-9)
            np.testing.assert_allclose(result.solution.gradient(x[::-1, None])[0, :, 0], 3 * x[::-1]**2,
                                       atol=1e-8)
            np.testing.assert_allclose([probe["u"] for probe in result.probes], [-1, -0.875])

    def test_periodic_axes_and_the_imbalance(self):
        result = specvmm.solve(pde="lap = cos(2*pi*x)", periodic=["x"], side=["all: un = 0"], eps=0)
        points = np.random.default_rng(1).uniform(size=(2, 5))
        np.testing.assert_allclose(result.solution(*points), -np.cos(2 * np.pi * points[0]) / (2 * np.pi)**2)
        self.assertAlmostEqual(result.imbalance, 0)


class Functions(PackageTest):
    def assert_same(self, keywords, formulas, point=(0.3, 0.6)):
        first, second = (specvmm.solve(**{"equation": "monge-ampere", "eps": 1e-2, **given})
                         for given in (keywords, formulas))
        self.assertLessEqual(abs(first.solution(*point) - second.solution(*point)),
                             first.error_estimate + second.error_estimate)
        return first, second

    def test_every_formula(self):
        first, second = self.assert_same(
            dict(f=lambda x, y: 1 + x * y**2, g=lambda x, y: x**2 + np.exp(y), bc_value=lambda x, y: 2,
                 exact=lambda x, y: x**2 + np.exp(y)),
            dict(f="1 + x*y^2", g="x^2 + exp(y)", bc_value=2, exact="x^2 + exp(y)"))
        self.assertAlmostEqual(first.max_error, second.max_error, 4)

    def test_named_functions_and_parameters(self):
        common = dict(equation="gauss", g="r^2")
        self.assert_same(dict(common, K=lambda x, y: 0.01 * (1 + x)), dict(common, K="0.01*(1 + x)"))
        for keyword in "set", "data":
            self.assert_same({"f": "2*rho", keyword: {"rho": lambda x, y: 1 + x}}, dict(f="2 + 2*x"))

    def test_three_dimensions(self):
        common = dict(equation=None, pde="lap = f", domain="0:1,0:1,0:2", tol=1e-3)
        self.assert_same(dict(common, f=lambda x, y, z: x - y * z), dict(common, f="x - y*z"), (0.3, 0.6, 1))

    def test_arrays(self):
        x, y = np.linspace(0, 2, 9), np.linspace(0, 1, 7)
        values = 1 + x[:, None] * y**2
        np.save("rho.npy", values)
        box = dict(domain="0:2,0:1", tol=1e-4)
        for data in values, np.asfortranarray(values), values.tolist(), (x, y[::-1], values[:, ::-1]):
            self.assert_same(dict(box, f="rho", data={"rho": data}), dict(box, f="1 + x*y^2"))
        self.assert_same(dict(box, f="rho", data={"rho": "rho.npy"}), dict(box, f="1 + x*y^2"))
        for data, phrase in [((x, y, values.T), "rho"), (values * np.nan, "rho"), (x, "rho"),
                             ((x / 4, y, values), "cover"), ((*np.meshgrid(x, y), values), "one dimension")]:
            with self.assertRaisesRegex(specvmm.InvalidInput, phrase):
                specvmm.solve(equation="monge-ampere", f="rho", data={"rho": data})

    def test_a_scan_calls_from_its_own_threads(self):
        keywords = dict(pde="lap = a*rho", data={"rho": lambda x, y: 1 + x}, vary={"a": [1, 2, 3]},
                        bc_value=0, tol=1e-4, probe=(0.5, 0.5), jobs=2, out="scan.csv")
        centre = specvmm.scan(**keywords).table["u(0.5 0.5)"]
        np.testing.assert_allclose(centre, centre[0] * np.array([1, 2, 3]), rtol=1e-3)
        self.assertEqual(specvmm.scan(**keywords, resume=True).resumed, 3)
        keywords["data"] = {"rho": lambda x, y: 1 + y}
        self.assertRaisesRegex(specvmm.InvalidInput, "^resume.*rho", specvmm.scan, **keywords, resume=True)

    def test_exceptions_arrive_unchanged(self):
        self.assertRaises(Fault, specvmm.solve, **{**QUADRATIC, "f": fail})
        self.assertRaises(Fault, specvmm.solve, **QUADRATIC, progress=fail)
        self.assertRaises(Fault, specvmm.evolve, **QUADRATIC, initial=fail, T=1)
        main = threading.get_ident()
        self.assertRaises(Fault, specvmm.scan, pde="lap = a*f", vary={"a": [1, 2]}, jobs=2,
                          f=lambda x, y: 1 if threading.get_ident() == main else fail())

    def test_bad_values(self):
        for function, kind, phrase in [(lambda x, y: None, TypeError, "what f returns"),
                                       (lambda x, y: x + 1j, TypeError, "complex"),
                                       (lambda x, y: [x, y], specvmm.InvalidInput, "shape"),
                                       (lambda x, y: x * np.nan, specvmm.InvalidInput, "^f: ")]:
            self.assertRaisesRegex(kind, phrase, specvmm.solve, **{**QUADRATIC, "f": function})

    def test_a_function_may_solve_and_is_not_kept(self):
        def seven(x, y):
            return 7 * inner(0.5, 0.5) + 0 * specvmm.solve(**QUADRATIC, degree=4).solution(0, 0)
        inner = specvmm.solve(**QUADRATIC).solution
        self.assertAlmostEqual(specvmm.solve(**{**QUADRATIC, "f": seven}, degree=4).solution(0.5, 0.5), 1, 8)
        reference = weakref.ref(seven)
        del seven
        gc.collect()
        self.assertIsNone(reference())


class Threads(PackageTest):
    def test_solves_side_by_side(self):
        def centre(K):
            return specvmm.solve(case="gauss", K=K, threads=1).solution(0, 0)
        with concurrent.futures.ThreadPoolExecutor(3) as pool:
            self.assertEqual(list(pool.map(centre, [0.5, 1, 2])), [centre(K) for K in (0.5, 1, 2)])

    def test_the_gil_is_released_and_ctrl_c_ends_the_run(self):
        """With switching turned off, the other thread can run only once the solver has let go of the GIL."""
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(1000)
        main = threading.get_ident()

        def interrupt():
            while sys._current_frames()[main].f_code.co_filename != specvmm._call.__file__:
                threading.Event().wait(0.01)
            _thread.interrupt_main()

        # Each would take minutes, and then write its file.
        for command, keywords in [
            (specvmm.evolve, dict(case="parabolic", T=1, scheme="euler", dt=2e-6, degree=48)),
            (specvmm.scan, dict(case="gauss", vary={"K": "0.1:2:1e-4"}, jobs=1)),
        ]:
            with self.assertRaises(KeyboardInterrupt):
                threading.Timer(0.2, interrupt).start()
                command(**keywords, out=f"{command.__name__}.csv")
        self.assertRaises(FileNotFoundError, open, "evolve.csv")
        with open("scan.csv") as table:
            self.assertLess(len(table.readlines()), 19000)

    def test_an_interrupted_scan_resumes(self):
        def stop(progress):
            if progress.value >= 2:
                raise KeyboardInterrupt
        keywords = dict(case="gauss", vary={"K": "0.1:2:0.1"}, tol=1e-3, jobs=1, out="scan.csv")
        self.assertRaises(KeyboardInterrupt, specvmm.scan, **keywords, progress=stop)
        result = specvmm.scan(**keywords, resume=True)
        self.assertEqual((result.converged, result.resumed >= 2), (20, True))
