"""Figures of results, and how results look in a notebook."""
import matplotlib
import numpy as np
import specvmm
from matplotlib import pyplot
from package_helpers import QUADRATIC, PackageTest

matplotlib.use("agg")
GAUSS = dict(case="gauss", eps=1e-2, tol=1e-2)


def labels(figure):
    return [text for axes in figure.axes for text in (axes.get_title(), axes.get_xlabel(), axes.get_ylabel())]


class Figures(PackageTest):
    def tearDown(self):
        pyplot.close("all")

    def test_a_solution_and_its_fields(self):
        settings = dict(matplotlib.rcParams)
        result = specvmm.solve(pde="uxx = 2", domain=(0, 1), g="x^2", exact="x", eps=0)
        for figure, expected in [(result.plot(grid=3), [0, 0.25, 1]), (result.plot("ux", grid=3), [0, 1, 2]),
                                 (result.solution.plot("error", grid=3), [0, -0.25, 0])]:
            self.assertIsInstance(figure, matplotlib.figure.Figure)
            np.testing.assert_allclose(figure.axes[0].lines[0].get_ydata(), expected, atol=1e-10)
        figure = specvmm.solve(**QUADRATIC).plot("gradient", grid=9)
        self.assertLessEqual({"$u$", "$u_{x}$", "$u_{y}$"}, set(labels(figure)))
        self.assertIn("Monge–Ampère", figure.texts[0].get_text())
        figure.savefig("u.png", dpi=30)
        self.assertEqual(dict(matplotlib.rcParams), settings)

    def test_ripples_on_a_plateau_get_no_band(self):
        result = specvmm.solve(pde="lap = 2", g="x^2 - 1e-5", eps=0)
        bar, = (child for axes in result.plot(grid=9).axes for child in axes.child_axes)
        np.testing.assert_allclose(bar.get_ylim(), (0, 1))

    def test_each_kind_of_result(self):
        flow = specvmm.evolve(case="gauss-flow", tol=1e-2, times=[0, 0.1], history=True)
        self.assertIn("$t$ = 0.1", labels(flow.plot(grid=9)))
        self.assertIn("$t$", labels(flow.plot("history")))
        self.assertIn("the moved mesh", labels(specvmm.transport(source="1 + x").plot(grid=9)))
        self.assertIn("$K$", labels(specvmm.fold(**GAUSS, param="K", branch=True).plot("branch")))
        scan = specvmm.scan(**GAUSS, vary={"K": [0.5, 1]})
        np.testing.assert_array_equal(scan.plot("min_u").axes[0].lines[0].get_ydata(), scan.table["min_u"])

    def test_refusals_leave_no_figure(self):
        fold = specvmm.fold(**GAUSS, param="K")
        for result, what, phrase in [(fold, "branch", "branch=True"), (fold, "history", "has no history"),
                                     (fold, "gradiant", "gradient"),
                                     (specvmm.scan(**GAUSS, vary={"K": 1}), "nothing", "no column")]:
            self.assertRaisesRegex(specvmm.InvalidInput, phrase, result.plot, what)
        self.assertEqual(pyplot.get_fignums(), [])

    def test_in_a_notebook(self):
        text = specvmm.solve(**QUADRATIC)._repr_html_()
        for phrase in "<b>converged</b>", "Monge–Ampère", "estimated error":
            self.assertIn(phrase, text)
        text = specvmm.scan(**GAUSS, table={"K": np.linspace(0.1, 1, 30), "name": ["<i>"] * 30})._repr_html_()
        self.assertEqual((text.count("<tr>"), text.count("&lt;i&gt;")), (22, 20))
