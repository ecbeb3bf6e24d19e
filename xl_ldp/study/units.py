"""Figures and names as people read them. Calculations use fractions."""

import difflib
from collections.abc import Collection

CALENDAR_YEARS = range(1900, 3000)  # any other number just labels a period
BPS = 10_000
NOTHING = "\N{EN DASH}"  # in place of a figure that does not apply


def percent(fraction: float) -> str:
    return f"{100 * fraction:.6g}%"


def scale(is_correlation: bool) -> int:
    return 100 if is_correlation else BPS


def unit(is_correlation: bool) -> str:
    return "%" if is_correlation else "bps"


def bps(pd: float | None, sign: str = "") -> str:
    return NOTHING if pd is None else f"{BPS * pd:{sign}z,.2f}"


def share(fraction: float | None, sign: str = "") -> str:
    return NOTHING if fraction is None else f"{fraction:{sign}z.1%}"


def chance(p_value: float | None) -> str:
    if p_value is None:
        return NOTHING
    return "<0.01%" if p_value < 1e-4 else f"{p_value:.2%}"


def p_is(p_value: float) -> str:
    return "p below 0.01%" if p_value < 1e-4 else f"p = {p_value:.2%}"


def in_bps(pd: float) -> str:
    return f"{BPS * pd:,.2f} bps"


def counted(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def pair(rho: float, theta: float) -> str:
    return f"rho {100 * rho:.4g}%, theta {100 * theta:.4g}%"


def amount(money: float | None, sign: str = "") -> str:
    """Small ones keep decimals, since they may be millions."""
    if money is None:
        return NOTHING
    return f"{money:{sign}z,.{0 if abs(money) >= 1000 else 2}f}"


def nearest(name: str, names: Collection[str]) -> str:
    """For the message on an entry whose name matches nothing."""

    def likeness(other: str) -> float:
        return difflib.SequenceMatcher(None, name.casefold(), other.casefold()).ratio()

    return f"The {'nearest' if name else 'first'} name is {max(names, key=likeness)!r}."
