"""The last step of a batch: findings that need several portfolios, and then the acceptances."""

from collections.abc import Sequence
from dataclasses import replace

from xl_ldp.study.acceptances import Acceptance, Figures, Scope, figures_in, own_scope, scopes_of
from xl_ldp.study.entries import Portfolio
from xl_ldp.study.findings import flag
from xl_ldp.study.results import PortfolioResult
from xl_ldp.study.verdict.grades import with_inversions
from xl_ldp.tables.findings import Finding


def settled(
    portfolios: Sequence[Portfolio], results: Sequence[PortfolioResult]
) -> list[PortfolioResult]:
    """The narrowest acceptance gives the reason. One that matches nothing becomes a remark."""
    matched: set[Scope] = set()

    def accepted(finding: Finding, portfolio: Portfolio) -> Finding:
        if finding.level != "review" or finding.is_guess:
            return finding
        given = {acceptance.scope: acceptance for acceptance in portfolio.acceptances}
        matching = [given[scope] for scope in scopes_of(finding, portfolio.names) if scope in given]
        matched.update(acceptance.scope for acceptance in matching)
        for acceptance in matching:
            if acceptance.covers(finding, portfolio.history.name):
                return replace(finding, accepted=acceptance.reason)
        return _reopened(finding, matching[0], portfolio.history.name) if matching else finding

    pairs = list(zip(portfolios, with_inversions(portfolios, results), strict=True))
    judged = [[accepted(f, portfolio) for f in result.findings] for portfolio, result in pairs]
    return [
        replace(result, findings=()).with_findings(
            *findings, *(_unused(a) for a in portfolio.acceptances if a.scope not in matched)
        )
        for (portfolio, result), findings in zip(pairs, judged, strict=True)
    ]


def _unused(acceptance: Acceptance) -> Finding:
    text = f"The acceptance of {acceptance.describe()} matches no finding that needs one."
    return flag("acceptance_unused", f"{text} Correct it, or delete it on the sheet Findings.")


def _reopened(finding: Finding, acceptance: Acceptance, portfolio: str) -> Finding:
    then = (acceptance.bonds or {}).get(own_scope(finding, portfolio))
    when = f"for other figures ({'; '.join(then[0])})" if then else "before this finding arose"
    note = (
        f'Your reason "{acceptance.reason}" was given {when}. If the finding may still stand, '
        "reword the reason or give a new one."
    )
    return replace(finding, statement=f"{finding.statement} {note}")


def bound(
    portfolios: Sequence[Portfolio], results: Sequence[PortfolioResult]
) -> tuple[Acceptance, ...]:
    """All acceptances, of which the new ones are now bound to what they have matched."""
    given = {each.scope: each for portfolio in portfolios for each in portfolio.acceptances}
    bonds: dict[Scope, dict[Scope, list[Figures]]] = {
        scope: {} for scope, each in given.items() if each.bonds is None
    }
    untried = set()
    for portfolio, result in zip(portfolios, results, strict=True):
        if result.error:
            untried |= {acceptance.scope for acceptance in portfolio.acceptances}
        for finding in result.accepted_findings:
            own, figures = own_scope(finding, result.history.name), figures_in(finding.statement)
            for scope in bonds.keys() & scopes_of(finding, portfolio.names):
                bonds[scope].setdefault(own, []).append(figures)
    for scope, found in bonds.items():
        if found or scope not in untried:
            given[scope] = replace(given[scope], bonds=found)
    return tuple(given[scope] for scope in sorted(given))
