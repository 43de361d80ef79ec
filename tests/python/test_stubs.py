"""The stubs agree with the module. .ci/run has mypy check them, and typed_use.py against them."""
import ast
import inspect
import pathlib
import unittest

import specvmm
from specvmm import _core


def declared(name):
    tree = ast.parse(pathlib.Path(specvmm.__file__).with_name(name).read_text(encoding="utf-8"))
    return {node.target.id if isinstance(node, ast.AnnAssign) else node.name: node
            for node in tree.body if isinstance(node, (ast.FunctionDef, ast.ClassDef, ast.AnnAssign))}


def public(thing):
    return {name: value for name, value in vars(thing).items() if not name.startswith("_")}


class Stubs(unittest.TestCase):
    def test_core(self):
        stub = declared("_core.pyi")
        self.assertEqual(set(stub), set(public(_core)))
        methods = {node.name: node for node in stub["Field"].body}
        self.assertEqual(set(methods), set(public(_core.Field)))
        for name, node in (stub | methods).items():
            if isinstance(node, ast.FunctionDef):
                signature = getattr(_core.Field if name in methods else _core, name).__doc__
                self.assertEqual(len(node.args.posonlyargs + node.args.args),
                                 signature.count("arg") + signature.count("self:"), name)

    def test_commands(self):
        stub = declared("_commands.pyi")
        self.assertEqual(set(stub) | {"load"}, {name for name in specvmm.__all__ if name.islower()})
        for name, node in stub.items():
            self.assertEqual([argument.arg for argument in node.args.posonlyargs + node.args.kwonlyargs],
                             list(inspect.signature(getattr(specvmm, name)).parameters))
        self.assertLessEqual({"case", "K", "bc_value", "max_seconds", "until_steady"},
                             {argument.arg for argument in stub["evolve"].args.kwonlyargs})
