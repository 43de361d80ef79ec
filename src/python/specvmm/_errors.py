"""The exceptions, and the program's messages in Python's spelling."""
import re

SPELLINGS = [
    (r" See specvmm --help\.", ""),
    (r"'specvmm (\w+) --case (.+?)'", r'specvmm.\1(case="\2")'),
    (r"'specvmm cases'", "specvmm.cases()"),
    (r"--(set|vary|data) (\w+)=(\w+)", r'\1={"\2": \3}'),
    (r"as in --(\w+) (\w+)", r'as in \1="\2"'),
    (r"(?<= )(--[\w-]+) ([A-Z]{4,}|\d)", r"\1=\2"),
]


class Error(Exception):
    """The base of this package's exceptions."""


class InvalidInput(Error, ValueError):
    """The problem, a setting or a point cannot be used as given.

    `option` is the keyword or the parameter at fault, or empty if no single one is.
    """

    def __init__(self, message: str, option: str = "") -> None:
        super().__init__(message)
        self.option = option


class FileError(Error, OSError):
    """A file could not be written."""


class NoSolution(Error):
    """A result was asked for a solution that it does not have. The message gives the cause."""


class SolverWarning(UserWarning):
    """One of a result's `warnings`, or the reason why it is not converged."""


def keyword(option: str) -> str:
    return option.replace("-", "_")


def respell(message: str) -> str:
    """Has keywords in place of the command line's options."""
    # Later lines quote a formula.
    text, newline, rest = message.partition("\n")
    for pattern, replacement in SPELLINGS:
        text = re.sub(pattern, replacement, text)
    text = re.sub(r"(?:^|(?<=[ (]))--([A-Za-z][a-z-]*)", lambda match: keyword(match[1]), text)
    return text + newline + rest


def raise_from_core(kind: str, message: bytes, option: bytes) -> None:
    text = respell(message.decode(errors="replace"))
    if kind == "InvalidInput":
        raise InvalidInput(text, keyword(option.decode(errors="replace").split(" ")[-1]))
    raise FileError(text) if kind == "FileError" else Error(text)
