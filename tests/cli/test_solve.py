"""Runs that reach the solver: results, summaries and exit codes."""
import math
import re

from helpers import QUADRATIC, ProgramTest

FIELDS = {"status", "message", "warnings", "eps", "degree", "form", "basis", "probes", "error_estimate",
          "max_error", "critical", "critical_parameter", "min_u", "max_u", "min_eigenvalue", "max_eigenvalue",
          "newton_steps", "linear_iterations", "seconds", "files", "eps_effect", "imbalance"}
# Centre values at |eps| = 1e-3, on which collocation and finite elements agree.
GAUSS_CENTRE = -1.0405091744
TEST1_CENTRE = -0.1764270048


class Solve(ProgramTest):
    def test_the_extremes_have_the_digits_of_the_solution(self) -> None:
        result = self.result("--pde 'lap = -2*pi^2*sin(pi*x)*sin(pi*y)' --eps 0 --tol 1e-12")
        self.assertAlmostEqual(result["max_u"], 1, delta=result["error_estimate"])

    def test_main_job(self) -> None:
        result = self.result("--case gauss --K 2.1 --eps 1e-3 --out u.csv --probe 0,0")
        self.assertEqual(set(result), FIELDS)
        self.assertEqual((result["status"], result["files"]), ("converged", ["u.csv"]))
        error = abs(result["probes"][0]["u"] - GAUSS_CENTRE)
        self.assertLessEqual(error, result["error_estimate"] + 1e-9)
        self.assertLessEqual(result["error_estimate"], 1e-6 * (result["max_u"] - result["min_u"]))
        self.assertEqual(len(self.read_csv("u.csv")), 101 ** 2)

    def test_summary_claims_only_right_digits(self) -> None:
        summary = self.run_program("solve --case test1 --probe 0.5,0.5").stdout
        self.assertTrue(summary.startswith("converged"))
        digits = int(re.findall(r"(\d+) digits are right", summary)[0])
        centre = float(re.findall(r"u\(0.5, 0.5\) = (\S+)", summary)[0])
        self.assertGreaterEqual(digits, 6)
        self.assertLess(abs(centre - TEST1_CENTRE), 10.0 ** -digits * abs(centre) + 2e-10)

    def test_quiet_prints_nothing(self) -> None:
        done = self.run_program(f"{QUADRATIC} --quiet")
        self.assertEqual(done.stdout + done.stderr, "")

    def test_values_may_start_with_a_minus(self) -> None:
        result = self.result("--equation monge-ampere --f 4 --g -x^2-y^2 --bc-value -4 --eps -1e-3 "
                             "--domain -1:1,-1:1 --probe -0.2,0.1 --probe=-1/2,-1")
        self.assertEqual(result["eps"], -1e-3)
        self.assertEqual([probe["x"] for probe in result["probes"]], [[-0.2, 0.1], [-0.5, -1]])
        self.assertAlmostEqual(result["probes"][0]["u"], -0.05, delta=1e-6)
        self.assertAlmostEqual(result["probes"][0]["gradient"][0], 0.4, delta=1e-5)

    def test_bounds_are_formulas_of_parameters(self) -> None:
        result = self.result(f"{QUADRATIC} --set L=2 --domain '-max(L,1):L, 0:pi/2' --probe '-2,min(pi/2,9)'")
        self.assertAlmostEqual(result["probes"][0]["u"], 4 - math.pi + math.pi ** 2 / 2, delta=1e-6)

    def test_probe_on_a_bound_that_rounds(self) -> None:
        result = self.result(f"{QUADRATIC} --domain 0:0.7+0.1,0:1 --probe 0.8,0")
        self.assertAlmostEqual(result["probes"][0]["u"], 0.64)

    def test_settings_reach_the_solver(self) -> None:
        result = self.result("--case test2 --eps 0 --degree 16,20 --threads 1")
        self.assertEqual(result["degree"], [16, 20])
        self.assertLess(result["max_error"], 1e-10)

    def test_defaults_in_the_help_are_the_real_ones(self) -> None:
        text = " ".join(self.run_program("--help").stdout.split())
        defaults = re.findall(r"(--[\w-]+) (?:(?!--).)*\(default: (\S+)\)", text)
        self.assertIn(("--eps", "1e-3"), defaults)
        spelt = " ".join(f"{name} {value}" for name, value in defaults if name != "--f")
        problem = "--equation monge-ampere --f 1 --probe 0.3,0.4"
        self.assertEqual(self.result(f"{problem} {spelt}")["probes"], self.result(problem)["probes"])

    def test_no_solution_is_exit_3_and_writes_nothing(self) -> None:
        result = self.result("--case gauss --K 2.2 --probe 0,0 --out u.csv", 3)
        self.assertEqual(set(result), FIELDS)
        self.assertIn(result["status"], ("no-solution", "failed"))
        self.assertTrue(result["message"])
        self.assertEqual((result["probes"], result["min_u"], self.files()), ([], None, []))

    def test_unresolved_is_exit_4_and_writes_outputs(self) -> None:
        result = self.result("--case test3 --eps 1e-2 --tol 1e-14 --max-seconds 0.5 --out u.csv --grid 3", 4)
        self.assertEqual((result["status"], self.files()), ("unresolved", ["u.csv"]))
