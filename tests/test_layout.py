"""The shape of the code: which way imports point, and what formulas load."""

import ast
import importlib

import pytest

from tests.support.tools import ROOT

SOURCES = sorted((ROOT / "xl_ldp").rglob("*.py"))
LAYERS = [  # each may import itself and those before it
    {"version"},
    {"estimation"},
    {"tables"},
    {"study"},
    {"workbook", "report"},
    {"documents"},
    {"api"},
    {"excel"},
    {"cli"},
    {"__init__", "__main__"},
]
RANKS = {part: rank for rank, layer in enumerate(LAYERS) for part in layer}


def imported_parts(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), "imports are absolute"
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                package, part, *_ = f"{prefix}{alias.name}.__init__".split(".")
                if package == "xl_ldp":
                    yield part if part in RANKS else "__init__"


def test_imports_point_one_way():
    imports = {
        (path.relative_to(ROOT / "xl_ldp").parts[0].removesuffix(".py"), part, path.name)
        for path in SOURCES
        for part in imported_parts(path)
    }
    assert ("study", "estimation", "portfolio.py") in imports
    assert not [i for i in imports if i[0] != i[1] and RANKS[i[1]] >= RANKS[i[0]]]


@pytest.mark.parametrize("name", ["functions", "greeting", "server", "build"])
def test_the_paths_in_docs_registries_and_the_released_addin_stay(name):
    assert importlib.import_module(f"xl_ldp.excel.{name}")
