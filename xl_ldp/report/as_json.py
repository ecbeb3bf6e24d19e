"""The results as JSON."""

import json
from dataclasses import asdict
from typing import Any

from xl_ldp.study.capital import Capital
from xl_ldp.study.results import PortfolioResult, Results
from xl_ldp.study.settings import PORTFOLIO_SETTINGS
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.history import History, Reading
from xl_ldp.tables.plan.plan import Plan

JSON_FORMAT = 1
_BENCHMARK = (
    *("name", "pd", "cycle", "expected_defaults", "ratio", "relative_error", "p_value"),
    "final_pd_without",
)


def to_json(results: Results, plan: Plan | None = None) -> str:
    settings = results.settings.values()
    document = {
        "format": JSON_FORMAT,
        "settings": settings,
        "defaults_used": [name for name in settings if name not in results.settings.chosen],
        "portfolios": [_portfolio(result) for result in results.portfolios],
        "total": _capital(results.total),
        "outside_total": results.outside_total,
        "plan": plan and plan.to_mapping(),
    }
    return json.dumps(document, indent=2, allow_nan=False)


def reading_to_json(reading: Reading) -> str:
    portfolios = [
        {
            **_counts(history),
            "grades": [asdict(grade) for grade in history.grades],
            "book": history.book and asdict(history.book),
            "error": history.error and str(history.error),
            "findings": [finding_as_json(finding) for finding in history.findings],
        }
        for history in reading.histories
    ]
    plan = reading.survey.plan.to_mapping()
    return json.dumps({"format": JSON_FORMAT, "portfolios": portfolios, "plan": plan}, indent=2)


def _counts(history: History) -> dict[str, Any]:
    return {key: getattr(history, key) for key in ("name", "years", "pool_sizes", "defaults")}


def _portfolio(result: PortfolioResult) -> dict[str, Any]:
    capital = result.review.capital if result.review else None
    return {
        **_counts(result.history),
        "warnings": result.warnings,
        "error": result.error,
        "headline": result.headline and asdict(result.headline),
        "estimates": [asdict(estimate) for estimate in result.estimates],
        "evidence": result.evidence and asdict(result.evidence),
        "grades": [asdict(grade) for grade in result.grades],
        "grade_order": result.grade_order or None,
        "benchmark": result.benchmark
        and {key: getattr(result.benchmark, key) for key in _BENCHMARK},
        "grade_reference": result.grade_reference,
        "accuracy_ratio": result.accuracy_ratio,
        "book": _capital(result.book),
        "verdict": result.verdict,
        "reasons": result.reasons,
        "settings": {name: getattr(result.settings, name) for name in PORTFOLIO_SETTINGS},
        "calibration": result.calibration and asdict(result.calibration),
        "comparisons": result.comparisons and asdict(result.comparisons),
        "backtests": [asdict(test) for test in result.backtests],
        "findings": [finding_as_json(finding) for finding in result.findings],
        "change": result.change and asdict(result.change),
        "capital_change": capital._asdict() if capital else None,
    }


def _capital(capital: Capital | None) -> dict[str, Any] | None:
    keys = "rwa_assigned", "rwa_best_estimate", "rwa_final"
    return asdict(capital) | {key: getattr(capital, key) for key in keys} if capital else None


def finding_as_json(finding: Finding) -> dict[str, str | None]:
    return {key: getattr(finding, key) for key in ("code", "level", "subject", "text", "accepted")}
