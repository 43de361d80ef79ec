"""What the package's tests share."""
import os
import pathlib
import tempfile
import unittest
import warnings

import specvmm

ROOT = pathlib.Path(__file__).resolve().parents[2]
# u = x² + xy + 2y² solves this exactly, at any degree.
QUADRATIC = dict(equation="monge-ampere", f=7, g="x^2 + x*y + 2*y^2", bc_value=6)


class PackageTest(unittest.TestCase):
    """Runs in an empty folder, where a warning that is not expected is an error."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)
        warnings.simplefilter("error", specvmm.SolverWarning)
