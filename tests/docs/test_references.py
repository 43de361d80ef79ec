"""What the manual points to exists: files, headings, options and messages."""
import functools
import re
import subprocess
import unittest

from manual import PAGES, PROGRAM, ROOT, Page, commands

OPTION = re.compile(r"(?<![\w-])--[A-Za-z][\w-]*")


@functools.cache
def help_of(*program):
    return subprocess.check_output([*program, "--help"], encoding="utf-8")


def command_names():
    return re.findall(r"^  ([a-z]+) ", help_of(PROGRAM).split("Examples:")[0], re.MULTILINE)


def options_of(*program):
    return set(re.findall(r"^  (?:-\w, )?(--[\w-]+)", help_of(*program), re.MULTILINE))


def links(page):
    prose = re.sub(r"`[^`]*`", "", page.prose)
    found = re.findall(r"\]\(([^)]+)\)", prose) + re.findall(r'src="([^"]+)"', prose)
    return [link for link in found if "://" not in link]


class References(unittest.TestCase):
    def test_links_and_anchors_resolve(self):
        for page in PAGES:
            for link in links(page):
                with self.subTest(page.name, link=link):
                    name, _, anchor = link.partition("#")
                    target = (page.path.parent / name).resolve() if name else page.path
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, Page(target).anchors())

    def test_the_readme_lists_every_page(self):
        readme, *others = PAGES
        self.assertEqual({page.name for page in others} - set(links(readme)), set())

    def test_commands_take_the_options_shown(self):
        """Also those that are not run, and those inside sentences."""
        for page in PAGES:
            lines = [command.line for block in page.blocks for command in commands(*block)]
            for line in lines + re.findall(r"`([^`]+)`", page.prose):
                call = re.search(r"(?:^|[ /])(?:specvmm|tools/run) +([a-z]*)(.*)", line.partition(" #")[0])
                if call and OPTION.search(call[2]):
                    with self.subTest(page.name, command=line):
                        known = options_of(PROGRAM, call[1] or "solve")
                        self.assertEqual(set(OPTION.findall(call[2])) - known, set())

    def test_options_in_sentences_exist(self):
        known = set(OPTION.findall(help_of(f"{PROGRAM}-plot")))
        known = known.union(*(options_of(PROGRAM, name) for name in command_names()))
        for page in PAGES:
            with self.subTest(page.name):
                spans = [span for span in re.findall(r"`([^`]+)`", page.prose) if span.startswith("--")]
                # `--name` stands for any option.
                self.assertEqual(set(OPTION.findall(" ".join(spans))) - known - {"--name"}, set())

    def test_troubleshooting_quotes_real_messages(self):
        files = [*(ROOT / "src").rglob("*.cpp"), ROOT / "src/python/specvmm-plot"]
        source = re.sub(r'"\s+"', "", "".join(path.read_text(encoding="utf-8") for path in files))
        cells = re.findall(r"^\| (`.*?) \|", Page(ROOT / "docs/troubleshooting.md").prose, re.MULTILINE)
        self.assertGreater(len(cells), 20)
        for message in re.findall(r"`([^`]+)`", " ".join(cells)):
            pattern = r"\{[^}]*\}".join(map(re.escape, message.split("…")))
            self.assertTrue(re.search(pattern, source), message)
