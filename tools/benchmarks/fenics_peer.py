"""The peer: the vanishing moment method by mixed finite elements, in FEniCS 2019.

u and S = D²u are both continuous and piecewise of degree k (the Hermann–Miyoshi method of Feng and Neilan),
on a graded mesh, with mesh sequencing and reuse of the factors. With ε = 0 no extra condition is imposed.
A disc is the exact image of the square, so its boundary costs the elements no accuracy.
"""
import dataclasses
import itertools
import time
from collections.abc import Callable
from typing import Any

import dolfin as df
import numpy as np
from dolfin import det, dot, ds, dx, inner, sqrt, tr
from scipy.interpolate import make_interp_spline

df.set_log_level(df.LogLevel.ERROR)
df.PETScOptions.set("mat_mumps_icntl_7", 2)  # AMF ordering
df.PETScOptions.set("mat_mumps_icntl_14", 200)  # room for delayed pivots
df.PETScOptions.set("mat_mumps_cntl_1", 1e-6)  # few delayed pivots; Newton refines the solve


def zero(x: Any) -> Any:
    return 0 * x[0]


def r2(x: Any) -> Any:
    return x[0]**2 + x[1]**2


def in_plane(case: str, s: Any, root: Callable[[Any], Any] = np.sqrt) -> Any:
    """The point of a case's domain at a place in its square."""
    return [s[0] * root(1 - s[1]**2 / 2), s[1] * root(1 - s[0]**2 / 2)] if case == "disc" else s


# The square's side, g, and F(D²u, ∇u, x, K).
CASES: dict[str, tuple[tuple[float, float], Callable[[Any], Any], Callable[..., Any]]] = {
    "test1": ((0, 1), zero, lambda S, p, x, K: det(S) - 1),
    "test2": ((0, 1), lambda x: np.exp(r2(x) / 2), lambda S, p, x, K: det(S) - (1 + r2(x)) * df.exp(r2(x))),
    "gauss": ((-.57, .57), lambda x: r2(x) - 1, lambda S, p, x, K: det(S) - K * (1 + dot(p, p))**2),
    "disc": ((-1, 1), lambda x: x[0] * x[1] / 4, lambda S, p, x, K: det(S) - 1 - x[0] / 2),
}


class Failure(Exception):
    """The method found no solution with these settings."""


@dataclasses.dataclass(frozen=True)
class Run:
    case: str
    eps: float
    K: float
    fold: bool
    tol: float  # on the largest entry of a Newton step
    n: int = 2  # cells along a side
    degree: int = 4
    grade: float = 2  # 1 is a uniform mesh
    solver: str = "mumps"


