"""The shape of the code: which way imports point, and what formulas load."""

import ast
import importlib
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter

import pytest

from tests.support.tools import ROOT

MODULES = {
    path.relative_to(ROOT).with_suffix("").parts: path for path in (ROOT / "xl_ldp").rglob("*.py")
}
ORDERS = {  # in each package, a part may import those before it
    "xl_ldp": "version estimation tables study report workbook documents api excel cli",
    "xl_ldp.tables": "words plan files shapes cohorts apply detect",
}


def imported(path):
    """Wherever the import stands, also in a function or for types alone."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), "imports are absolute"
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                name = tuple(f"{prefix}{alias.name}".split("."))
                meant = (name, (*name, "__init__"), name[:-1], (*name[:-1], "__init__"))
                yield from [module for module in meant if module in MODULES][:1]


def imports_by_package():
    """For each package, which of its folders and modules import which."""
    packages = defaultdict(lambda: defaultdict(set))
    for module, path in MODULES.items():
        for other in {*imported(path)} - {module}:
            depth = next(i for i, part in enumerate(module) if part != other[i])
            packages[".".join(module[:depth])][module[depth]].add(other[depth])
    return packages


IMPORTS = imports_by_package()


@pytest.mark.parametrize("package", sorted(IMPORTS))
def test_no_folders_or_modules_import_each_other(package):
    try:
        TopologicalSorter(IMPORTS[package]).prepare()
    except CycleError as circle:
        pytest.fail(" imports ".join(reversed(circle.args[1])))


@pytest.mark.parametrize("package", ORDERS)
def test_imports_follow_the_order_of_the_folders(package):
    order = ORDERS[package].split()
    assert {*order} <= {*IMPORTS[package]}.union(*IMPORTS[package].values())
    for rank, part in enumerate(order):
        assert not IMPORTS[package].get(part, set()) & {*order[rank:]}, part


def test_a_report_and_a_workbook_are_made_apart():
    assert "report" not in IMPORTS["xl_ldp"]["workbook"]


@pytest.mark.parametrize("name", ["functions", "greeting", "server", "build"])
def test_the_paths_in_docs_registries_and_the_released_addin_stay(name):
    assert importlib.import_module(f"xl_ldp.excel.{name}")
