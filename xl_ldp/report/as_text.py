"""What `run` and `read` show in a terminal. PDs are in basis points."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from rich.console import Console
from rich.text import Text

from xl_ldp.report.terminal_text import plain, table
from xl_ldp.study import wording
from xl_ldp.study.results import PortfolioResult, Results
from xl_ldp.study.settings import PORTFOLIO_SETTINGS
from xl_ldp.study.units import BPS, in_bps, scale, unit
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.history import Grade, History, Reading

_COLOURS = {"pass": "green", "review": "yellow", "fail": "red"}


def show(parts: Iterable[Text]) -> None:
    console = Console()
    for part in parts:
        if console.is_terminal:
            console.print(part)
        else:  # the same text, and far quicker
            print(part.plain)


def to_text(results: Results) -> Iterator[Text]:
    """The answer comes last, where it stays in sight."""
    for result in results.portfolios:
        yield from _details(result, results.settings.monte_carlo)
    used = [_settings(result) for result in results.portfolios]
    all_alike = len(set(used)) == 1
    if all_alike:
        yield plain(used[0])
    for result, settings in zip(results.portfolios, used, strict=True):
        yield plain("")
        if not all_alike:
            yield plain(settings)
        yield from _answer(result)
    if len(results.portfolios) > 1 and results.total:
        yield plain(f"\n{wording.total(results)}")


def _details(result: PortfolioResult, monte_carlo: bool) -> Iterator[Text]:
    if not (headline := result.headline):
        return
    yield plain(result.history.describe(), "bold")
    yield plain(
        f"Headline PD {in_bps(headline.pd)}, with floor {in_bps(headline.floored_pd)}; naive rate "
        f"{in_bps(headline.naive)}"
    )
    yield from _estimates(result, shown=3 if monte_carlo else 1)
    yield from _grades(result)
    for test in (test for test in result.backtests if test.grade is None):
        yield plain(f"Assigned PD {_bps(test.assigned_pd)} bps: p-value {_share(test.p_value)}")
    if own := sorted(result.settings.own):
        values = ", ".join(f"{name} {getattr(result.settings, name)}" for name in own)
        yield plain(f"Its own settings, which no flag replaces: {values}")
    yield from (plain(f"Remark: {remark}") for remark in result.remarks)
    yield plain("")


def _answer(result: PortfolioResult) -> Iterator[Text]:
    chain, colour = result.calibration, _COLOURS[result.verdict]
    final = f"final PD {_bps(chain.final_pd)} bps" if chain else "no final PD"
    title = plain(f"{result.history.name}: {final}, verdict: ", "bold")
    yield title + plain(result.verdict_in_words, f"bold {colour}")
    if chain:
        step = f" + {result.correction_label.lower()} {_bps(chain.correction)}"
        yield plain(
            f"  Long-run average {_bps(chain.long_run_average)}{step if chain.correction else ''}"
            f" + adjustments {_bps(chain.adjustment)} = best estimate {_bps(chain.best_estimate)}"
        )
        yield plain(
            f"  + margins A {_bps(chain.margin_a)}, B {_bps(chain.margin_b)} and C "
            f"{_bps(chain.margin_c)} = {_bps(chain.before_floor)}. Floor {_bps(chain.floor)}. "
            f"Risk weight {_share(chain.risk_weight, 'n/a')}."
        )
    if result.book:
        yield plain(f"  {wording.capital(result)}")
    if result.change:
        yield plain(f"  {result.change.in_words()}")
    for finding in result.accepted_findings:
        about = ", ".join(filter(None, [finding.code, finding.subject]))
        yield plain(f"  Accepted ({about}): {finding.accepted}")
    for finding in result.open_findings:
        word = "Failed" if finding.level == "error" else "Review"
        yield plain(f"  {word} ({finding.code}): {finding.text}", colour)


def _settings(result: PortfolioResult) -> str:
    """Those that its final PD used."""
    settings = result.settings
    names = ["rho", "theta", "u", "method"]
    if settings.monte_carlo:
        names += ["sampler", "runs", "draws", "seed"]
    names += [name for name in PORTFOLIO_SETTINGS if name in settings.chosen - {*names}]
    used = {
        name: f"{getattr(settings, name)}{'' if name in settings.chosen else ' (default)'}"
        for name in names
    }
    chain, beside = result.calibration, result.comparisons
    if chain and beside and beside.correlations == "estimated":
        used |= {"rho": f"{chain.rho:.4g} (estimated)", "theta": f"{chain.theta:.4g} (estimated)"}
    return "Settings: " + ", ".join(f"{name} {value}" for name, value in used.items())


def _share(value: float | None, otherwise: str = "-") -> str:
    return otherwise if value is None else f"{value:.1%}"


def _bps(pd: float | None) -> str:
    return _number(pd, BPS, 2)


def _number(value: float | None, factor: int, decimals: int) -> str:
    return "-" if value is None else f"{factor * value:,.{decimals}f}"


def _estimates(result: PortfolioResult, shown: int) -> Iterator[Text]:
    for correlations in ("estimated", "given"):
        headings = ("Exact", "MC mean", "MC std. dev.")[:shown]
        estimates = [e for e in result.estimates if e.correlations == correlations]
        rows = []
        for e in estimates:
            factor = scale(e.is_correlation)
            figures = [_number(e.exact, factor, 3), _number(e.mc_mean, factor, 3)]
            figures.append(_number(e.mc_sd, factor, 4))
            rows.append([f"{e.label} ({unit(e.is_correlation)})", *figures[:shown]])
        yield from table([f"With {correlations} correlations", *headings], rows)
        for note, alike in groupby(estimates, key=lambda e: e.note):
            if note:
                yield plain(f"{', '.join(e.label for e in alike)}: {note}")


def _grades(result: PortfolioResult) -> Iterator[Text]:
    if not result.grades:
        return
    headings = ["Grade", "Final PD", "Best estimate", "Rate", "Assigned", "p-value", "To file"]
    headings += ["Risk weight", "Obligor-years", "Defaults"]
    rows = []
    for g in result.grades:
        pds = g.final_pd, g.best_estimate, g.observed_rate, g.assigned_pd
        to_file = (g.scale_grade or "none") if result.has_fixed_scale else "-"
        figures = *map(_bps, pds), _share(g.p_value)
        counts = f"{g.obligor_years:,}", f"{g.defaults:,}"
        weight = _share(g.risk_weight, "n/a")
        rows.append([g.name, *figures, to_file, weight, *counts])
    yield from table(headings, rows)
    yield plain(f"In bps. {result.grade_order} {result.shape_in_words}")


def reading_to_text(reading: Reading) -> Iterator[Text]:
    """The counts, the columns' roles, and then the findings."""
    owners: dict[Finding, list[str]] = {}
    for history in reading.histories:
        yield plain(history.describe(), "bold")
        if history.years:
            yield from _counts(history)
        if history.years and history.error:
            yield plain(f"It cannot be estimated. {history.error}", "red")
        yield plain("")
        for finding in history.findings:
            owners.setdefault(finding, []).append(history.name)
    yield from map(plain, reading.notes)
    for finding in sorted(owners, key=lambda finding: finding.is_guess):
        of_all = len(owners[finding]) == len(reading.histories)
        whose = "" if of_all else f", {', '.join(owners[finding])}"
        kind = "Guess" if finding.is_guess else finding.level.capitalize()
        colour = "" if finding.level == "remark" else "yellow"
        yield plain(f"{kind} ({finding.code}{whose}): {finding.text}", colour)


def _counts(history: History) -> Iterator[Text]:
    whole = Grade("All" if history.grades else "Counts", history.pool_sizes, history.defaults)
    parts = [whole, *history.grades]
    yield plain("Defaults / obligors, by year:")
    years = enumerate(history.years)
    rows = [[str(year), *(_cell(part, index) for part in parts)] for index, year in years]
    yield from table(["Year", *(part.name for part in parts)], rows)


def _cell(part: Grade, index: int) -> str:
    obligors, defaults = part.pool_sizes[index], part.defaults[index]
    return f"{defaults:,}/{obligors:,}" if obligors or defaults else "-"
