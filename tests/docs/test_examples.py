"""Runs each page's examples in order, in an empty folder. docs/architecture.md says which are left out."""
import os
import pathlib
import re
import subprocess
import sys
import tempfile
import unittest

from manual import PAGES, PROGRAM, commands

NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e[-+]\d+)?")
PICTURE = re.compile(r"( --out \S+)\.(?:png|svg|pdf|gif)")


def wording(lines):
    return [NUMBER.sub("#", line) for line in lines]


class Examples(unittest.TestCase):
    def call(self, *arguments):
        environment = {**os.environ, "PATH": f"{PROGRAM.parent}{os.pathsep}{os.environ['PATH']}"}
        return subprocess.run(arguments, cwd=self.folder, env=environment, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, encoding="utf-8", timeout=300)

    def assert_prints(self, shown, printed):
        """The same words, and the same answers. Counts, times and estimates are short, and may vary."""
        printed = [line for line in printed.splitlines() if not re.match(r"\d+ s: ", line)]
        self.assertCountEqual(wording(shown), wording(printed))
        for line in shown:
            twin = printed[wording(printed).index(*wording([line]))]
            for expected, found in zip(NUMBER.findall(line), NUMBER.findall(twin)):
                if re.search(r"\.\d{4}", expected):
                    self.assertAlmostEqual(float(found) / float(expected), 1, delta=2e-5, msg=twin)

    def run_command(self, command, draws):
        line = command.line
        if not draws and line.startswith("specvmm "):
            line = PICTURE.sub(r"\1.npz" if " --times " in line else "", line)
        done = self.call("sh", "-c", line)
        if command.output is not None:
            self.assert_prints(command.output, done.stdout)
            return
        self.assertEqual(done.returncode, 0, done.stdout)
        self.assertNotIn("warning:", done.stdout)
        for name in re.findall(r" --(?:out|branch|history) (\S+)", line):
            self.assertGreater((self.folder / name).stat().st_size, 0)

    def run_page(self, page):
        """Returns how many examples ran. Python blocks in a row make one script."""
        count, script = 0, ""
        for index, (language, block) in enumerate(page.blocks):
            if language == "toml" and (name := re.match(r"# (\w+\.toml)\n", block)):
                (self.folder / name[1]).write_text(block, encoding="utf-8")
            for command in commands(language, block):
                if command.line.startswith("specvmm") and not re.search("#.*minute", command.line):
                    count += 1
                    with self.subTest(page.name, command=command.line):
                        self.run_command(command, draws=page.path.stem == "tutorial")
            if language == "python":
                count += 1
                script += block
            if script and [kind for kind, _ in page.blocks[index + 1:index + 2]] != ["python"]:
                with self.subTest(page.name, script=script):
                    done = self.call(sys.executable, "-B", "-W", "error::UserWarning", "-c", script)
                    self.assertEqual(done.returncode, 0, done.stdout)
                script = ""
        return count

    def test_examples(self):
        counts = {}
        for page in PAGES:
            with tempfile.TemporaryDirectory() as folder:
                self.folder = pathlib.Path(folder)
                counts[page.path.stem] = self.run_page(page)
        for name in ("README", "tutorial", "python", "transport"):
            self.assertGreater(counts[name], 3, name)
