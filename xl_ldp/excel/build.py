"""Builds xl-ldp.xlam from its text sources, the same bytes every time.

Usage: python -m xl_ldp.excel.build OUT.xlam
"""

import io
import re
import sys
import tempfile
import zipfile
from pathlib import Path

from pyopenvba.cfb import CFB
from pyopenvba.excel import ExcelFile

from xl_ldp.excel import wrappers
from xl_ldp.excel.folders import ADDIN_NAME

_HERE = Path(__file__).parent
RIBBON_PART, VBA_PART = "customUI/customUI14.xml", "xl/vbaProject.bin"
# MS-OVBA 2.3.4.1. With its own version here, Excel would trust the cache and not the source.
_NOT_COMPILED = bytes.fromhex("CC61 FFFF 00 0000")
_RIBBON_LINK = (
    '<Relationship Id="ribbon" Type="http://schemas.microsoft.com/office/2007/relationships/'
    f'ui/extensibility" Target="{RIBBON_PART}"/></Relationships>'
)


def modules() -> dict[str, str]:
    written = {path.stem: path.read_text("ascii") for path in sorted((_HERE / "vba").iterdir())}
    return written | {"Wrappers": wrappers.wrappers(), "Descriptions": wrappers.descriptions()}


def addin_bytes() -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, ADDIN_NAME)
        with ExcelFile.create_new(path) as file:
            project = file.vba_project()
            project.delete_module("Module1")
            for name, text in modules().items():
                source = text.replace("\n", "\r\n")
                if name == "ThisWorkbook":
                    file.set_module(name, file.get_module(name) + source)
                else:
                    project.add_module(name, source)
            for module in project.modules:
                module.dirty = True  # which drops the compiled code that it came with
            file.save()
        with zipfile.ZipFile(path) as package:
            parts = {name: package.read(name) for name in package.namelist()}
    storage = CFB.from_bytes(parts[VBA_PART])
    storage.write_stream_in_storage("VBA", "_VBA_PROJECT", _NOT_COMPILED)
    parts[VBA_PART] = storage.to_bytes()
    parts[RIBBON_PART] = (_HERE / "ribbon" / "ribbon.xml").read_text("utf-8").encode()
    parts["_rels/.rels"] = parts["_rels/.rels"].replace(b"</Relationships>", _RIBBON_LINK.encode())
    authors = rb"(<dc:creator>|<cp:lastModifiedBy>)[^<]*"
    parts["docProps/core.xml"] = re.sub(authors, rb"\1xl-ldp", parts["docProps/core.xml"])
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as package:
        for name, data in parts.items():
            entry = zipfile.ZipInfo(name)  # with a fixed date
            entry.create_system = 0
            package.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return content.getvalue()


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    Path(sys.argv[1]).parent.mkdir(parents=True, exist_ok=True)
    Path(sys.argv[1]).write_bytes(addin_bytes())
