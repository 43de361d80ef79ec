"""Whole jobs, their scaling with the degree, and their gain from a second thread."""
import math
import tempfile

from program import duration, measure, print_header, print_row

SCAN = "scan --case gauss --vary K=0.002:2:0.002 --out scan.csv --overwrite"
JOBS = (
    "--case gauss --K 2.1 --eps 1e-3 --out u.csv",
    "--case gauss --K 2.2 --eps 1e-3",
    "--case test10 --eps 1e-3",
    "--case test1 --eps 1e-6",
    "fold --case gauss --param K --eps 1e-3",
    f"{SCAN} --jobs 1",
    f"{SCAN} --jobs 2",
    "evolve --case parabolic",
    "evolve --case parabolic-3d",
    "transport --source 1+x*y --tol 1e-10",
    "transport --case ring",
    "transport --case bell",
    "transport --case bell-3d",
    "transport --target image.png",
)
LIMITS = ("test1", "gauss --K 2.1", "gauss --K 2.19", "gauss --fold K --tol 1e-4", "test11",
          "blow-up --tol 1e-3", "test2", "test3", "test4", "test7", "test9", "test10", "flat-disc", "pucci",
          "bellman", "p-laplace")
TENT = "--g (x<1e-8)*2*min(y,1-y) --tol 1e-2"
EVERYDAY = (
    "--case minimal-surface",
    "--case bratu",
    "--case obstacle",
    "limit --pde max(lap,0.1-(x-0.5)^2-(y-0.5)^2-u) --tol 1e-3",
    f"limit --pde div(grad(u)/sqrt(1+grad2)) {TENT}",
    f"limit --pde (1+grad2)*lap=inflap {TENT}",
    "--eps 0 --pde div(if(x<0.4,1,10)*grad(u)) --g x --tol 2e-2",
    "limit --case p-laplace --p 1.1 --tol 1e-2",
    "--eps 0 --pde det=(r<0.062)/0.062^2 --g r --domain -1:1,-1:1 --tol 1e-2",
    "limit --pde lmin --g abs(x-0.5)+y^2 --tol 3e-2",
    "limit --pde det=max(1-0.2/r,0)^2 --g max(r-0.2,0)^2/2 --domain -0.5:0.5,-0.5:0.5,-0.5:0.5 --tol 1e-2",
    "evolve --case porous-medium --tol 1e-2",
    "evolve --case gauss-flow --T 1e3",
)
# These have the same solution w under every condition.
WAVE = "--eps 0 --set w=exp(cos(2*pi*x)*cos(2*pi*y)/2) --g w --pde lap-u^3=div(grad(w))-w^3 --tol 1e-8"
HEAT = "evolve --eps 0 --set w=cos(2*pi*x)*cos(2*pi*y)/(1+t) --g w --initial w --T 1 --tol 1e-5 " \
       "--pde lap-u^3-div(grad(w))+w^3-w/(1+t)"
QUARTER = "--case gauss --domain 0:0.57,0:0.57"
SIDES = (
    "--eps 0 --domain 0:1 --pde uxx+exp(u) --tol 1e-10",
    "--domain 0:1 --pde uxx+exp(u)",
    "evolve --eps 0 --domain 0:400 --pde 0.02*x^2*uxx+0.05*(x*ux-u) --side xmin:free --initial max(100-x,0) "
    "--T 1 --tol 1e-5",
    "evolve --case american-put",
    "evolve --case uncertain-volatility",
    "--case gauss",
    f"{QUARTER} --side xmin,ymin:un=0",
)
TWINS = ("", "--side all:un=0", "--side xmin:un+2*u=2*w", "--periodic x,y")
CURVED = (
    "--case gauss",
    "--case gauss-disc",
    "--case egg --tol 1e-10",
    "--case test10 --domain ellipsoid(1,0.8,0.6) --eps 0 --tol 1e-8",
    "--case ball",
    "--case capillary",
    "--case catenoid",
    "limit --case gauss-disc --fold K --tol 1e-4",
    "limit --pde det=1 --domain disc(1),0:1 --tol 1e-5",
)
# The same data on a disc and on an ellipse of 10:1, once each is stretched to the unit disc.
OVALS = ("--pde lap=exp(x+y/b) --eps 0 --tol 1e-10", "--pde det=b^2*exp(x+y/b) --eps 0 --tol 1e-10",
         "--pde lap=exp(x+y/b) --eps 1e-3 --degree 49,66", "--pde det=exp(x+y/b) --eps 1e-3 --degree 49,66",
         "--pde det=exp(x+y/b) --eps 1e-3")
MAPS = (
    "--domain 0:1 --source 1+x --tol 1e-12",
    "--periodic x,y --source 2+sin(2*pi*(x+y)) --tol 1e-10",
    "--domain disc(1) --target-domain ellipse(1.5,1) --source exp(-(x-0.3)^2-2*y^2) --target 1+0.3*x*y"
    " --tol 1e-9",
    "--domain -1:1,-1:1 --target-domain disc(1) --tol 1e-3",
    "--target 1/min(1,max(abs(hypot(x-0.5,y-0.5)-0.25)/0.25,0.1)) --tol 1e-2",
    "--source exp(-((x-0.3)^2+(y-0.5)^2)/0.005) --target exp(-((x-0.7)^2+(y-0.5)^2)/0.005) --tol 3e-3",
    "--source hypot(x-0.3,y-0.4)<0.2 --target hypot(x-0.7,y-0.6)<0.2 --tol 1e-2",
    "--source hypot(x-0.5,y-0.5)<0.15 --target (hypot(abs(x-0.5)-0.25,y-0.5)<0.15)*(abs(x-0.5)>0.25)",
)
DEGREES = {"test2": (65, 129, 257, 513, 1024), "test10": (25, 49, 65, 128, 256)}


