"""Functions of t give what the formulas for them give."""
import numpy as np
import specvmm
from package_helpers import PackageTest

LINE = dict(pde="uxx + f", domain=(0, 1), initial=0, eps=0, T=1)


class FunctionsOfTime(PackageTest):
    def test_a_known_solution(self):
        def exact(x, y, t):
            return np.sin(3 * t) * (x**3 + y**2)

        def source(t, x, y):
            return 3 * np.cos(3 * t) * (x**3 + y**2) - np.sin(3 * t) * (6 * x + 2)
        result = specvmm.evolve(pde="lap + f", eps=0, T=1, initial=exact, g=exact, exact=exact, f=source)
        self.assertLessEqual(abs(result.solution(0.5, 0.5) - exact(0.5, 0.5, 1)), result.error_estimate)
        self.assertLessEqual(result.max_error, result.error_estimate)

    def test_pulses_and_jumps_are_not_stepped_over(self):
        for key, text, function in [
            ("f", "900*sin(pi*x)*exp(-((t - 0.83)/0.003)^2)",
             lambda x, t: 900 * np.sin(np.pi * x) * np.exp(-((t - 0.83) / 0.003)**2)),
            ("f", "500*sin(pi*x)*(t > 0.8)*(t < 0.81)",
             lambda x, *, t: 500 * np.sin(np.pi * x) * (0.8 < t < 0.81)),
            ("g", "x*exp(-((t - 0.9)/0.01)^2)", lambda x, time: x * np.exp(-((time - 0.9) / 0.01)**2)),
        ]:
            with self.subTest(text):
                one, other = (specvmm.evolve(**{**LINE, "f": 0, "tol": 1e-5, key: data})
                              for data in (text, function))
                self.assertGreater(one.solution(0.5), 1e-3)
                self.assertLessEqual(abs(one.solution(0.5) - other.solution(0.5)),
                                     one.error_estimate + other.error_estimate)

    def test_a_default_is_not_the_time(self):
        with self.assertWarnsRegex(specvmm.SolverWarning, "its t is not the time"):
            result = specvmm.evolve(**{**LINE, "T": 5}, f=lambda x, t=8: t)
        self.assertAlmostEqual(result.solution(0.5), 1, 4)

    def test_refusals(self):
        with self.assertRaisesRegex(specvmm.InvalidInput, "only time-dependent"):
            specvmm.solve(pde="lap = f", f=lambda x, y, t: t)
        with self.assertRaisesRegex(specvmm.InvalidInput, "must take x and perhaps t"):
            specvmm.evolve(**LINE, f=lambda x, y: y)
