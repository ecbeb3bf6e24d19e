"""Names in any script."""

import ctypes.util
import itertools
import unicodedata

import pytest

from tests.support import printed
from tests.support.command import xl_ldp
from tests.support.studies import history, study
from tests.support.tools import require
from xl_ldp.documents.pdf import direction, fonts, lettering
from xl_ldp.documents.pdf.lettering import CELL, wrapped
from xl_ldp.documents.writing import write_pdf

BANK, ISRAEL = "בנק", "ישראל"
UNASSIGNED = "\U000e0fff"  # Unicode gives it no meaning, so no font is taken for it


def reported(folder, name):
    study(history([90] * 2, [0, 1], name), workbook=folder / "report.xlsx")
    return folder / "report.xlsx"


def test_the_shipped_font_has_latin_greek_and_cyrillic():
    letters = "ÀßĄłőřșğİạữ€" + "ΆΩάςϋ" + "ЁЂЄЇЯщґҚӘ"
    assert all(fonts.has(fonts.shipped(bold), c) for bold in (False, True) for c in letters)


def test_other_scripts_come_from_the_systems_fonts(tmp_path):
    require("fc-list")  # Debian's package of it brings DejaVu Sans, which has Armenian
    written = write_pdf(reported(tmp_path, "Բանկեր 1"))
    assert written.warning == ""
    assert "Բանկեր 1 Estimated on" in printed.text(written.path)


def test_arabic_letters_are_joined():
    require("fc-list")
    word = "بنك"
    assert lettering.width(word, CELL) < 0.8 * sum(lettering.width(c, CELL) for c in word)


@pytest.mark.parametrize("line", ["محفظة {}", "{}", "Fund {} محفظة", "محفظة ({})"])
@pytest.mark.parametrize("number", ["٢٠٢٤", "۱۴۰۳", "١٫٥"])  # noqa: RUF001
def test_arabic_and_persian_numbers_run_from_left_to_right(line, number):
    require("fc-list")
    assert number in "".join(run.glyphs for run in lettering._runs(line.format(number), False))


def test_a_character_that_no_font_has_is_named_on_paper_and_in_the_terminal(tmp_path):
    done = xl_ldp("pdf", reported(tmp_path, f"A{UNASSIGNED}B"), cwd=tmp_path)
    warning = "No font on this computer could print U+E0FFF."
    assert done.returncode == 0 and warning in " ".join(done.stderr.split())
    first, *_, last = printed.pages(tmp_path / "report.pdf")
    assert "A[U+E0FFF]B" in first.replace(" ", "") and warning in last


def on_the_page(line):
    mirrored = str.maketrans("()[]", ")(][")
    pieces = direction.from_left_to_right(line)
    return "".join(text[::-1].translate(mirrored) if back else text for text, back in pieces)


def test_a_line_takes_the_direction_of_its_first_letter():
    assert on_the_page(f"{BANK} IFRS 9 {ISRAEL}") == f"{ISRAEL[::-1]} IFRS 9 {BANK[::-1]}"
    assert on_the_page(f"Grade {BANK} 12 is low.") == f"Grade 12 {BANK[::-1]} is low."


def test_a_wrapped_line_keeps_the_direction_of_its_paragraph():
    lines = wrapped(f"Portfolio {BANK} fails.", CELL, lettering.width(f"{BANK} fails. ", CELL))
    assert on_the_page(lines[1]).endswith(f"{BANK[::-1]} fails.")


def test_the_order_is_that_of_fribidi():
    library = ctypes.util.find_library("fribidi")
    if not library:
        pytest.skip("FriBiDi is not installed")
    fribidi, any_direction = ctypes.CDLL(library), 0x20
    words = BANK, f"{ISRAEL}.", "IFRS", "2024", "1.5%", "3-4", "-", "(AA)", f"({BANK})", "(12)"
    words += "بنك", "٢٠٢٤", "١٫٥٪", "۱۴-۰۳"  # noqa: RUF001
    for line in map(" ".join, itertools.product(words, repeat=3)):
        codes = ctypes.c_uint32 * (len(line) + 1)
        given, shown, base = codes(*map(ord, line)), codes(), ctypes.c_uint32(any_direction)
        fribidi.fribidi_log2vis(given, len(line), ctypes.byref(base), shown, None, None, None)
        unjoined = unicodedata.normalize("NFKC", "".join(map(chr, shown[: len(line)])))
        assert on_the_page(line) == unjoined, line