def write_image(path: str) -> None:
    """256² pixels with what makes a photograph hard: edges, black regions, texture and noise."""
    # Imported late: a child's peak memory starts from its parent's.
    import matplotlib.image
    import numpy as np
    x, y = np.meshgrid(*[np.linspace(0, 1, 256)] * 2)
    shapes = np.sin(20 * x * y) * np.cos(17 * x - 9 * y * y) > 0.2
    noise = np.random.default_rng(1).uniform(-1, 1, x.shape)
    grey = shapes * (0.7 + 0.2 * np.sin(90 * x + 40 * y) + 0.1 * noise)
    matplotlib.image.imsave(path, grey, cmap="gray", vmin=0, vmax=1)


def jobs() -> None:
    print_header("command", "status", "degree", "linear iterations a Newton step", "process")
    with tempfile.TemporaryDirectory() as folder:
        write_image(f"{folder}/image.png")
        for arguments in JOBS:
            timing = measure(arguments, folder)
            result = timing.result
            steps = result.get("newton_steps")
            print_row(f"`{arguments}`", result["status"], max(result.get("degree") or [""]),
                      f"{result['linear_iterations'] / steps:.0f}" if steps else "", duration(timing.process))


def limits() -> None:
    print_header("`limit --case`", "status", "degree", "estimate", "`max_error`", "process")
    for arguments in LIMITS:
        timing = measure(f"limit --case {arguments} --threads 1")
        result = timing.result
        error = "" if result["max_error"] is None else f"{result['max_error']:.0e}"
        print_row(f"`{arguments}`", result["status"], max(result["degree"]),
                  f"{result['error_estimate']:.0e}", error, duration(timing.process))


def everyday() -> None:
    print_header("command", "status", "degree", "process")
    for arguments in EVERYDAY:
        timing = measure(f"{arguments} --threads 1")
        result = timing.result
        print_row(f"`{arguments}`", result["status"], max(result["degree"]), duration(timing.process))


def sides() -> None:
    print_header("command", "status", "degree", "solver", "process")
    for arguments in SIDES:
        timing = measure(f"{arguments} --threads 1")
        result = timing.result
        print_row(f"`{arguments}`", result["status"], max(result["degree"]), duration(timing.solver),
                  duration(timing.process))
    print_header("sides", "steady", "against values", "in time", "against values")
    times = [[measure(f"{problem} {twin} --threads 1").solver for problem in (WAVE, HEAT)] for twin in TWINS]
    for twin, row in zip(TWINS, times):
        cells = [cell for own, first in zip(row, times[0]) for cell in (duration(own), f"{own / first:.2f}")]
        print_row(f"`{twin}`" if twin else "values", *cells)


def curved() -> None:
    print_header("command", "status", "degree", "solver", "process")
    for arguments in CURVED:
        timing = measure(f"{arguments} --threads 1")
        print_row(f"`{arguments}`", timing.result["status"], " × ".join(map(str, timing.result["degree"])),
                  duration(timing.solver), duration(timing.process))
    print_header("`--domain ellipse(1,b)`", "b = 1", "b = 0.1", "ratio")
    for arguments in OVALS:
        disc, long = (measure(f"{arguments} --domain ellipse(1,b) --set b={b} --threads 1").solver
                      for b in (1, 0.1))
        print_row(f"`{arguments}`", duration(disc), duration(long), f"{long / disc:.1f}")


def maps() -> None:
    print_header("`transport`", "status", "weighted error", "cost", "its estimate", "process")
    for arguments in MAPS:
        timing = measure(f"transport {arguments}")
        result = timing.result
        print_row(f"`{arguments}`", result["status"], f"{result['weighted_error_estimate']:.0e}",
                  f"{result['cost']:.6g}", f"{result['cost_error_estimate']:.0e}", duration(timing.process))


def scaling() -> None:
    print_header("case", "degree", "one thread", "two threads", "gain", "memory",
                 "time's power", "memory's power")
    for case, degrees in DEGREES.items():
        first = None
        for degree in degrees:
            arguments = f"--case {case} --eps 1e-3 --degree {degree} --max-seconds 3600"
            one, two = (measure(f"{arguments} --threads {threads}") for threads in (1, 2))
            first = first or one
            powers = [f"{math.log(ratio, degree / degrees[0]):.1f}" if degree > degrees[0] else ""
                      for ratio in (one.solver / first.solver, one.peak_bytes / first.peak_bytes)]
            print_row(case, degree, duration(one.solver), duration(two.solver),
                      f"{one.solver / two.solver:.2f}", f"{one.peak_bytes / 1e6:.0f} MB", *powers)
