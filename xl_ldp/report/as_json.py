"""The results as JSON."""

import json
from dataclasses import asdict
from typing import Any

from xl_ldp.study.capital import Capital
from xl_ldp.study.results import PortfolioResult, Results
from xl_ldp.study.settings import PORTFOLIO_SETTINGS
from xl_ldp.tables.history import Reading
from xl_ldp.tables.plan.plan import Plan

JSON_FORMAT = 1
_COUNTS = "name", "years", "pool_sizes", "defaults"
_FINDING = "code", "level", "subject", "text", "accepted"
_RWA = "rwa_assigned", "rwa_best_estimate", "rwa_final"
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
    return json.dumps(document, indent=2, allow_nan=False, default=asdict)


def reading_to_json(reading: Reading) -> str:
    portfolios = [
        {
            **_picked(history, *_COUNTS, "grades", "book"),
            "error": history.error and str(history.error),
            "findings": [_picked(finding, *_FINDING) for finding in history.findings],
        }
        for history in reading.histories
    ]
    plan = reading.survey.plan.to_mapping()
    document = {"format": JSON_FORMAT, "portfolios": portfolios, "plan": plan}
    return json.dumps(document, indent=2, default=asdict)


def _portfolio(result: PortfolioResult) -> dict[str, Any]:
    """The records among these values are written with all their fields."""
    capital = result.review.capital if result.review else None
    return {
        **_picked(result.history, *_COUNTS),
        **_picked(result, "warnings", "error", "headline", "estimates", "evidence", "grades"),
        "grade_order": result.grade_order or None,
        "benchmark": result.benchmark and _picked(result.benchmark, *_BENCHMARK),
        **_picked(result, "grade_reference", "accuracy_ratio"),
        "book": _capital(result.book),
        **_picked(result, "verdict", "reasons"),
        "settings": _picked(result.settings, *PORTFOLIO_SETTINGS),
        **_picked(result, "calibration", "comparisons", "backtests"),
        "findings": [_picked(finding, *_FINDING) for finding in result.findings],
        "change": result.change,
        "capital_change": capital._asdict() if capital else None,
    }


def _capital(capital: Capital | None) -> dict[str, Any] | None:
    return asdict(capital) | _picked(capital, *_RWA) if capital else None


def _picked(record: object, *keys: str) -> dict[str, Any]:
    return {key: getattr(record, key) for key in keys}
