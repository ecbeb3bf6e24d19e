"""The parts of which a terminal's output is made."""

import re
import shutil
import sys
from collections.abc import Iterator, Sequence

from rich.cells import cell_len
from rich.text import Text

_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_GAP = "   "
_WIDTH_OF_A_LOG = 200


def plain(text: str, style: str = "") -> Text:
    """Users' text stays text: it is not read as markup, and cannot steer the terminal."""
    return Text(_CONTROLS.sub(" ", text), style)


def table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> Iterator[Text]:
    """Its first column is for names, and the others for figures. Columns that do not fit on the
    line follow below, so that no figure is broken. rich's own tables take ten times as long."""
    room = shutil.get_terminal_size().columns if sys.stdout.isatty() else _WIDTH_OF_A_LOG
    columns = enumerate(zip(headings, *rows, strict=True))
    names, *others = (_padded(cells, to_the_left=index == 0) for index, cells in columns)
    parts = [names]
    for column in others:
        if cell_len(parts[-1][0] + _GAP + column[0]) > room and parts[-1] is not names:
            parts.append(names)
        parts[-1] = [line + _GAP + cell for line, cell in zip(parts[-1], column, strict=True)]
    for header, *lines in parts:
        rule = "-" * cell_len(header)
        yield Text.assemble("\n", (header, "bold"), "\n" + "\n".join([rule, *lines]))


def _padded(cells: Sequence[str], to_the_left: bool) -> list[str]:
    texts = [_CONTROLS.sub(" ", cell).replace("\n", " ") for cell in cells]
    widths = [*map(cell_len, texts)]
    spaces = [" " * (max(widths) - width) for width in widths]
    return [t + s if to_the_left else s + t for t, s in zip(texts, spaces, strict=True)]
