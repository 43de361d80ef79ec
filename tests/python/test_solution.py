"""A solution on arrays, against polynomials that the solver reproduces."""
import pathlib
import pickle

import numpy as np
import specvmm
from numpy.testing import assert_allclose, assert_array_equal
from package_helpers import QUADRATIC, PackageTest

CUBIC = "5 + x^3 + x^2*y - 2*y^2"


def cubic(x, y):
    x, y = np.broadcast_arrays(x, y)
    return (5 + x**3 + x**2 * y - 2 * y**2, np.array([3 * x**2 + 2 * x * y, x**2 - 4 * y]),
            np.array([[6 * x + 2 * y, 2 * x], [2 * x, -4 + 0 * x]]))


class OnArrays(PackageTest):
    @classmethod
    def setUpClass(cls):
        cls.u = specvmm.solve(pde="lap = f", f="6*x + 2*y - 4", bc_value="6*x + 2*y - 4", g=CUBIC,
                              domain=[(0, 2), (-1, 0.5)], degree=(9, 7)).solution

    def test_every_arrangement_of_points(self):
        random = np.random.default_rng(1)
        x, y = np.linspace(0, 2, 5), np.linspace(-1, 0.5, 4)
        many = random.uniform(0, 2, (30, 11)), random.uniform(-1, 0.5, (30, 11))
        for name, points in {
            "numbers": (1, 0.25), "line": (x, 0), "lists": ([1, 2], [0, -1]), "scattered": many,
            "strided": (many[0].T[::2], many[1].T[::2]), "mesh": np.meshgrid(x, y), "sparse": (x[:, None], y),
            "indexed mesh": np.meshgrid(x, y, indexing="ij"), "shared axis": (many[0], many[1][0]),
            "constant": (np.ones((2, 3)), np.zeros(3)), "interleaved": (many[0][:2, None, :3], y[:, None]),
            "repeated": (np.broadcast_to(many[0][0], (3, 11)), many[1][0]), "empty": ([], []),
            "empty grid": (np.empty((0, 1)), y), "single precision": (np.float32([0.5, 1]), np.int8([0, -1])),
        }.items():
            found = self.u(*points), self.u.gradient(*points), self.u.hessian(*points)
            for values, expected in zip(found, cubic(*map(np.asarray, points))):
                self.assertEqual(values.shape, expected.shape, name)
                assert_allclose(values, expected, atol=1e-8, err_msg=name)
        self.assertIsInstance(self.u(1, 0), float)

    def test_scattered_points_agree_with_the_grid_on_a_mapped_axis_and_in_3d(self):
        for u in (specvmm.solve(case="gauss", eps=1e-4, K=1, tol=1e-4).solution,
                  specvmm.solve(pde="lap = exp(x - y*z)", domain="0:1,0:2,-1:0", degree=(8, 10, 6)).solution):
            mesh = np.meshgrid(*(np.linspace(*side, 5 + a) for a, side in enumerate(u.domain)))
            for function in u, u.gradient, u.hessian:
                on_grid = function(*mesh)
                scattered = function(*(x.ravel() for x in mesh))
                assert_allclose(scattered.reshape(on_grid.shape), on_grid, atol=1e-7)

    def test_bad_points(self):
        for points, phrase in [(([1, 2.1], [0, 0]), "x = 2.1 is outside"), ((1, [0, np.nan]), "y = nan"),
                               (([1, 0],), "takes 2 coordinates"), ((1, 0, 0), "not 3")]:
            with self.assertRaisesRegex(specvmm.InvalidInput, phrase):
                self.u(*points)
        self.assertRaises(TypeError, self.u, 1j, 0)
        self.assertRaises(ValueError, self.u, [1, 1, 1], [0, 0])

    def test_properties(self):
        self.assertEqual((self.u.domain, self.u.degree, self.u.dimension), (((0, 2), (-1, 0.5)), (9, 7), 2))

    def test_saving_loses_nothing(self):
        self.u.save(pathlib.Path("u.npz"))
        for copy in specvmm.load("u.npz"), pickle.loads(pickle.dumps(self.u)):
            assert_array_equal(copy.hessian([0.3, 1.1], [0.2, -0.7]), self.u.hessian([0.3, 1.1], [0.2, -0.7]))
        self.assertIn({"option": "g", "value": CUBIC}, specvmm.sample("u.npz").problem)

    def test_saving_a_grid(self):
        self.u.save("u.csv", grid=(3, 4), fields="ux")
        x, y, u, ux = np.loadtxt("u.csv", delimiter=",", skiprows=1, unpack=True)
        assert_allclose([u, ux], [cubic(x, y)[0], cubic(x, y)[1][0]], atol=1e-8)

    def test_damaged_file(self):
        pathlib.Path("u.npz").write_bytes(b"PK\3\4 and no more")
        self.assertRaisesRegex(specvmm.InvalidInput, "u.npz", specvmm.load, "u.npz")

    def test_as_a_guess_and_as_initial_data(self):
        cold = specvmm.solve(case="gauss", K=2.1)
        warm = specvmm.solve(case="gauss", K=2.1, guess=cold.solution)
        self.assertLess(warm.newton_steps, cold.newton_steps)
        later = specvmm.evolve(**QUADRATIC, initial=specvmm.solve(**QUADRATIC).solution, T=0.01)
        self.assertAlmostEqual(later.solution(0.5, 0.5), 1, 7)


class OnCurvedDomains(PackageTest):
    def test_points_outside_are_nan(self):
        x = np.linspace(-1, 1, 41)
        inside = np.hypot(x[:, None], x) <= 1 + 1e-12
        u = specvmm.solve(pde="lap = w", data={"w": (x, x, np.where(inside, 4.0, np.nan))}, eps=0,
                          g=lambda x, y: x * x + y * y, domain="disc(1)").solution
        self.assertEqual(u.domain, ((-1, 1), (-1, 1)))
        assert_array_equal(u.contains(x[:, None], x), inside)
        self.assertFalse(u.contains(3, 0))
        expected = np.where(inside, x[:, None]**2 + x**2, np.nan)
        assert_allclose(u(x[:, None], x), expected, atol=1e-9)
        assert_allclose(pickle.loads(pickle.dumps(u))(x, x), expected.diagonal(), atol=1e-9)
        assert_allclose(u.hessian(0, 0), 2 * np.eye(2), atol=1e-8)

    def test_a_cylinder_from_its_parts(self):
        u = specvmm.solve(pde="lap = 0", g="z", eps=0, domain=["disc(1)", (0, 2)]).solution
        assert_allclose(u(0, 0, 1.5), 1.5)
