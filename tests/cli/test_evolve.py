"""Time-dependent problems: their options, files and cases."""
import math

from helpers import ProgramTest

MODE = "sin(pi*x)*sin(pi*y)"
HEAT = f"evolve --pde lap --eps 0 --initial '{MODE}' --exact 'exp(-2*pi^2*t)*{MODE}'"


def centre(t: float) -> float:
    return math.exp(-2 * math.pi ** 2 * t)


class Results(ProgramTest):
    def test_the_last_state(self) -> None:
        result = self.result(f"{HEAT} --T 0.1 --probe 0.5,0.5 --out u.csv --grid 3 --fields error")
        self.assertEqual((result["time"], result["files"]), (0.1, ["u.csv"]))
        self.assertIs(result["steady"], False)
        self.assertEqual(result["error_estimate"], result["time_error"] + result["space_error"])
        self.assertAlmostEqual(result["probes"][0]["u"], centre(0.1), delta=result["error_estimate"])
        row = self.read_csv("u.csv")[4]
        self.assertEqual(list(row), ["x", "y", "u", "error"])
        self.assertAlmostEqual(row["error"], row["u"] - centre(0.1), delta=1e-14)

    def test_snapshots_are_in_order_and_the_last_ends_the_run(self) -> None:
        result = self.result(f"{HEAT} --times 0.05,0:0.02:0.01 --out u.csv --grid 3 --fields error")
        self.assertEqual(result["time"], 0.05)
        rows = self.read_csv("u.csv")
        self.assertEqual(list(rows[0]), ["t", "x", "y", "u", "error"])
        self.assertEqual([row["t"] for row in rows], [t for t in (0, 0.01, 0.02, 0.05) for _ in range(9)])
        for row in rows[4::9]:
            self.assertAlmostEqual(row["u"], centre(row["t"]), delta=1e-6)
            self.assertAlmostEqual(row["error"], row["u"] - centre(row["t"]), delta=1e-14)

    def test_history_of_each_fixed_scheme(self) -> None:
        z = 0.02 * math.pi ** 2
        for scheme, factor in (("euler", 1 / (1 + z)), ("crank-nicolson", (2 - z) / (2 + z))):
            result = self.result(f"{HEAT} --T 0.05 --scheme {scheme} --dt 0.01 "
                                 "--probe 0.5,0.5 --history h.csv")
            rows = self.read_csv("h.csv")
            self.assertEqual(list(rows[0]), ["t", "min_u", "max_u", "l2_norm", "max_rate", "u(0.5 0.5)"])
            self.assertEqual((result["time_steps"], len(rows)), (5, 6))
            for step, row in enumerate(rows):
                self.assertAlmostEqual(row["u(0.5 0.5)"], factor ** step, delta=1e-6)
                self.assertAlmostEqual(row["l2_norm"], factor ** step / 2, delta=1e-6)

    def test_the_steady_state_is_the_stationary_solution_and_ends_the_snapshots(self) -> None:
        problem = "--case test2 --eps 0.01 --probe 0.5,0.5"
        result = self.result(f"evolve {problem} --initial 'exp(r^2/2)' --until-steady --times 0.01,99 "
                             "--out u.csv --grid 2")
        self.assertIs(result["steady"], True)
        self.assertAlmostEqual(result["probes"][0]["u"], self.result(problem)["probes"][0]["u"], delta=3e-6)
        self.assertEqual([row["t"] for row in self.read_csv("u.csv")[::4]], [0.01, result["time"]])

    def test_a_blow_up_keeps_what_came_before(self) -> None:
        result = self.result(f"evolve --pde 'lap + u^2' --eps 0 --initial '100*{MODE}' --tol 1e-3 "
                             "--times 0,0.005,1 --out u.csv --grid 2 --history h.csv", 3)
        self.assertTrue(0.01 < result["time"] < 0.02, result)
        self.assertEqual([row["t"] for row in self.read_csv("u.csv")[::4]], [0, 0.005])
        self.assertGreater(self.read_csv("h.csv")[-1]["max_u"], 1e3)

    def test_bad_input(self) -> None:
        self.assert_refused("evolve --pde lap --T 1", "--initial")
        for arguments, *phrases in (("", "--T"), ("--T -1", "--T"), ("--times 0", "--times"),
                                    ("--T 1 --times 2", "--times"), ("--times 0:1:0", "--times", "step"),
                                    ("--T 1 --scheme euler", "--dt"), ("--T 1 --scheme eular", "euler"),
                                    ("--T 1 --history no/h.csv", "--history"),
                                    ("--T 1 --history h.txt", ".csv"), ("--T 1 --out no/u.csv", "--out"),
                                    ("--T 1 --history u.csv --out ./u.csv", "also given")):
            self.assert_refused(f"{HEAT} {arguments}", *phrases)


class Cases(ProgramTest):
    def test_each_converges_without_naming_the_command(self) -> None:
        names = [case["name"] for case in self.result("cases")["cases"] if case["command"] == "evolve"]
        self.assertEqual(set(names),
                         {"parabolic", "parabolic-3d", "gauss-flow", "bellman-flow", "porous-medium",
                          "american-put", "uncertain-volatility", "periodic-flow"})
        for name in names:
            result = self.result(f"--case {name}" + (" --T 0.05" if name.endswith("3d") else ""))
            self.assertEqual(result["warnings"], [])
            if name.startswith("parabolic"):
                self.assertLessEqual(result["max_error"], result["error_estimate"])

    def test_other_commands_point_to_evolve(self) -> None:
        for command in ("solve", "fold --param eps", "scan --vary eps=1,2"):
            self.assert_refused(f"{command} --case parabolic", "specvmm evolve --case parabolic")

    def test_options_in_a_file_and_their_overrides(self) -> None:
        self.write("a.toml", f'pde = "lap"\neps = 0\ninitial = "{MODE}"\nT = 0.04\nscheme = "euler"\n'
                             'dt = 0.01\ntimes = [0, 0.02]\nout = "u.csv"\ngrid = 2')
        self.assertEqual(self.result("--case a.toml")["time_steps"], 4)
        self.assertEqual([row["t"] for row in self.read_csv("u.csv")[::4]], [0, 0.02])
        self.assertEqual(self.result("--case a.toml --times 0.06")["time"], 0.06)
