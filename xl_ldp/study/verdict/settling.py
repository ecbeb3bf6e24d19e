"""The last step of a batch: findings that need several portfolios, and then the acceptances."""

from collections.abc import Sequence
from dataclasses import replace

from xl_ldp.study import findings as kinds
from xl_ldp.study.entries import Portfolio
from xl_ldp.study.results import PortfolioResult
from xl_ldp.study.verdict.acceptances import Scope, scopes_of
from xl_ldp.study.verdict.rules import with_inversions
from xl_ldp.tables.findings import Finding


def settled(
    portfolios: Sequence[Portfolio], results: Sequence[PortfolioResult]
) -> list[PortfolioResult]:
    return with_acceptances(portfolios, with_inversions(portfolios, results))


def with_acceptances(
    portfolios: Sequence[Portfolio], results: Sequence[PortfolioResult]
) -> list[PortfolioResult]:
    """The narrowest acceptance gives the reason. One that matches nothing becomes a remark."""
    matched: set[Scope] = set()

    def accepted(finding: Finding, portfolio: Portfolio) -> Finding:
        if finding.level != "review" or finding.is_guess:
            return finding
        reasons = {acceptance.scope: acceptance.reason for acceptance in portfolio.acceptances}
        scopes = [scope for scope in scopes_of(finding, portfolio.names) if scope in reasons]
        matched.update(scopes)
        return replace(finding, accepted=reasons[scopes[0]]) if scopes else finding

    pairs = list(zip(portfolios, results, strict=True))
    judged = [[accepted(f, portfolio) for f in result.findings] for portfolio, result in pairs]
    for portfolio, findings in zip(portfolios, judged, strict=True):
        findings += [
            kinds.ACCEPTANCE_UNUSED(what=acceptance.describe())
            for acceptance in portfolio.acceptances
            if acceptance.scope not in matched
        ]
    return [
        replace(result, findings=()).with_findings(*findings)
        for result, findings in zip(results, judged, strict=True)
    ]
