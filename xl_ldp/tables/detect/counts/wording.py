"""Doubts that come from words: the headings that were used, the titles and the notes."""

import re

from xl_ldp.tables import kinds
from xl_ldp.tables.account import listed
from xl_ldp.tables.apply.counts.layout import Layout
from xl_ldp.tables.detect.counts.findings import TITLE
from xl_ldp.tables.detect.counts.heads import Head
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.words.headings import MISFITS, heading, names_a_unit, plain
from xl_ldp.tables.words.ratings import is_grade

COUNT_ROLES = ("obligors", "survivors", "defaults", "count")

_TAKEN_FOR = {
    "obligors": "the obligors at the start of each year",
    "survivors": "those who did not default, and added the defaults",
    "defaults": "the new defaults of each year",
    "count": "the counts of a frequency table",
    "outcome": "the outcomes of a frequency table",
}
# Meanings that a heading may have besides its own without changing what its column holds.
_HARMLESS = {"filler", "year", "grade", "portfolio", "number", "n", "k", "total", "pivot", "sector"}
_HARMLESS |= {"obligors", "obligor", "facilities", "horizon", "good", "labels", "scope", "end", ""}
_OF_POOLS = _HARMLESS | {"start", "performing", "survivors", "identifier", "counter"}
_OF_DEFAULTS = _HARMLESS | {"defaults", "new", "next", "part", "flag", "rate", "percent", "bps"}
_FOOTNOTE = re.compile(r"[*\u2020\xb9\xb2\xb3]|[(\[]?\w[)\]]")


def taken(layout: Layout, role: str, head: Head, doubt: str = "") -> None:
    """States that giving the column its role was a guess."""
    what, entries = _TAKEN_FOR.get(role, f"the {role}s"), Plan.of(columns={role: head.name})
    layout.account.findings.append(
        kinds.COLUMN_TAKEN(head.name, plan=entries, role=what, doubt=doubt)
    )


def doubt_headings(layout: Layout, role: str, n: Head, k: Head, several: bool) -> None:
    whose = n.heading.qualifier
    is_a_name = whose == k.heading.qualifier and (several or is_grade(whose))
    # Regulations call the pool "non-defaulted obligors" too.
    is_apart = k.says("new", "next") or not k.says("obligors")
    may_be_pool = n.says("performing") or (n.says("survivors") and n.says("obligors") and is_apart)
    if role == "survivors" and may_be_pool and not n.named:
        taken(layout, role, n)
    elif doubt := _about(n, ("n", "count"), is_a_name, _about_obligors(n, k), _OF_POOLS):
        taken(layout, role, n, doubt)
    if doubt := _about(k, ("k", "rate"), is_a_name, _about_defaults(k, n, layout), _OF_DEFAULTS):
        taken(layout, "defaults", k, doubt)


def _about(head: Head, roles: tuple[str, ...], is_a_name: bool, own: str, usual: set[str]) -> str:
    if head.named:
        return ""
    if head.role not in roles:
        return ", by its numbers alone"
    if head.heading.unknown and not (is_a_name or (head.role == "count" and head.says("pivot"))):
        return f", without understanding {head.heading.unknown!r}"
    return own or (", whatever else it says" if head.heading.meanings - usual else "")


def _about_obligors(n: Head, k: Head) -> str:
    if n.says("end") and not k.says("next"):
        return ", although it counts them at the year end"
    is_bare = n.heading.meanings <= {"performing", "year"} and not k.says("new", "next")
    return ", with those who then defaulted" if is_bare else ""


def _about_defaults(k: Head, n: Head, layout: Layout) -> str:
    def sectors(head: Head) -> set[str]:
        """By their stems, so that "banks" are "bank"."""
        return {word[:3] for word in plain(head.name).split() if heading(word).says("sector")}

    if k.heading.meanings == {"flag"}:
        is_said = any(heading(text).says("defaults") for text in (*layout.table.titles, k.name))
        return "" if is_said else ", as the rows where a default flag is set"
    if k.says("pivot") and re.match(r"(?i)count|anzahl", k.name):
        return ", although a pivot table's count takes in every row"
    other_sector = sectors(k) - sectors(n) or (sectors(n) and k.says("total") != n.says("total"))
    other_unit = k.says("facilities", "obligors") and k.says("facilities") != n.says("facilities")
    return f", although {n.name!r} may count others" if other_sector or other_unit else ""


def doubt_titles(layout: Layout, heads: list[Head]) -> None:
    """A title or note may say what the headings leave out."""
    table, account = layout.table, layout.account
    counted = [head for head in heads if any(head.column in pair for pair in layout.pairs)]
    for head in [h for h in counted if h.says("facilities") and h.role != "k"][:1]:
        account.findings.append(kinds.FACILITIES(head.name))
    numbered = any(head.says("number") for head in counted)
    for text in () if all(head.named for head in counted) else (*table.titles, *table.notes):
        if _tells_against(text, numbered):
            roles = dict.fromkeys(sorted(layout.roles.keys() & COUNT_ROLES), "")
            account.findings.append(TITLE(plan=Plan.of(columns=roles), text=text))
    if titles := [text for text in table.titles[::-1] if text not in table.headings]:
        account.notes.append(f"Passed over the titles {listed(titles, 4)}.")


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
