"""The report's charts, drawn as vectors."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise, starmap
from typing import NamedTuple

from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable

from xl_ldp.documents.pdf import lettering
from xl_ldp.documents.pdf.pages import WIDTH
from xl_ldp.documents.pdf.text import CELL, CHART, RULE, right
from xl_ldp.study.results import Calibration, GradeResult
from xl_ldp.study.units import BPS
from xl_ldp.tables.history import History
from xl_ldp.workbook.styles import GREY, NAVY

BLUE, ORANGE, TEAL = "#7F9CC7", "#D9822B", "#2A8C82"
HEIGHT = 150

_LEFT, _BELOW, _ABOVE = 40, 16, 20  # the room for the axes' labels and the legend
_CENTRED = CHART._replace(align=0.5)
_LABEL_GAP = 6

Mark = Callable[[Canvas, float, float], None]  # draws one point, or its sample in the legend


class Bar(Flowable):  # type: ignore[misc]
    """One step of a waterfall, in a table's cell. Its ends are shares of the cell's width."""

    def __init__(self, start: float, end: float, colour: str) -> None:
        super().__init__()
        self.start, self.end, self.colour = start, end, colour

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        self.width, self.height = width, CELL.leading
        return self.width, self.height

    def draw(self) -> None:
        if self.start != self.end:
            length = max(abs(self.end - self.start) * self.width, 0.5)
            self.canv.setFillColor(self.colour)
            self.canv.rect(min(self.start, self.end) * self.width, 1.5, length, 8, stroke=0, fill=1)


class Step(NamedTuple):
    label: str
    size: float
    colour: str
    is_total: bool = False  # a total starts at 0, and any other step where the last one ended


def waterfall(steps: Sequence[Step]) -> list[Bar]:
    ends: list[tuple[float, float]] = []
    for step in steps:
        start = 0.0 if step.is_total else ends[-1][1]
        ends.append((start, max(start + step.size, 0.0)))
    highest = max(max(pair) for pair in ends) or 1.0
    return [
        Bar(start / highest, end / highest, step.colour)
        for step, (start, end) in zip(steps, ends, strict=True)
    ]


class _Chart(Flowable):  # type: ignore[misc]
    """Slots side by side, over an axis in basis points."""

    def __init__(self, slots: int) -> None:
        super().__init__()
        self.width, self.height = WIDTH, HEIGHT
        self.slot: float = (WIDTH - _LEFT) / slots
        self.spaceBefore = 8

    def x(self, slot: int) -> float:
        return _LEFT + (slot + 0.5) * self.slot

    def y(self, share: float) -> float:
        return _BELOW + share * (HEIGHT - _BELOW - _ABOVE)

    def draw_axis(self, ticks: Sequence[float], unit: str) -> None:
        """The ticks are evenly spaced on the page."""
        self.canv.setLineWidth(0.4)
        for number, tick in enumerate(ticks):
            y = self.y(number / (len(ticks) - 1))
            self.canv.setStrokeColor(RULE if number else GREY)
            self.canv.line(_LEFT, y, self.width, y)
            lettering.draw(self.canv, _LEFT - 4, y - 2.5, f"{tick:,g}", right(CHART))
        lettering.draw(self.canv, 4, HEIGHT - 9, unit, CHART)

    def slots_for(self, labels: Sequence[str]) -> int:
        """How many the widest label needs."""
        widest = max(lettering.width(label, CHART) for label in labels)
        return math.ceil((widest + _LABEL_GAP) / self.slot)

    def draw_labels(self, labels: Sequence[str]) -> None:
        for slot in range(0, len(labels), self.slots_for(labels)):
            lettering.draw(self.canv, self.x(slot), _BELOW - 11, labels[slot], _CENTRED)

    def draw_legend(self, series: Sequence[tuple[str, Mark]]) -> None:
        x, y = self.width, HEIGHT - 9
        for name, mark in reversed(series):
            lettering.draw(self.canv, x, y, name, right(CHART))
            x -= lettering.width(name, CHART) + 11
            mark(self.canv, x, y + 2.5)
            x -= 20


def _line(colour: str, reach: float, dashes: Sequence[float] = ()) -> Mark:
    def draw(canvas: Canvas, x: float, y: float) -> None:
        canvas.saveState()
        canvas.setStrokeColor(colour)
        canvas.setLineWidth(1.3)
        canvas.setDash(list(dashes))
        canvas.line(x - reach, y, x + reach, y)
        canvas.restoreState()

    return draw


def _square(colour: str) -> Mark:
    def draw(canvas: Canvas, x: float, y: float) -> None:
        canvas.setFillColor(colour)
        canvas.rect(x - 2.5, y - 2.5, 5, 5, stroke=0, fill=1)

    return draw


def _ring(canvas: Canvas, x: float, y: float) -> None:
    canvas.setStrokeColor(ORANGE)
    canvas.setLineWidth(1.1)
    canvas.circle(x, y, 3)


def _cross(canvas: Canvas, x: float, y: float) -> None:
    canvas.setStrokeColor(GREY)
    canvas.setLineWidth(0.7)
    canvas.lines([(x - 2, y - 2, x + 2, y + 2), (x - 2, y + 2, x + 2, y - 2)])


def _even_ticks(highest: float) -> list[float]:
    """At most six steps of 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(highest / 6))
    step = next(power * factor for factor in (1, 2, 5, 10) if 6 * power * factor >= highest)
    return [step * number for number in range(math.ceil(highest / step) + 1)]


