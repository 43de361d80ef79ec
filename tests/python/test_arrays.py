"""Whatever holds real numbers serves as an array, and a mask is never dropped."""
import array
import ctypes
import fractions

import numpy as np
import scipy.io
import scipy.sparse
import specvmm
from package_helpers import QUADRATIC, PackageTest

X, Y = np.linspace(0, 1, 5), np.linspace(0, 1, 7)
VALUES = 6 * X[:, None] + 2 + 0 * Y


class Wrapped:
    """As the arrays of other libraries are."""

    def __init__(self, values):
        self.values = values

    def __array__(self, dtype=None, copy=None):
        return self.values


def through_matlab(values):
    scipy.io.savemat("a.mat", {"a": values})
    return scipy.io.loadmat("a.mat")["a"]


def at_an_odd_offset(values):
    name = f"{values.size}.bin"
    with open(name, "wb") as file:
        file.write(b"abc" + values.tobytes())
    return np.memmap(name, float, "r", 3, values.shape)


KINDS = [through_matlab, at_an_odd_offset, np.ctypeslib.as_ctypes, Wrapped, np.ndarray.tolist, np.ma.array,
         np.asfortranarray, lambda a: a.astype(">f8"), lambda a: a.astype(np.longdouble),
         lambda a: a.astype(object), lambda a: np.repeat(a, 2, -1)[..., ::2]]


def cubic(data, **more):
    return specvmm.solve(**{"pde": "lap = w", "data": {"w": data}, "g": "x^3 + y^2", "eps": 0, **more})


class Arrays(PackageTest):
    def test_every_kind_as_data_coordinates_options_and_what_a_function_returns(self):
        for k, kind in enumerate(KINDS):
            with self.subTest(k):
                for data in kind(VALUES), (kind(X), kind(Y), kind(VALUES)):
                    u = cubic(data).solution
                    np.testing.assert_allclose(np.ravel(u(kind(X), 0.5)), X**3 + 0.25, atol=1e-10)
                self.assertTrue(u.contains(kind(X), 0.5).all())
                result = specvmm.solve(**QUADRATIC, probe=kind(np.array([0.5, 1])))
                self.assertAlmostEqual(result.probes[0]["u"], 2.75)
                if kind is not through_matlab:
                    u = cubic(lambda x, y: kind(6 * x + 2)).solution
                    self.assertAlmostEqual(u(0.5, 0.5), 0.375)

    def test_other_holders_of_numbers(self):
        u = cubic(VALUES, eps=through_matlab(0.0)).solution
        for x in array.array("f", [0.5]), memoryview(np.array([0.5])), [fractions.Fraction(1, 2)], \
                (ctypes.c_float * 1)(0.5):
            np.testing.assert_allclose(u(x, 0.5), [0.375])

    def test_meshgrids_and_lists_of_points(self):
        for indexing in "ij", "xy":
            for sparse in False, True:
                x, y = np.meshgrid(X, Y, indexing=indexing, sparse=sparse)
                self.assertAlmostEqual(cubic((x, y, 6 * x + 2 + 0 * y)).solution(0.3, 0.5), 0.277)
        x, y = (np.ravel(axis)[::-1] for axis in np.meshgrid(X, Y))
        self.assertAlmostEqual(cubic((x, y, 6 * x + 2)).solution(0.3, 0.5), 0.277)

    def test_a_masked_value_is_refused(self):
        holed = VALUES.copy()
        holed[2, 3] = -9999
        masked = np.ma.masked_equal(holed, -9999)
        for data in masked, list(masked), (X, Y, masked), masked.astype(int):
            with self.assertRaisesRegex(specvmm.InvalidInput, r"masked.*\[2, 3\]"):
                cubic(data)
        for call in (lambda: cubic((np.ma.masked_equal(X, 0.5), Y, VALUES)),
                     lambda: cubic(lambda x, y: np.ma.masked_less(x, 0.5)),
                     lambda: cubic(VALUES, eps=np.ma.masked),
                     lambda: cubic(VALUES, probe=np.ma.masked_equal([0.5, 1], 1)),
                     lambda: cubic(VALUES).solution(np.ma.masked_equal(X, 0.5), 0),
                     lambda: specvmm.transport(source=masked),
                     lambda: specvmm.scan(case="gauss", table={"K": np.ma.masked_equal([1, 2], 2)})):
            self.assertRaises(specvmm.InvalidInput, call)

    def test_a_mask_outside_a_curved_domain_is_a_gap(self):
        x, y = np.meshgrid(*[np.linspace(-1, 1, 21)] * 2, indexing="ij")
        outside = x**2 + y**2 > 1.5
        masked = np.ma.array(np.where(outside, -9999, 4.0), mask=outside)
        result = specvmm.solve(pde="lap = w", data={"w": masked}, domain="disc(1)", eps=0)
        self.assertAlmostEqual(result.solution(0, 0), -1)

    def test_what_is_not_real_is_named(self):
        for data, phrase in (VALUES + 0j, "complex"), (scipy.sparse.csr_matrix(VALUES), "sparse"):
            with self.assertRaisesRegex(TypeError, phrase):
                cubic(data)


