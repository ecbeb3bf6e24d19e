"""Doubts that come from words: the headings that were used, the titles and the notes."""

import re

from xl_ldp.tables.account import listed
from xl_ldp.tables.detect.counts.findings import TITLE
from xl_ldp.tables.detect.counts.sketch import Head, Sketch
from xl_ldp.tables.kinds import FACILITIES
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.words.headings import MISFITS, heading, names_a_unit, plain
from xl_ldp.tables.words.ratings import is_grade

_COUNTS = ("obligors", "survivors", "defaults", "count")
# Meanings that a heading may have besides its own without changing what its column holds.
_HARMLESS = {"filler", "year", "grade", "portfolio", "number", "n", "k", "total", "pivot", "sector"}
_HARMLESS |= {"obligors", "obligor", "facilities", "horizon", "good", "labels", "scope", "end", ""}
_OF_POOLS = _HARMLESS | {"start", "performing", "survivors", "identifier", "counter"}
_OF_DEFAULTS = _HARMLESS | {"defaults", "new", "next", "part", "flag", "rate", "percent", "bps"}
_FOOTNOTE = re.compile(r"[*\u2020\xb9\xb2\xb3]|[(\[]?\w[)\]]")


def doubt_headings(sketch: Sketch) -> None:
    heads = {head.column: head for head in sketch.heads}
    for n, k in ((heads[x.n], heads[x.k]) for x in sketch.layout.pairs if x.n is not x.k):
        whose = n.heading.qualifier
        is_name = whose == k.heading.qualifier and (len(sketch.layout.pairs) > 1 or is_grade(whose))
        role = "survivors" if n in sketch.having("survivors") else "obligors"
        if role == "survivors" and _may_be_pool(n, k):
            sketch.doubt(role, n, "")
        elif doubt := _about(n, ("n", "count"), is_name, _about_obligors(n, k), _OF_POOLS):
            sketch.doubt(role, n, doubt)
        if doubt := _about(k, ("k", "rate"), is_name, _about_defaults(k, n, sketch), _OF_DEFAULTS):
            sketch.doubt("defaults", k, doubt)


def _may_be_pool(n: Head, k: Head) -> bool:
    """Regulations call the pool "non-defaulted obligors" too."""
    is_apart = k.says("new", "next") or not k.says("obligors")
    is_like = n.says("performing") or (n.says("survivors") and n.says("obligors") and is_apart)
    return is_like and not n.named


def _about(head: Head, roles: tuple[str, ...], is_name: bool, own: str, usual: set[str]) -> str:
    if head.named:
        return ""
    if head.role not in roles:
        return ", by its numbers alone"
    if head.heading.unknown and not (is_name or (head.role == "count" and head.says("pivot"))):
        return f", without understanding {head.heading.unknown!r}"
    return own or (", whatever else it says" if head.heading.meanings - usual else "")


def _about_obligors(n: Head, k: Head) -> str:
    if n.says("end") and not k.says("next"):
        return ", although it counts them at the year end"
    is_bare = n.heading.meanings <= {"performing", "year"} and not k.says("new", "next")
    return ", with those who then defaulted" if is_bare else ""


def _about_defaults(k: Head, n: Head, sketch: Sketch) -> str:
    def sectors(head: Head) -> set[str]:
        """By their stems, so that "banks" are "bank"."""
        return {word[:3] for word in plain(head.name).split() if heading(word).says("sector")}

    if k.heading.meanings == {"flag"}:
        is_said = any(heading(text).says("defaults") for text in (*sketch.table.titles, k.name))
        return "" if is_said else ", as the rows where a default flag is set"
    if k.says("pivot") and re.match(r"(?i)count|anzahl", k.name):
        return ", although a pivot table's count takes in every row"
    other_sector = sectors(k) - sectors(n) or (sectors(n) and k.says("total") != n.says("total"))
    other_unit = k.says("facilities", "obligors") and k.says("facilities") != n.says("facilities")
    return f", although {n.name!r} may count others" if other_sector or other_unit else ""


def doubt_titles(sketch: Sketch) -> None:
    """A title or note may say what the headings leave out."""
    table, counted = sketch.table, sketch.having(*_COUNTS)
    for head in [h for h in counted if h.says("facilities") and h.role != "k"][:1]:
        sketch.findings.append(FACILITIES(head.name))
    numbered = any(head.says("number") for head in counted)
    entries = Plan(columns={role: () for role in _COUNTS if role in sketch.roles})  # named later
    for text in () if all(head.named for head in counted) else (*table.titles, *table.notes):
        if _tells_against(text, numbered):
            sketch.guess(TITLE, None, entries, text=text)
    if titles := [text for text in table.titles[::-1] if text not in table.headings]:
        sketch.notes.append(f"Passed over the titles {listed(titles, 4)}.")


def _tells_against(text: str, numbered: bool) -> bool:
    found = heading(text[:200])
    of_counts = found.says("defaults", "obligors", "facilities") and not found.says("rate", "pd")
    doubts = {
        "amount": not numbered and names_a_unit(text),
        "years": of_counts and not re.search(r"(?i)histor|data|last|past", text),
        "months": of_counts,
        "cumulative": of_counts or not found.says("rate"),
    }
    is_a_footnote = _FOOTNOTE.match(text) and found.says(*MISFITS - {"amount"})
    return bool(is_a_footnote) or any(doubts[meaning] for meaning in found.meanings & MISFITS)
