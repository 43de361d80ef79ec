"""Help, and bad input on the command line."""
import os
import re

from helpers import ROOT, ProgramTest


class Help(ProgramTest):
    def test_help_and_manual_name_the_same_options(self) -> None:
        commands = re.findall(r"^  ([a-z]+) ", self.run_program("--help").stdout.split("Examples:")[0], re.M)
        self.assertIn("cases", commands)
        text = "".join(self.run_program(f"{command} --help").stdout for command in commands)
        manual = (ROOT / "docs" / "options.md").read_text(encoding="utf-8")
        self.assertEqual(set(re.findall(r"^  (--[\w-]+)", text, re.M)),
                         set(re.findall(r"^\| `(--[\w-]+)", manual, re.M)))

    def test_each_command_has_its_own_help(self) -> None:
        text = self.run_program("cases -h").stdout
        self.assertIn("specvmm cases gauss", text)
        self.assertNotIn("--eps", text)

    def test_version_names_the_kernel(self) -> None:
        result = self.result("--version")
        self.assertRegex(result["version"], r"^\d+\.\d+\.\d+$")
        self.assertIn(result["kernel"], self.run_program("--version").stdout)


class BadInput(ProgramTest):
    def test_words(self) -> None:
        self.assert_refused("", "--case", "--help")
        self.assert_refused("slove", "unknown command", "'solve'")
        self.assert_refused("gauss", "--case gauss")
        self.assert_refused("--case test1 --f 1 + x", "unexpected word '+'", "quotes")
        self.assert_refused("solve --case test1 extra", "'extra'")
        self.assert_refused("--case test1 ''", "unexpected word")
        self.assert_refused("cases gauss test1", "'test1'")
        self.assert_refused("cases --eps 1", "--eps", "'cases'")

    def test_unknown_options(self) -> None:
        self.assert_refused("--case test1 --degre 8", "'--degre'", "'--degree'")
        self.assert_refused("--case test1 --domian=0:1,0:1", "'--domain'")
        self.assert_refused("--case gauss --k 1", "'--K'")
        self.assert_refused("--case test1 -eps 1", "'-eps'", "'--eps'")

    def test_missing_and_repeated_values(self) -> None:
        self.assert_refused("--case test1 --out", "--out: needs a value")
        self.assert_refused("--case test1 --out --quiet", "--out: needs a value")
        self.assert_refused("--case test1 --f=", "--f: needs a value")
        self.assert_refused("--case test1 --f ' '", "--f: needs a value")
        self.assert_refused("--case test1 --quiet=yes", "--quiet: takes no value")
        self.assert_refused("--case test1 --eps 1 --eps 2", "--eps", "twice")
        self.assert_refused("--case gauss --K 1 --set K=2", "K", "twice")
        self.assert_refused("--case gauss --set K", "--set", "NAME=VALUE")

    def test_numbers(self) -> None:
        for option, values in {"eps": "nan inf -inf 1e999 1/0 abc 0,001 x", "tol": "0 -1 nan",
                               "degree": "-1 0 2.5 8,8,8 8, 1e30 100000", "threads": "-1 1.5 99999",
                               "max-seconds": "0 -1", "K": "nan 1/0"}.items():
            for value in values.split():
                self.assert_refused(f"--case gauss --{option} {value}", f"--{option}:")

    def test_names(self) -> None:
        self.assert_refused("--case guass", "--case:", "'gauss'")
        self.assert_refused("cases guass", "'gauss'")
        self.assert_refused("--equation monge-amper", "--equation:", "'monge-ampere'")
        self.assert_refused("--case test1 --bc neuman", "--bc:", "'neumann'")
        self.assert_refused("--case test1 --form eliptic", "--form:", "'elliptic'")
        self.assert_refused("--case test1 --basis chebychev", "--basis:", "'chebyshev'")

    def test_problem(self) -> None:
        self.assert_refused("--case test1 --f '1 + * x'", "--f:")
        self.assert_refused("--case test1 --g 'sinn(x)'", "--g:", "'sin'")
        self.assert_refused("--case test1 --f 'sqrt(x - 0.5)'", "--f:")
        self.assert_refused("--equation monge-ampere --pde 'lap = 1'", "pde")
        self.assert_refused("--equation p-laplace --p 0.5", "--p:")
        for domain in ("0", "0,1", "0:1,1:1", "1:0,0:1", "0:1,:1", "0:1:2,0:1", "0:1,0:1,0:1,0:1"):
            self.assert_refused(f"--case test1 --domain {domain}", "--domain:")

    def test_probes(self) -> None:
        self.assert_refused("--case test1 --probe 0.5,1.001", "--probe:", "outside", "y runs from 0 to 1")
        self.assert_refused("--case test1 --probe 0.5", "--probe:", "2 coordinates")
        self.assert_refused("--case test10 --probe 0.5,0.5", "--probe:", "3 coordinates")
        self.assert_refused("--case test1 --probe nan,0.5", "--probe:")

    def test_any_bytes_give_valid_json(self) -> None:
        word = os.fsdecode(b'\xff\xfe"\\\x01')
        for arguments in (f"--case '{word}'", f"--case test1 --f '{word}'", f"'--{word}'"):
            done = self.run_program(f"{arguments} --json", 2)
            self.assertEqual(done.stdout.encode("utf-8").count(b"\n"), 1)
            self.assert_refused(arguments)
