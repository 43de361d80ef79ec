"""specvmm and the finite element peer side by side, one thread each."""
import dataclasses
import itertools
import math
import statistics

import fenics_peer as peer
import matplotlib.figure
import numpy as np
from program import BUILD, Timing, duration, measure, print_header, print_row, run_once

# The likeliest first, which lets the search drop the others early.
DEGREES = (6, 4, 8)
GRADES = (1.5, 2, 1, 3)
CELLS = (2, 3, 4, 6, 8, 10, 12, 16, 24, 32)


@dataclasses.dataclass(frozen=True)
class Job:
    name: str
    arguments: str
    accuracy: float
    run: peer.Run

    def points(self) -> list[tuple[float, float]]:
        line = np.linspace(*peer.CASES[self.run.case][0], 11)[1:-1].tolist()
        return [] if self.run.fold else list(itertools.product(line, line))

    def command(self, tolerance: float) -> str:
        return f"{self.arguments} --threads 1 --tol {tolerance}"

    def answer(self, tolerance: float) -> list[float]:
        probes = "".join(" --probe {},{}".format(*peer.in_plane(self.run.case, s)) for s in self.points())
        result = run_once(self.command(tolerance) + probes, None).result
        return [result["critical"]] if self.run.fold else [probe["u"] for probe in result["probes"]]


JOBS = (
    Job("gauss, K = 2.1, ε = 1e-3", "--case gauss --K 2.1 --eps 1e-3", 1e-6,
        peer.Run("gauss", 1e-3, 2.1, False, 3e-6)),
    Job("test1, ε = 1e-3", "--case test1 --eps 1e-3", 1e-6, peer.Run("test1", 1e-3, 1, False, 3e-6)),
    Job("test2, ε = 0", "--case test2 --eps 0", 1e-10, peer.Run("test2", 0, 1, False, 3e-10)),
    Job("the fold in K, ε = 1e-3", "fold --case gauss --param K --K 2 --eps 1e-3", 3e-6,
        peer.Run("gauss", 1e-3, 2, True, 1e-6)),
    Job("a disc, ε = 0", "--pde det=1+x/2 --g x*y/4 --domain disc(1) --eps 0", 1e-8,
        peer.Run("disc", 0, 1, False, 3e-8)),
)


def distance(values: list[float], reference: list[float]) -> float:
    return max(1e-16, *(abs(value - right) for value, right in zip(values, reference)))


class PeerSearch:
    """Finds the peer's cheapest settings that reach a job's accuracy."""

    def __init__(self, job: Job, reference: list[float]) -> None:
        self.job, self.reference = job, reference
        self.tried: list[tuple[float, float]] = []
        self.best: tuple[float, float, peer.Run] = (math.inf, math.inf, job.run)
        for degree, grade in itertools.product(DEGREES, GRADES):
            for n in CELLS:
                if self.attempt(dataclasses.replace(job.run, n=n, degree=degree, grade=grade)):
                    break
        self.attempt(dataclasses.replace(self.best[2], solver="umfpack"))

    def attempt(self, run: peer.Run) -> bool:
        """Whether a finer mesh would be of no use."""
        try:
            seconds, values = peer.measure(run, self.job.points())
        except (peer.Failure, RuntimeError):
            return run.n >= 8
        error = distance(values, self.reference)
        self.tried.append((seconds, error))
        if error <= self.job.accuracy and seconds < self.best[0]:
            self.best = (seconds, error, run)
        return error <= self.job.accuracy or seconds > min(0.7 * self.best[0], 8)


def compare(job: Job, axes: matplotlib.figure.Axes) -> float:
    reference = job.answer(job.accuracy / 1e4)
    search = PeerSearch(job, reference)
    _, peer_error, run = search.best
    if not math.isfinite(peer_error):
        raise SystemExit(f"the peer does not reach the accuracy of {job.name}")
    peer_seconds = statistics.median(peer.measure(run, [])[0] for _ in range(5))
    ours: Timing = measure(job.command(job.accuracy))
    error = distance(job.answer(job.accuracy), reference)
    if error > job.accuracy:
        raise SystemExit(f"specvmm does not reach the accuracy of {job.name}")
    print_row(job.name, f"{job.accuracy:g}", duration(ours.solver), duration(ours.process), f"{error:.0e}",
              duration(peer_seconds), f"{peer_error:.0e}",
              f"{run.n}, {run.degree}, {run.grade}, {run.solver}", f"{peer_seconds / ours.solver:.0f}×")

    tolerances = [job.accuracy * factor for factor in (1e3, 1e2, 10, 1, 0.1, 0.01)]
    errors = [distance(job.answer(tolerance), reference) for tolerance in tolerances]
    times = [measure(job.command(tolerance)).solver for tolerance in tolerances]
    axes.loglog(times, errors, "o-", label="specvmm")
    axes.loglog(*zip(*search.tried), ".", label="finite elements")
    axes.axhline(job.accuracy, color="grey", linestyle=":")
    axes.set(title=job.name, xlabel="solver time (s)", ylabel="error")
    return peer_seconds / ours.solver


def main() -> None:
    print_header("job", "accuracy", "solver", "process", "error", "peer", "its error",
                 "its cells, degree, grading, solver", "ratio")
    figure = matplotlib.figure.Figure(figsize=(11, 6), layout="constrained")
    panels = figure.subplots(2, 3).flat
    ratios = [compare(job, axes) for job, axes in zip(JOBS, panels)]
    for axes in figure.axes[len(JOBS):]:
        axes.remove()
    figure.axes[0].legend()
    figure.savefig(BUILD / "work-precision.png", dpi=100)
    print(f"\nGeometric mean: {statistics.geometric_mean(ratios):.0f}×. Wrote build/work-precision.png.")