class Archives(PackageTest):
    def test_layouts(self):
        x, y = np.meshgrid(X, Y)
        for k, arrays in enumerate([
                dict(anything=VALUES), dict(x=X, y=Y, values=VALUES), dict(y=Y, x=X, z=VALUES),
                dict(arr_0=X, arr_1=Y, arr_2=VALUES), dict(X=x, Y=y, F=6 * x + 2),
                dict(x=X, y=Y, X=x, Y=y, rho=VALUES), dict(x=X, y=Y, w=VALUES, u=-VALUES, note="text"),
                dict(x=x.ravel(), y=y.ravel(), u=6 * x.ravel() + 2, mask=x > 0)]):
            for save in np.savez, np.savez_compressed:
                with self.subTest(k):
                    save("d.npz", **arrays)
                    self.assertAlmostEqual(cubic("d.npz").solution(0.3, 0.5), 0.277)

    def test_a_line_a_box_and_a_density(self):
        np.savez("line.npz", x=X, y=6 * X)
        self.assertAlmostEqual(cubic("line.npz", domain=(0, 1), g="x^3").solution(0.3), 0.027)
        np.savez("box.npz", x=X, y=Y, z=X, value=VALUES[..., None] + 0 * X)
        self.assertAlmostEqual(cubic("box.npz", domain="0:1,0:1,0:1").solution(0.3, 0.5, 0.1), 0.277)
        np.savez("density.npz", x=X, y=Y, values=VALUES)
        self.assertAlmostEqual(specvmm.transport(source="density.npz").map(0.5, 0.5)[0], 0.35, 4)

    def test_refusals(self):
        for arrays, phrase in [(dict(a=VALUES, b=VALUES), "the arrays a, b"),
                               (dict(x=X, y=Y, a=VALUES, b=VALUES), "Call the one to use 'w'"),
                               (dict(x=X, y=Y), "with the values"),
                               (dict(x=X, y=Y, values=VALUES.T), "do not match"),
                               (dict(x=X, y=Y, values=VALUES + 1j), "array values: the array is complex")]:
            np.savez("d.npz", **arrays)
            with self.assertRaisesRegex(specvmm.InvalidInput, phrase):
                cubic("d.npz")
        with open("d.npz", "r+b") as file:
            file.truncate(300)
        self.assertRaisesRegex(specvmm.InvalidInput, "d.npz.*damaged", cubic, "d.npz")
        specvmm.solve(**QUADRATIC, out="u.npz")
        self.assertRaisesRegex(specvmm.InvalidInput, "saved solution", cubic, "u.npz")


class Labels(PackageTest):
    def test_columns_that_are_no_parameters_are_copied(self):
        result = specvmm.scan(case="gauss", eps=1e-2, table={"name": ["a, b", None], "K": np.array([1, 2])})
        self.assertEqual([(row["K"], row["name"]) for row in result.rows], [(1, "a, b"), (2, "")])
