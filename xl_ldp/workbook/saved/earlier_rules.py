"""The rules of calculation of formats 2 and 3. A stored report is a record, and verifies by them.

The shape `data` was ordered PDs, only the grades in the counts had a PD, and a portfolio without
defaults had a best estimate of 0. There was no book, so `latest_mix` was by the last cohort.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from xl_ldp.estimation.grades.ordered import ordered_means
from xl_ldp.study.entries import EarlierRules, Portfolio
from xl_ldp.study.grades import shapes
from xl_ldp.study.results import Shape
from xl_ldp.tables.history import Book, Grade


def as_they_were(portfolios: Sequence[Portfolio]) -> tuple[Portfolio, ...]:
    return tuple(map(_as_it_was, portfolios))


def _as_it_was(portfolio: Portfolio) -> Portfolio:
    last = portfolio.last_year
    if last and last.estimated:
        last = replace(last, estimated=_as_it_was(last.estimated))
    scale = replace(portfolio.scale, grades=())
    history = replace(portfolio.history, book=Book(""))
    return replace(portfolio, history=history, scale=scale, last_year=last, earlier_rules=_RULES)


def _shape(grades: Sequence[Grade], name: str, pds: Sequence[float | None]) -> Shape:
    if name == "data":
        pds = list(ordered_means(*shapes.totals(grades)))
    shapes.require_pds(list(zip(grades, pds, strict=True)), name)
    return Shape(special.logit(pds), np.ones(len(grades)), None)


_RULES = EarlierRules(defaults_if_none=0.0, shape=_shape)
