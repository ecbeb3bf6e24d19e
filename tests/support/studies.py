"""Exact studies of small invented portfolios."""

from dataclasses import replace

import xl_ldp as ldp
from xl_ldp.tables.history import Book, Grade, Holding


def history(n, k, name="test"):
    """From 2001, or from so much later that it reaches the crisis."""
    first = max(2001, 2009 - len(n))
    return ldp.History(name, tuple(range(first, first + len(n))), tuple(n), tuple(k))


def graded(grades, name="test"):
    """From each grade's name, yearly obligors and defaults in each year."""
    parts = [Grade(grade, (n,) * len(k), tuple(k)) for grade, (n, k) in grades.items()]
    pools, defaults = (
        [*map(sum, zip(*(getattr(part, key) for part in parts), strict=True))]
        for key in ("pool_sizes", "defaults")
    )
    whole = history(pools, defaults, name)
    return ldp.History(name, whole.years, whole.pool_sizes, whole.defaults, tuple(parts))


def with_book(counts, held):
    """From each grade's name, obligors and exposure."""
    holdings = tuple(Holding(name, *figures) for name, figures in held.items())
    return replace(counts, book=Book(f"{counts.years[-1]}-12-31", holdings))


def margin(category, size, portfolio="test", **more):
    return {"portfolio": portfolio, "category": category, "size": size, "reason": "Why", **more}


def study(source, **settings):
    return ldp.run_study(source, monte_carlo=False, workers=1, **settings)


def studied(source, **settings):
    (result,) = study(source, **settings).portfolios
    return result


SCALE = {"A": (400, [0] * 6), "BBB": (300, [0, 1, 0, 0, 1, 0]), "BB": (100, [1, 2, 0, 1, 3, 0])}
