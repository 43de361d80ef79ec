"""Reads the README and docs/. The program's path comes from the environment variable SPECVMM."""
import os
import pathlib
import re
import typing

ROOT = pathlib.Path(__file__).resolve().parents[2]
PROGRAM = pathlib.Path(os.environ.get("SPECVMM", ROOT / "build" / "specvmm")).absolute()
FENCE = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.DOTALL | re.MULTILINE)


class Command(typing.NamedTuple):
    line: str
    # What the page shows that it prints, if it does.
    output: list[str] | None


class Page:
    def __init__(self, path):
        text = path.read_text(encoding="utf-8")
        self.path = path
        self.name = str(path.relative_to(ROOT))
        self.blocks = FENCE.findall(text)
        self.prose = FENCE.sub("", text)

    def anchors(self):
        """As GitHub makes them from the headings."""
        headings = re.findall(r"^#+ (.*)", self.prose, re.MULTILINE)
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def commands(language, block):
    block = block.replace("\\\n", " ")
    if language == "sh":
        return [Command(line.strip(), None) for line in block.splitlines()]
    if language == "console":
        runs = (run.splitlines() for run in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:])
        return [Command(line, output) for line, *output in runs]
    return []


PAGES = [Page(path) for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]]