class Level:
    """The discrete problem on one mesh of n² squares cut into triangles."""

    def __init__(self, a: Run, n: int) -> None:
        d = 2
        (lo, hi), g, F = CASES[a.case]
        self.centre = [(lo + hi) / 2] * d

        def graded(mesh: Any) -> Any:
            s = mesh.coordinates()
            s[:] = lo + (hi - lo) * s**a.grade / (s**a.grade + (1 - s)**a.grade)
            return mesh

        mesh = graded(df.UnitSquareMesh(n, n))
        pairs = [(i, i) for i in range(d)] + list(itertools.combinations(range(d), 2))
        self.W = W = df.VectorFunctionSpace(mesh, "P", a.degree, dim=1 + len(pairs))

        def split(w: Any) -> tuple[Any, Any]:
            return w[0], df.as_matrix([[w[1 + pairs.index((min(i, j), max(i, j)))]
                                        for j in range(d)] for i in range(d)])

        self.w, self.dw = df.Function(W), df.Function(W)
        self.eps, self.K, self.t = df.Constant(a.eps), df.Constant(a.K), df.Constant(1)
        (u, S), (v, M) = split(self.w), split(df.TestFunction(W))
        x = df.SpatialCoordinate(mesh)
        inverse, area = df.Identity(d), 1
        if a.case == "disc":
            x = df.as_vector(in_plane(a.case, x, sqrt))
            inverse, area = df.inv(df.grad(x)), det(df.grad(x))

        def grad(f: Any) -> Any:
            return dot(df.grad(f), inverse)

        def div(f: Any) -> Any:
            return df.as_vector([tr(grad(f[i, :])) for i in range(d)])

        guess = tr(S) - 2 * sqrt(abs(F(0 * S, 0 * x, x, self.K)))  # Lap u = 2 sqrt|f|, used when t = 0
        Fh = self.t * F(S, grad(u), x, self.K) + (1 - self.t) * guess
        dq = dx(degree=2 * a.degree + 1)
        normal = area * dot(df.FacetNormal(mesh), inverse)
        R = ((inner(S, M) + dot(grad(u), div(M)) + self.eps * dot(div(S), grad(v)) + Fh * v) * area * dq
             - dot(M * normal, grad(u)) * ds(degree=2 * a.degree + 1))
        self.R, self.J = df.Form(R), df.Form(df.derivative(R, self.w))
        if a.fold:
            self.RK = df.Form(-(1 + dot(grad(u), grad(u)))**2 * v * area * dq)

        # The Lagrange nodes form a tensor grid: dofs[c, i, j] is component c at (nodes[i], nodes[j]).
        X, m = W.tabulate_dof_coordinates(), n * a.degree + 1
        self.nodes = np.interp(np.linspace(0, n, m), range(n + 1), np.unique(mesh.coordinates()[:, 0]))
        self.dofs = np.empty([1 + len(pairs)] + [m] * d, int)
        for c, table in enumerate(self.dofs):
            j = np.array(W.sub(c).dofmap().dofs())
            table[tuple(np.rint(np.interp(X[j].T, self.nodes, range(m))).astype(int))] = j

        # Essential conditions: u = g, and sigma_ii on the faces x_i = const.
        value = np.full(len(X), np.nan)
        for i, side in itertools.product(range(d), (0, -1)):
            ju, js = (self.dofs[c].take(side, i).ravel() for c in (0, 1 + i))
            value[ju] = g(in_plane(a.case, X[ju].T))
            if a.eps:
                value[js] = a.eps**2
            if a.eps and g is not zero:  # Δu = ε² needs g_tt, which is taken weakly
                V = df.FunctionSpace(graded(df.UnitIntervalMesh(n)), "P", a.degree)
                gh, gtt, q = df.Function(V), df.Function(V), df.TestFunction(V)
                order = np.argsort(V.tabulate_dof_coordinates()[:, 0])
                gh.vector()[:] = value[ju][np.argsort(order)]
                df.solve(df.assemble(df.TrialFunction(V) * q * dx), gtt.vector(), df.assemble(
                    dot(df.grad(gh), df.FacetNormal(V.mesh())) * q * ds - dot(df.grad(gh), df.grad(q)) * dx))
                value[js] -= gtt.vector()[:][order]
        self.fixed = np.flatnonzero(~np.isnan(value)).astype(np.intc)
        self.value = value[self.fixed]
        self.A, self.lu = df.PETScMatrix(), df.PETScLUSolver(a.solver)

    def interpolate(self, old: "Level", k: int) -> None:
        """First guess from a coarser level: tensor Q_k interpolation, far faster than dolfin's transfer."""
        knots = np.r_[old.nodes[0], np.repeat(old.nodes[::k], k), old.nodes[-1]]
        table, x = old.w.vector().get_local()[old.dofs], np.empty(self.W.dim())
        for axis in range(1, table.ndim):
            table = make_interp_spline(old.nodes, table, k, knots, axis=axis)(self.nodes)
        x[self.dofs] = table
        self.w.vector().set_local(x)

    def factor(self) -> None:
        df.assemble(self.J, tensor=self.A)
        self.A.mat().zeroRows(self.fixed)
        self.lu.set_operator(self.A)

    def correction(self, form: Any, boundary: Any) -> Any:
        """-J^{-1} form, with the given values at the constrained dofs."""
        b = df.assemble(form)
        r = -b.get_local()
        r[self.fixed] = boundary
        b.set_local(r)
        self.lu.solve(self.dw.vector(), b)
        return self.dw.vector().get_local()

    def newton(self, tol: float, drop: float | None = None) -> bool:
        """Newton, keeping the LU factors while they contract well.  Restores the start on failure.
        With drop, K is an unknown too and u(centre) is lowered by drop."""
        x, last, fresh = self.w.vector(), np.inf, True
        x0, K0 = x.get_local(), float(self.K)
        for it in range(25):
            if fresh:
                self.factor()
            step = self.correction(self.R, self.value - x.get_local()[self.fixed])
            if drop is not None:
                miss = self.dw(self.centre)[0] + (drop if it == 0 else 0)
                z = self.correction(self.RK, 0)
                self.slope = -1 / self.dw(self.centre)[0]  # dK / d(drop)
                self.K.assign(float(self.K) + miss * self.slope)
                step += miss * self.slope * z
            x.set_local(x.get_local() + step)
            size = abs(step[self.dofs[0]]).max()
            if size < tol:
                return True
            if not size < 4 * last or size > 1e2 and it:
                break
            fresh, last = size > 0.2 * last or it == 0 and size > 1e-3, size
        x.set_local(x0)
        self.K.assign(K0)
        return False

    def walk(self, parameter: Any, end: float, ratio: float, tol: float) -> None:
        """Geometric continuation of a Constant, shortening the step on failure."""
        while float(parameter) != end:
            here = float(parameter)
            parameter.assign(float(np.clip(end, here / ratio, here * ratio)))
            if not self.newton(tol):
                ratio = max(float(parameter) / here, here / float(parameter))**.5
                parameter.assign(here)
                if ratio < 1.002:
                    raise Failure(f"continuation stopped at {here:g} on the way to {end:g}")

    def cold_start(self, a: Run) -> None:
        """Linear first guess, then continuation in eps and K."""
        self.t.assign(0)
        self.eps.assign(a.eps and max(a.eps, 0.1))
        self.K.assign(min(a.K, 1))
        self.newton(np.inf)
        self.t.assign(1)
        if not self.newton(1e-3):
            raise Failure("Newton failed from the first guess")
        self.walk(self.eps, a.eps, 10, 1e-3)
        self.walk(self.K, a.K, 1.5, 1e-3)

    def fold(self, tol: float, drop: float = 0.04) -> None:
        """Follow the gauss branch in u(centre) until dK changes sign; secant iteration on dK = 0."""
        self.newton(tol, 0)
        for _ in range(200):
            before = self.slope
            while not self.newton(tol, drop):
                drop /= 2
                if abs(drop) < 1e-6:
                    raise Failure("the branch was lost")
            self.newton(tol, 0)  # slope from a fresh Jacobian
            if abs(self.slope) < 1e-5:
                return
            secant = drop * self.slope / (before - self.slope)
            drop = float(np.clip(secant if secant * self.slope > 0 else np.sign(self.slope), -.04, .04))
        raise Failure("the branch was lost")


def solve(a: Run) -> Level:
    sizes = [a.n]
    old: Level | None = None
    while sizes[0] % 2 == 0 and sizes[0] >= 6:
        sizes.insert(0, sizes[0] // 2)
    for n in sizes:  # mesh sequencing
        new, tol = Level(a, n), a.tol if n == a.n else max(a.tol, 1e-4)
        if old:
            new.interpolate(old, a.degree)
        if not (old and new.newton(tol)):
            new.cold_start(a)
            if not new.newton(tol):
                raise Failure(f"Newton failed on the mesh n = {n}")
        old = new
    return new


def measure(a: Run, points: list[tuple[float, float]]) -> tuple[float, list[float]]:
    """The seconds of a solve with its forms compiled, and u at places in the square, or a fold's K."""
    Level(a, 2)
    start = time.perf_counter()
    level = solve(a)
    if a.fold:
        level.fold(a.tol)
    seconds = time.perf_counter() - start
    level.w.set_allow_extrapolation(True)
    return seconds, [float(level.K)] if a.fold else [level.w(point)[0] for point in points]
