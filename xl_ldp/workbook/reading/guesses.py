"""The reader's findings, with a cell to confirm each guess."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from xl_ldp.estimation.inputs import as_switch
from xl_ldp.study.entries import Entry
from xl_ldp.study.preparing import by_portfolio
from xl_ldp.tables.findings import GIVEN_GUESS, GIVEN_WARNING, Finding, Kind, Level
from xl_ldp.tables.history import History
from xl_ldp.tables.plan.parsing import plan_from_toml
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.workbook.blocks import Row
from xl_ldp.workbook.names import Named
from xl_ldp.workbook.reading.texts import quoted, unquoted
from xl_ldp.workbook.sheets.inputs.fields import Field
from xl_ldp.workbook.sheets.inputs.lists import PORTFOLIO, Line, ListSheet

QUESTION, ANSWER, GUESS, NOTE = "question", "answer", "guess", "note"
# Format 2 had sparse snapshots as a guess, though no plan can settle them.
_ONCE_A_GUESS = "There is no snapshot in "
_ONCE_CONFIRMED = "Confirmed on the sheet Reading, where a workbook of format 2 had it as a guess."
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
        "text": _without_lines(finding).text,
        "code": finding.code,
        "subject": None if finding.subject is None else quoted(finding.subject),
        "lines": finding.confirmed_by or None,
    }


def _worded(finding: Finding) -> Finding:
    """With the sentence that names the lines that confirm it."""
    kind = Kind(finding.code, finding.level, "", "{text}")
    return kind(finding.subject, confirmed_by=finding.confirmed_by, text=finding.text)


def _without_lines(finding: Finding) -> Finding:
    advice = _worded(replace(finding, text="")).text
    return replace(finding, text=finding.text.removesuffix(advice), confirmed_by="")


def unlisted_rows(histories: Sequence[History], named: Named) -> Iterator[Row]:
    """For the guesses that only counts typed into the sheet Inputs have raised."""
    there = {entry.finding.text for entry in guesses(named)}
    fresh = {h.name: [f for f in h.findings if f.is_guess] for h in histories}
    return (row(guess, name) for name, guess in with_owners(fresh) if guess.text not in there)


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
    if text.startswith(_ONCE_A_GUESS) and not line.text("code"):
        reason = _ONCE_CONFIRMED if is_confirmed(line) else None
        return Finding("sparse_snapshots", "review", text, accepted=reason)
    finding = Finding(
        line.text("code") or GIVEN_GUESS.code,
        _LEVELS.get(kind_of(line), "review"),
        text,
        unquoted(subject) if subject else None,
        confirmed_by=line.text("lines"),
    )
    return _worded(finding)


def with_findings(histories: Sequence[History], named: Named) -> Iterator[History]:
    """A confirmed guess becomes a remark, even if reading the sheet Inputs raised it again.

    The user may have pasted it from the Summary, with more words around it.
    """
    entries = listed(named)
    position = {id(entry): index for index, entry in enumerate(entries)}
    own = by_portfolio([entry for entry in entries if entry.portfolio], histories)
    shared = [entry for entry in entries if not entry.portfolio]
    for history in histories:
        mine = sorted([*shared, *own[history.name]], key=lambda entry: position[id(entry)])
        settled = {entry.finding.text for entry in mine if entry.confirmed}
        kept = [entry.finding for entry in mine]
        typed = map(_without_lines, history.findings)  # no plan applies to the sheet Inputs
        fresh = [f for f in typed if not any(f.text in k.text for k in kept)]
        yield history.with_findings(
            _as_remark(finding) if finding.is_guess and finding.text in settled else finding
            for finding in (*kept, *fresh)
        )


def _as_remark(guess: Finding) -> Finding:
    text = f"Confirmed by the user: {_without_lines(guess).text}"
    return Finding(guess.code, "remark", text, guess.subject)


def assumed(histories: Sequence[History]) -> Plan:
    """All that the open guesses take for granted."""
    plan = Plan()
    for lines in dict.fromkeys(f.confirmed_by for h in histories for f in h.findings if f.is_guess):
        plan = plan.extended_by(plan_from_toml(lines))
    return plan


def confirmed(named: Named) -> Plan:
    """What the confirmed guesses set. A plan is for all portfolios, so each must have agreed."""
    each = guesses(named)
    settled = {(entry.portfolio, entry.finding.text) for entry in each if entry.confirmed}
    doubted = {
        entry.finding.confirmed_by
        for entry in each
        if not {(entry.portfolio, entry.finding.text), ("", entry.finding.text)} & settled
    }
    plan = Plan()
    for entry in each:
        if entry.finding.confirmed_by not in doubted:
            lines = plan_in(entry.finding.confirmed_by, entry.cells["lines"])
            plan = plan.extended_by(lines)
    return plan


def confirmed_again(old: Named, fresh: Named) -> Iterator[Row]:
    """The fresh guesses that were confirmed before, as one is that no line of a plan settles."""
    settled = {(entry.portfolio, entry.finding.text) for entry in guesses(old) if entry.confirmed}
    for entry in guesses(fresh):
        if (entry.portfolio, entry.finding.text) in settled:
            yield {**row(entry.finding, entry.portfolio or None), "confirmed": "yes"}


def plan_in(lines: str, cell: str) -> Plan:
    plan = plan_from_toml(lines, cell)
    return replace(plan, places={key: f"{cell} ({key})" for key in plan.entries()})
