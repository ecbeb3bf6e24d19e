"""The VBA that is generated from the functions' declarations: wrappers, and the wizard's help."""

from xl_ldp.excel import functions
from xl_ldp.excel.com_calls import CATEGORY
from xl_ldp.excel.formulas.declarations import Declaration
from xl_ldp.version import __version__

_NOTICE = "' Generated from the declarations in xl_ldp/excel/functions.py.\nOption Explicit\n"


def wrappers() -> str:
    return "\n".join([_NOTICE, *map(_wrapper, functions.DECLARED.values())])


def _wrapper(function: Declaration) -> str:
    parameters = ", ".join(
        f"{'Optional ' * p.optional}{p.name} As Variant" for p in function.parameters
    )
    given = ", ".join(f"Given({p.name})" for p in function.parameters)
    in_python = f'Answer("{function.name}", Array({given}))'
    answer = "Explanation(cell)" if function is functions.WHY else in_python
    return (
        f"Public Function {function.name}({parameters}) As Variant\n"
        f"    {function.name} = {answer}\n"
        "End Function\n"
    )


def descriptions() -> str:
    lines = [
        f"{_NOTICE}Option Private Module\n",
        f'Public Const ADDIN_VERSION As String = "{__version__}"\n',
        "Public Sub DescribeAll()",
    ]
    for function in functions.DECLARED.values():
        parts = [
            f'Macro:="\'" & ThisWorkbook.Name & "\'!{function.name}"',
            f"Description:={_literal(function.help)}",
            f"Category:={_literal(CATEGORY)}",
        ]
        if helps := [_literal(parameter.help) for parameter in function.parameters]:
            parts += [f"ArgumentDescriptions:=Array({helps[0]}", *helps[1:]]
            parts[-1] += ")"
        lines.append("    Application.MacroOptions " + ", _\n        ".join(parts))
    return "\n".join([*lines, "End Sub", ""])


def _literal(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
