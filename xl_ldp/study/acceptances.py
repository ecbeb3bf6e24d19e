"""A user's written reasons for findings, with which these no longer hold up the verdict.

A reason is given for what a finding says. So at its first estimate, an acceptance is bound to the
findings that it matches and to the figures that they show, and covers no others.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from xl_ldp.tables.findings import Finding

DRIFT = 0.1  # how far a figure may move from the accepted one, as a share of that
# As a subject, it accepts the portfolio's own finding, and not its grades' of the same code.
WHOLE_PORTFOLIO = "(whole portfolio)"

Scope = tuple[str, str, str]  # code, portfolio and subject
Figures = tuple[str, ...]  # as a finding shows them
Bonds = Mapping[Scope, Sequence[Figures]]  # by the scope of each finding alone

_FIGURE = re.compile(r"\d+(?:,\d{3})*(?:\.\d+)?")
_YEAR = re.compile(r"\d{4}")  # any other number that large has a comma


@dataclass(frozen=True)
class Acceptance:
    code: str
    reason: str
    portfolio: str = ""  # blank for all
    subject: str = ""  # blank for all
    places: Mapping[str, str] = field(default_factory=dict, compare=False)  # for messages
    bonds: Bonds | None = field(default=None, compare=False)  # None before its first estimate

    @property
    def scope(self) -> Scope:
        return self.code, self.portfolio, self.subject

    def describe(self) -> str:
        about = ", ".join(filter(None, [self.portfolio, self.subject]))
        return f"{self.code} for {about}" if about else self.code

    def covers(self, finding: Finding, portfolio: str) -> bool:
        """For a finding within its scope."""
        if self.bonds is None:
            return True
        now = figures_in(finding.statement)
        return any(
            len(then) == len(now) and not any(map(_has_moved, then, now))
            for then in self.bonds.get(own_scope(finding, portfolio), ())
        )


def figures_in(text: str) -> Figures:
    """From the text, since that is what the user saw, and all that a saved report keeps."""
    return tuple(_FIGURE.findall(text))


def _has_moved(then: str, now: str) -> bool:
    if _YEAR.fullmatch(then):
        return then != now
    before, after = (float(figure.replace(",", "")) for figure in (then, now))
    return abs(after - before) > DRIFT * before * (1 + 1e-9)  # exactly 10% is not over it


def own_scope(finding: Finding, portfolio: str) -> Scope:
    return finding.code, portfolio, finding.subject or WHOLE_PORTFOLIO


def scopes_of(finding: Finding, portfolios: Iterable[str]) -> Iterator[Scope]:
    """Those that cover a finding of a portfolio with these names, the narrowest first."""
    for portfolio in (*portfolios, ""):
        for subject in (finding.subject or WHOLE_PORTFOLIO, ""):
            yield finding.code, portfolio, subject


def distinct(acceptances: Iterable[Acceptance]) -> tuple[Acceptance, ...]:
    """One for each scope, in a fixed order, so that the same reasons have the same digest.

    Different reasons for one scope are joined, so that none is lost.
    """
    by_scope: dict[Scope, Acceptance] = {}
    for acceptance in acceptances:
        first = by_scope.setdefault(acceptance.scope, acceptance)
        if not acceptance.reason:  # it stays, to be refused
            by_scope[acceptance.scope] = acceptance
        elif first.reason and f"\n{acceptance.reason}\n" not in f"\n{first.reason}\n":
            joined = f"{first.reason}\n{acceptance.reason}"
            by_scope[acceptance.scope] = replace(first, reason=joined)
    return tuple(by_scope[scope] for scope in sorted(by_scope))
