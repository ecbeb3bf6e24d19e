"""What the readers produce: validated default histories."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Grade:
    """One rating grade's counts, for the same years as its portfolio."""

    name: str
    pool_sizes: tuple[int, ...]
    defaults: tuple[int, ...]


@dataclass(frozen=True)
class History:
    """One portfolio over consecutive, ascending years. A gap is a year with no obligors.

    A portfolio that could not be read has an `error` and no counts, so that a batch goes on.
    """

    name: str
    years: tuple[int, ...] = ()
    pool_sizes: tuple[int, ...] = ()
    defaults: tuple[int, ...] = ()
    grades: tuple[Grade, ...] = ()  # in the order of the source
    warnings: tuple[str, ...] = ()
    error: str | None = None