class YearsChart(_Chart):
    def __init__(self, history: History, chain: Calibration) -> None:
        super().__init__(len(history.years))
        self.history, self.chain = history, chain

    def draw(self) -> None:
        years = zip(self.history.pool_sizes, self.history.defaults, strict=True)
        rates = [k / n if n else None for n, k in years]
        ticks = _even_ticks(BPS * max(self.chain.final_pd, *filter(None, rates), 0))
        top = ticks[-1] / BPS
        self.draw_axis(ticks, "bps")
        self.draw_labels([str(year) for year in self.history.years])
        half = min(0.35 * self.slot, 14)
        for slot, rate in enumerate(rates):
            if rate is None:
                _cross(self.canv, self.x(slot), _BELOW + 5)
            elif rate:
                self.canv.setFillColor(BLUE)
                height = self.y(rate / top) - _BELOW
                self.canv.rect(self.x(slot) - half, _BELOW, 2 * half, height, stroke=0, fill=1)
        legend = [("Default rate", _square(BLUE))]
        if None in rates:
            legend.append(("Not observed", _cross))
        for name, pd, colour, dashes in (
            ("Long-run average", self.chain.long_run_average, ORANGE, (3, 2)),
            ("Final PD", self.chain.final_pd, NAVY, ()),
        ):
            across = _line(colour, (self.width - _LEFT) / 2, dashes)
            across(self.canv, (self.width + _LEFT) / 2, self.y(pd / top))
            legend.append((name, _line(colour, 7, dashes)))
        self.draw_legend(legend)


class GradesChart(_Chart):
    """On a log scale, which has no place for a rate of 0."""

    def __init__(self, grades: Sequence[GradeResult]) -> None:
        super().__init__(len(grades))
        self.grades = grades
        self.names_fit = self.slots_for([grade.name for grade in grades]) == 1

    def draw(self) -> None:
        series: list[tuple[str, Mark, list[float | None]]] = [
            ("Final PD", _square(NAVY), [grade.final_pd for grade in self.grades]),
            ("Observed rate, if above 0", _ring, [grade.observed_rate for grade in self.grades]),
            ("Assigned PD", _line(TEAL, 6), [grade.assigned_pd for grade in self.grades]),
        ]
        curve = [
            g.best_estimate for g in self.grades if g.influence is not None and g.best_estimate
        ]
        every_pd = [*curve, *(pd for *_, pds in series for pd in pds if pd)]
        powers = [math.log10(BPS * pd) for pd in every_pd]
        low = math.floor(min(powers) - 0.05)
        high = max(math.ceil(max(powers)), low + 1)
        names, unit = [grade.name for grade in self.grades], "By grade, in bps, on a log scale"
        if not self.names_fit:
            names = [str(number) for number in range(1, len(names) + 1)]
            unit = "By the grade's number, in bps, on a log scale"
        self.draw_axis([10.0**power for power in range(low, high + 1)], unit)
        self.draw_labels(names)

        def point(slot: int, pd: float) -> tuple[float, float]:
            return self.x(slot), self.y((math.log10(BPS * pd) - low) / (high - low))

        self.canv.setStrokeColor(BLUE)
        self.canv.setLineWidth(1.3)
        self.canv.lines([(*a, *b) for a, b in pairwise(starmap(point, enumerate(curve)))])
        for _, mark, pds in series:
            for slot, pd in enumerate(pds):
                if pd:
                    mark(self.canv, *point(slot, pd))
        legend = [(name, mark) for name, mark, pds in series if any(pds)]
        self.draw_legend([("Best estimate", _line(BLUE, 6)), *legend] if curve[1:] else legend)
