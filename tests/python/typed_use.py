"""For mypy, which must accept this use of the built package, and must need each `type: ignore`."""
import pathlib

import numpy as np
import specvmm

x = np.linspace(0, 1, 5)
result = specvmm.solve(equation="monge-ampere", f=lambda x, y: 1 + x * y, g="x^2", domain=[(0, 2), (-1, "L")],
                       set={"L": 1}, data={"rho": (x, x, np.ones((5, 5)))}, degree=(8, 8), probe=[(0, 0)],
                       out=[pathlib.Path("u.csv")], progress=lambda progress: print(progress.stage))
steps: int = result.newton_steps
largest: float = result.solution.hessian(x, 0.5).max()
specvmm.scan(case="gauss", vary={"K": x, "eps": "log:1e-2:1e-3:3"}).table["K"].mean()
specvmm.fold(case="gauss", param="K", range=(1, 3), branch=True, guess=specvmm.load("u.npz")).branch["K"]
specvmm.evolve(case="parabolic", initial=result.solution, times=x).snapshots[0].solution(x, x)

specvmm.solve(tolerance=1)  # type: ignore[call-arg]
specvmm.solve(basis="fourier")  # type: ignore[arg-type]
specvmm.solve(case="gauss").rate  # type: ignore[attr-defined]
specvmm.limit(concave="yes")  # type: ignore[arg-type]
