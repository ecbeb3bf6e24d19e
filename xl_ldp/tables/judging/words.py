"""Judges a table by its words: the headings that were used, its titles and its notes."""

import re

from xl_ldp.tables import count_findings as findings
from xl_ldp.tables.account import Misfit, listed
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.layouts.entries import TOTAL, YEARLY, Table, Use, is_listed
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.words import years
from xl_ldp.tables.words.headings import MISFITS, Heading, heading, is_total, names_a_unit, plain
from xl_ldp.tables.words.ratings import is_grade, reach

_CAUSES = {
    "amount": "holds amounts, not counts. Give the numbers of obligors and of defaults.",
    "years": "covers several years, and the model needs one. Give the defaults within one year "
    "of each cohort's start.",
    "cumulative": "is cumulative, and the model needs each year's own figure. Give the "
    "differences from year to year.",
    "months": f"covers months or quarters, and the model needs years. {YEARLY}",
}
_FOOTNOTE = re.compile(r"[*\u2020\xb9\xb2\xb3]|[(\[]?\w[)\]]")
_TAKEN_FOR = {
    "obligors": "obligors at the start of each year",
    "defaults": "new defaults of each year",
}
# Meanings that a heading may have besides its own without changing what its column holds.
_HARMLESS = {"filler", "year", "grade", "portfolio", "number", "n", "k", "total", "pivot", "sector"}
_HARMLESS |= {"obligors", "obligor", "facilities", "horizon", "good", "labels", "scope", ""}
_EXPECTED = {
    "obligors": _HARMLESS | {"start", "performing", "survivors", "identifier", "counter", "end"},
    "defaults": _HARMLESS
    | {"defaults", "new", "next", "end", "part", "flag", "rate", "percent", "bps"},
}


def judge_words(table: Table, plan: Plan, formula: bool) -> None:
    """Raises if the data do not fit, and states what is not sure."""
    account = table.account
    pairs = [*zip(table.uses_of("obligors"), table.uses_of("defaults"), strict=True)]
    for n, k in pairs:
        _refuse_misfits(n, k)
        account.findings += filter(None, (_doubt(n, k, table), _doubt(k, n, table)))
    _judge_unheaded_labels(table, [n.heading.qualifier for n, _ in pairs], plan, formula)
    pools = table.uses_of("obligors") or table.uses_of("count")
    if facilities := [use.text for use in pools if use.heading.says("facilities")]:
        account.findings.append(findings.FACILITIES(facilities[0]))
    if table.survivors:
        account.notes.append(f"Added the defaults to {pairs[0][0].text!r}, which leaves them out.")
    if not table.counts_are_named:
        doubtful = (text for text in table.titles + table.prose if _tells_against(table, text))
        account.findings += (findings.TITLE(text=text) for text in doubtful)
    if passed := [text for text in table.titles[::-1] + table.prose if text not in _texts(table)]:
        account.notes.append(f"Passed over the titles and notes {listed(passed, 4)}.")


def _texts(table: Table) -> set[str]:
    return {use.text for use in table.uses}


def _refuse_misfits(n: Use, k: Use) -> None:
    for use in (use for use in (k, n) if not use.named):
        for meaning, cause in _CAUSES.items():
            if use.heading.says(meaning) and not (use is n and meaning == "months"):
                raise Misfit(f"{use.text!r} {cause}")
    of_n, of_k = (reach(use.heading.qualifier) for use in (n, k))
    if of_n and of_k and of_n != of_k and of_n.scale == "agency" and not (n.named and k.named):
        raise Misfit(
            f"{n.text!r} and {k.text!r} are of different populations. Give the defaults among "
            "the same obligors."
        )


def _doubt(use: Use, partner: Use, table: Table) -> Finding | None:
    """The guess that taking this heading was, if it was one."""
    if use.named:
        return None
    if use.role == "obligors" and table.survivors and _may_be_pool(use.heading, partner.heading):
        return findings.SURVIVORS(use.text)
    own = _about_obligors if use.role == "obligors" else _about_defaults
    reason = _about_words(use, partner, len(table.uses_of(use.role)) > 1) or own(
        use, partner, table
    )
    if not reason and use.heading.meanings - _EXPECTED[use.role]:
        reason = "whatever else it says"
    how = f"for the {_TAKEN_FOR[use.role]}, {reason}"
    return findings.COLUMN[use.role](use.text, how=how) if reason else None


