"""The reader's findings, with a cell to confirm each guess."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import TypeVar

from xl_ldp.estimation.inputs import as_switch
from xl_ldp.study.entries import Entry
from xl_ldp.study.preparing import by_portfolio
from xl_ldp.tables.findings import GIVEN_GUESS, GIVEN_WARNING, Finding, Level
from xl_ldp.tables.history import History
from xl_ldp.tables.plan.parsing import plan_from_toml
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.workbook.blocks import Row
from xl_ldp.workbook.input_sheets.fields import Field
from xl_ldp.workbook.input_sheets.lists import PORTFOLIO, Line, ListSheet
from xl_ldp.workbook.names import Named
from xl_ldp.workbook.reading import uncoded
from xl_ldp.workbook.reading.texts import quoted, unquoted

QUESTION, ANSWER, GUESS, NOTE = "question", "answer", "guess", "note"
_LEVELS: dict[str, Level] = {"review": "review", "remark": "remark"}

FINDINGS = ListSheet(
    "ldp_reading_table",
    "Reading",
    "A guess makes the verdict review until you confirm it, or correct it below.",
    PORTFOLIO,
    Field("kind", "Kind"),
    Field("text", "What the reader did"),
    Field("confirmed", "Confirmed", limits=("yes", "no")),
    Field("code", "Code"),
    Field("subject", "Subject"),
    Field("lines", "What confirming it sets"),
)

Fact = TypeVar("Fact", bound=Hashable)


@dataclass(frozen=True)
class Listed(Entry):
    finding: Finding
    confirmed: bool


def with_owners(facts: Mapping[str, Sequence[Fact]]) -> Iterator[tuple[str | None, Fact]]:
    """Each portfolio's facts, with its name. One that all of them have comes once, with None."""
    owners: dict[Fact, dict[str, None]] = {}
    for name, own in facts.items():
        for fact in own:
            owners.setdefault(fact, {})[name] = None
    for fact, names in owners.items():
        if len(names) == len(facts):
            yield None, fact
        else:
            yield from ((name, fact) for name in names)


def rows(histories: Sequence[History]) -> Iterator[Row]:
    """The guesses come first. A warning without a code stands on the sheet Inputs instead."""
    coded = {h.name: [f for f in h.findings if f.code != GIVEN_WARNING.code] for h in histories}
    for name, finding in sorted(with_owners(coded), key=lambda pair: not pair[1].is_guess):
        yield row(finding, name)


def row(finding: Finding, portfolio: str | None) -> Row:
    return {
        "portfolio": portfolio,
        "kind": GUESS if finding.is_guess else finding.level,
        "text": finding.statement,
        "code": finding.code,
        "subject": None if finding.subject is None else quoted(finding.subject),
        "lines": "\n".join(finding.plan.lines()) or None,
    }


def unlisted_rows(histories: Sequence[History], named: Named) -> Iterator[Row]:
    """For the guesses that only counts typed into the sheet Inputs have raised."""
    there = {entry.finding for entry in guesses(named)}
    fresh = {h.name: [f for f in h.findings if f.is_guess] for h in histories}
    return (row(guess, name) for name, guess in with_owners(fresh) if guess not in there)


def kind_of(line: Line) -> str:
    return line.text("kind").lower()


def is_confirmed(line: Line) -> bool:
    return as_switch(line.values["confirmed"] or "no", f"Confirmed ({line.cells['confirmed']})")


def listed(named: Named) -> list[Listed]:
    return [
        Listed(line.text("portfolio"), line.cells, _finding(line), is_confirmed(line))
        for line in FINDINGS.lines(named)
        if line.text("text") and kind_of(line) not in (NOTE, QUESTION, ANSWER)
    ]


def guesses(named: Named) -> list[Listed]:
    return [entry for entry in listed(named) if entry.finding.is_guess]


def _finding(line: Line) -> Finding:
    """A row that the user has added, without a kind or a code, is a guess."""
    text, subject = line.text("text"), line.text("subject")
    level = _LEVELS.get(kind_of(line), "review")
    if level == "review" and not line.text("code"):
        return uncoded.finding(text, is_confirmed(line))
    return Finding(
        line.text("code") or GIVEN_GUESS.code,
        level,
        text,
        unquoted(subject) if subject else None,
        plan=plan_in(line.text("lines"), line.cells["lines"]),
    )


def _is_same(stored: Finding, other: Finding) -> bool:
    if uncoded.is_uncoded(stored):
        return uncoded.stands_for(stored, other)
    return (stored.code, stored.subject) == (other.code, other.subject)


def with_findings(histories: Sequence[History], named: Named) -> Iterator[History]:
    """A confirmed guess becomes a remark, even if reading the sheet Inputs raised it again."""
    entries = listed(named)
    position = {id(entry): index for index, entry in enumerate(entries)}
    own = by_portfolio([entry for entry in entries if entry.portfolio], histories)
    shared = [entry for entry in entries if not entry.portfolio]
    for history in histories:
        mine = sorted([*shared, *own[history.name]], key=lambda entry: position[id(entry)])
        settled = {entry.finding for entry in mine if entry.confirmed and entry.finding.is_guess}
        kept = [entry.finding for entry in mine]
        fresh = [
            replace(found, plan=Plan())  # no plan applies to the sheet Inputs
            for found in history.findings
            if not any(_is_listed_as(stored, found) for stored in kept)
        ]
        yield history.with_findings(_as_remark(f) if f in settled else f for f in (*kept, *fresh))


def _is_listed_as(stored: Finding, found: Finding) -> bool:
    """A remark on typed rows may have new figures, and is then said too."""
    return _is_same(stored, found) if found.is_guess else stored.statement == found.statement


def _as_remark(guess: Finding) -> Finding:
    return Finding(guess.code, "remark", f"Confirmed by the user: {guess.statement}", guess.subject)


def assumed(histories: Sequence[History]) -> Plan:
    """All that the open guesses take for granted."""
    found = dict.fromkeys(f for history in histories for f in history.findings if f.is_guess)
    return reduce(Plan.extended_by, (guess.plan for guess in found), Plan())


def confirmed(named: Named) -> Plan:
    """What the confirmed guesses set. A plan is for all portfolios, so each must have agreed."""
    each = guesses(named)
    settled = {(entry.portfolio, entry.finding) for entry in each if entry.confirmed}
    doubted = {
        str(entry.finding.plan)
        for entry in each
        if not {(entry.portfolio, entry.finding), ("", entry.finding)} & settled
    }
    agreed = (entry.finding.plan for entry in each if str(entry.finding.plan) not in doubted)
    return reduce(Plan.extended_by, agreed, Plan())


def confirmed_again(old: Named, fresh: Named) -> Iterator[Row]:
    """The fresh guesses that were confirmed before, and that still assume the same."""
    settled: dict[str, list[Finding]] = {}
    for entry in guesses(old):
        if entry.confirmed:
            settled.setdefault(entry.portfolio, []).append(entry.finding)
    for entry in guesses(fresh):
        guess, earlier = entry.finding, settled.get(entry.portfolio, ())
        if any(_is_same(then, guess) and then.plan == guess.plan for then in earlier):
            yield {**row(guess, entry.portfolio or None), "confirmed": "yes"}


def plan_in(lines: str, cell: str) -> Plan:
    plan = plan_from_toml(lines, cell)
    return replace(plan, places={key: f"{cell} ({key})" for key in plan.entries()})
