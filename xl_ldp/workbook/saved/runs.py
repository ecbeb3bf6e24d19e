"""The Monte Carlo figures of a saved report, from its stored runs and without simulating."""

from collections.abc import Mapping
from dataclasses import replace

from xl_ldp.estimation.monte_carlo.draws import Simulated
from xl_ldp.study import simulation
from xl_ldp.study.appendix import CORRELATIONS
from xl_ldp.study.results import Correlations, PortfolioResult, Results
from xl_ldp.study.settings import Settings
from xl_ldp.study.units import scale
from xl_ldp.workbook.blocks import Value
from xl_ldp.workbook.names import Named

Stored = Mapping[tuple[Value, ...], list[float]]  # by portfolio, correlations and figure

_LABELS = 3  # columns


def with_stored_runs(exact: Results, settings: Settings, runs: Named, figures: Named) -> Results:
    """`runs` and `figures` are the tables of the sheets Runs and Results. Means, standard
    deviations and tolerances are worked out again, so that an altered one shows."""
    values, sizes = _numbers(runs, "Run "), _numbers(figures, "Effective draws")
    simulated = {result.history.name for result in exact.portfolios if not result.error}
    simulated |= {str(name) for name, *_ in values if name}  # `exact` may have only some

    def compared(result: PortfolioResult) -> PortfolioResult:
        result = replace(result, settings=replace(result.settings, monte_carlo=True))
        if result.error:
            return result
        own = _runs_of(result, settings.runs, values, sizes)
        return simulation.compare(result, own, settings, len(simulated))

    return replace(exact, settings=settings, portfolios=tuple(map(compared, exact.portfolios)))


def _numbers(table: Named, heading_starts: str) -> Stored:
    header, *rows = table.grid
    columns = [i for i, heading in enumerate(header) if str(heading).startswith(heading_starts)]
    return {
        tuple(row[:_LABELS]): [v for i in columns if isinstance(v := row[i], int | float)]
        for row in rows
    }


def _runs_of(
    result: PortfolioResult, count: int, values: Stored, sizes: Stored
) -> dict[Correlations, list[simulation.RunValues]]:
    runs: dict[Correlations, list[simulation.RunValues]] = {
        correlations: [{} for _ in range(count)] for correlations in CORRELATIONS
    }
    for estimate in result.estimates:
        label = result.history.name, estimate.correlations, estimate.label
        size = sum(sizes.get(label, []))
        for run, shown in zip(runs[estimate.correlations], values.get(label, []), strict=False):
            value = shown / scale(estimate.is_correlation)
            run[estimate.quantity, estimate.gamma] = Simulated(value, size)
    return runs