def _may_be_pool(n: Heading, k: Heading) -> bool:
    """Regulations call the pool "non-defaulted obligors" too."""
    apart = k.says("new", "next") or not k.says("obligors")
    return n.says("performing") or (n.says("survivors") and n.says("obligors") and apart)


def _about_words(use: Use, partner: Use, several_pairs: bool) -> str:
    found, whose = use.heading, use.heading.qualifier
    if found.role not in (("n", "count") if use.role == "obligors" else ("k", "rate")):
        return "by its numbers alone"
    names_pair = whose == partner.heading.qualifier and (several_pairs or is_grade(whose))
    counted_in_pivot = found.role == "count" and found.says("pivot")
    if found.unknown and not (names_pair or counted_in_pivot):
        return f"without understanding {found.unknown!r}"
    return ""


def _about_obligors(n: Use, k: Use, table: Table) -> str:
    if n.heading.says("end") and not k.heading.says("next"):
        return "although it counts them at the year end"
    bare = n.heading.meanings <= {"performing", "year"} and not k.heading.says("new", "next")
    return "with those who then defaulted" if bare else ""


def _about_defaults(k: Use, n: Use, table: Table) -> str:
    says, of_pool = k.heading.says, n.heading.says
    if k.heading.meanings == {"flag"}:
        named = any(heading(text).says("defaults") for text in (*table.titles, *_texts(table)))
        return "" if named else "as the rows where a default flag is set"
    if says("pivot") and re.match(r"(?i)count|anzahl", k.text):
        return "although a pivot table's count takes in every row"
    other_sector = _sectors(k) - _sectors(n) or (_sectors(n) and says("total") != of_pool("total"))
    other_unit = says("facilities", "obligors") and says("facilities") != of_pool("facilities")
    return f"although {n.text!r} may count others" if other_sector or other_unit else ""


def _sectors(use: Use) -> set[str]:
    """By their stems, so that "banks" are "bank"."""
    return {word[:3] for word in plain(use.text).split() if heading(word).says("sector")}


def _judge_unheaded_labels(table: Table, qualifiers: list[str], plan: Plan, formula: bool) -> None:
    """Labels over pairs of columns, or beside a matrix, have no heading to say what they are."""
    graded = bool(table.uses_of("grade"))
    given = qualifiers if graded else (entry.grade for entry in table.entries)
    labels = [x for x in dict.fromkeys(given) if x and not (is_total(x) or years.year_in(x))]
    if not graded and any(is_listed(label, plan) for label in labels):
        return
    if len(labels) > 1 and all(map(years.is_month_or_quarter, labels)):
        raise Misfit(f"The table of {listed(labels, 4)} {_CAUSES['months']}")
    if len(labels) < 2 or (not graded and 2 * sum(map(is_grade, labels)) >= len(labels)):
        return
    sectors = 2 * sum(heading(label).says("sector") for label in labels) > len(labels)
    ungraded = plan.columns.get("grade") == ()
    if not (graded or ungraded) and (formula or not sectors):  # a formula's range is one portfolio
        table.account.findings.append(findings.UNHEADED_GRADES(labels=listed(labels, 4)))
        return
    if "grade" not in plan.columns:
        table.account.findings.append(findings.SEPARATE_PORTFOLIOS(labels=listed(labels, 4)))
    for entries in () if graded else (table.entries, table.totals):
        for index, entry in enumerate(entries):
            name = TOTAL if entry.grade == TOTAL else f"{entry.portfolio} {entry.grade}".strip()
            entries[index] = entry._replace(portfolio=name, grade="")


def _tells_against(table: Table, text: str) -> bool:
    """A title or note may say what the headings leave out."""
    found = heading(text[:200])
    of_counts = found.says("defaults", "obligors", "facilities") and not found.says("rate", "pd")
    for meaning in sorted(found.meanings & MISFITS):
        numbered = any(use.heading.says("number") for use in table.uses)
        if meaning == "amount":
            doubtful = not numbered and names_a_unit(text)
        elif meaning == "years":
            doubtful = of_counts and not re.search(r"(?i)histor|data|last|past", text)
        else:
            doubtful = of_counts or (meaning == "cumulative" and not found.says("rate"))
        if doubtful or (meaning != "amount" and _FOOTNOTE.match(text)):
            return True
    return False
