"""The function reference. Usage: python -m xl_ldp.excel.reference"""

import textwrap
from collections import Counter

from xl_ldp.excel import functions
from xl_ldp.excel.formulas.arguments import Parameter

_SHARED_BY = 5  # functions. The meaning of n differs too much among them to be shared.


def reference() -> str:
    """The generated part of docs/functions.md."""
    declared = functions.DECLARED.values()
    uses = Counter(_row(parameter) for function in declared for parameter in function.parameters)
    shared = [row for row in uses if uses[row] >= _SHARED_BY and not row.startswith("| `n`")]
    lines = ["Unless a function says otherwise, these arguments mean:", "", *_table(shared)]
    for function in declared:
        own = [row for row in map(_row, function.parameters) if row not in shared]
        lines += [f"### `{function.usage}`", "", textwrap.fill(function.help, 100), ""]
        lines += _table(own)
    return "\n".join(lines)


def _row(parameter: Parameter) -> str:
    return f"| `{parameter.name}` | {parameter.help} |"


def _table(rows: list[str]) -> list[str]:
    return ["| argument | meaning |", "|---|---|", *rows, ""] if rows else []


if __name__ == "__main__":
    print(reference(), end="")
