"""Built-in cases and case files."""
from helpers import ROOT, ProgramTest

CASE = """description = "a quadratic"
format = 1
equation = "monge-ampere"
f = "4*a"
g = "a*x^2 + y^2"
exact = "a*x^2 + y^2"
bc-value = "2*a + 2"
domain = [[-1, "a"], [0, 1.5]]
degree = [8, 10]
probe = [[1, 1], [-0.5, "1/2"]]
[set]
a = 2
"""
MINIMAL = 'equation = "monge-ampere"\n'


class BuiltIn(ProgramTest):
    def test_every_file_is_listed_and_printed(self) -> None:
        listed = {case["name"]: case["description"] for case in self.result("cases")["cases"]}
        self.assertEqual(set(listed), {path.stem for path in (ROOT / "cases").glob("*.toml")})
        for name, description in listed.items():
            self.assertTrue(description)
            text = (ROOT / "cases" / f"{name}.toml").read_text(encoding="utf-8")
            self.assertEqual(self.run_program(f"cases {name}").stdout, text)

    def test_printed_case_and_test6_are_the_same_problem_as_gauss(self) -> None:
        self.write("mine.toml", self.run_program("cases gauss").stdout)
        probes = [self.result(f"--case {name} --probe 0.1,0.2")["probes"]
                  for name in ("gauss", "test6", "mine.toml")]
        self.assertEqual(probes, [probes[0]] * 3)

    def test_exact_solutions_fit_their_data(self) -> None:
        for name, bound in (("test2", 1e-8), ("test10", 1e-6)):
            result = self.result(f"--case {name} --eps 0 --degree 12")
            self.assertLess(result["max_error"], bound)
        for name in ("test3", "test9"):
            self.assertLess(self.result(f"--case {name} --tol 1e-3")["max_error"], 2e-2)


class Files(ProgramTest):
    def test_arrays_parameters_and_overrides(self) -> None:
        self.write("a.toml", CASE)
        result = self.result("--case a.toml")
        self.assertEqual(result["degree"], [8, 10])
        self.assertEqual([round(probe["u"], 8) for probe in result["probes"]], [3, 0.75])
        result = self.result("--case a.toml --set a=3 --probe 3,0")
        self.assertEqual([round(probe["u"], 8) for probe in result["probes"]], [27])
        self.assertLess(result["max_error"], 1e-8)

    def test_byte_order_mark_and_crlf(self) -> None:
        self.write("a.toml", "\ufeff" + CASE.replace("\n", "\r\n"))
        self.assertLess(self.result("--case a.toml")["max_error"], 1e-8)

    def test_flat_array_is_one_probe(self) -> None:
        self.write("a.toml", MINIMAL + 'f = 1\nprobe = [0.5, "1/4"]\nout = ["a.csv", "b.csv"]\nquiet = true')
        self.assertEqual(self.result("--case a.toml")["probes"][0]["x"], [0.5, 0.25])
        self.assertEqual(self.files(), ["a.csv", "a.toml", "b.csv"])

    def test_equation_and_pde_override_each_other(self) -> None:
        self.write("typed.toml", 'pde = "lap = 1"')
        self.write("named.toml", MINIMAL)
        for arguments in ("typed.toml --equation monge-ampere --f 1", "named.toml --pde 'det = 1'"):
            result = self.result(f"--case {arguments} --probe 0.5,0.5")
            self.assertAlmostEqual(result["probes"][0]["u"], -0.1764270048, delta=1e-6)

    def test_a_new_equation_takes_the_f_of_the_case_only_if_it_has_one(self) -> None:
        for change, dropped in (("--pde det=f", False), ("--pde det=1", True),
                                ("--equation gauss --K 0.1", True)):
            self.assertEqual(len(self.result(f"--case test1 {change} --degree 16")["warnings"]), int(dropped))

    def test_exact_is_dropped_when_the_problem_changes(self) -> None:
        for change in ("--f 2", "--g 0", "--pde 'lap = f'", "--domain 0:1,0:1,0:1"):
            result = self.result(f"--case test2 --eps 0.1 --degree 8 {change}")
            self.assertIsNone(result["max_error"])
            self.assertIn("exact", result["warnings"][0])
        for harmless in ("--equation monge-ampere", "--g 'exp(r^2 / 2)'", "--domain 0:1,0:0.5"):
            self.assertIsNotNone(self.result(f"--case test2 --degree 16 {harmless}")["max_error"])

    def test_errors_name_the_line(self) -> None:
        for text, *phrases in (("f = 1 +", "a.toml:2"),
                               ('f = "1 +"', "a.toml:2: f:"),
                               ("\nesp = 1", "a.toml:3", "'eps'"),
                               ("eps = nan", "a.toml:2: eps:"),
                               ("eps = [1, 2]", "a.toml:2", "one value"),
                               ("eps = true", "a.toml:2", "number"),
                               ("eps = 2020-01-01", "a.toml:2", "number"),
                               ('json = "yes"', "a.toml:2", "true or false"),
                               ('case = "test1"', "a.toml:2", "'case'"),
                               ("[sets]\na = 1", "a.toml:2", "[set]"),
                               ('f = "a"\n[set]\na = "1 +"', "a.toml:4: set a:"),
                               ("K = 1\n[set]\nK = 2", "a.toml:4", "twice"),
                               ("novelty = 1\nformat = 2", "a.toml:3", "newer")):
            self.write("a.toml", MINIMAL + text)
            self.assert_refused("--case a.toml", *phrases)

    def test_an_override_is_blamed_and_not_the_file(self) -> None:
        self.write("a.toml", MINIMAL + "f = 1")
        self.assert_refused("--case a.toml --f '1 +'", "--f:")

    def test_files_that_are_no_cases(self) -> None:
        self.write("empty.toml", "")
        self.write("large.toml", "#" * 2 ** 21)
        self.assert_refused("--case empty.toml", "'equation' or 'pde'")
        self.assert_refused("--case large.toml", "1 MiB")
        self.assert_refused("--case missing.toml", "missing.toml")
        self.assert_refused("--case .", "directory")
