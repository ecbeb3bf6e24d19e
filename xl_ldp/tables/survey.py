"""What a file holds and what the reader made of it, for a user who is to edit the plan."""

from dataclasses import dataclass, field
from typing import NamedTuple

from xl_ldp.tables.findings import Finding
from xl_ldp.tables.plan.plan import Plan, Texts


class SeenColumn(NamedTuple):
    heading: str
    examples: Texts = ()  # none of a column that looks like names, keys or free text


class SeenLabel(NamedTuple):
    """A value of the grade's column, after `rename`. The full plan gives its meaning."""

    label: str
    rows: int


@dataclass(frozen=True)
class Survey:
    given: Plan = field(default_factory=Plan)  # what the user set
    plan: Plan = field(default_factory=Plan)  # that and all that was detected, guesses included
    columns: tuple[SeenColumn, ...] = ()
    labels: tuple[SeenLabel, ...] = ()
    file_name: str = ""  # without its folder; blank for a DataFrame
    sha256: str = ""
    register_sha256: str = ""  # of a register in a second file
    guesses: tuple[Finding, ...] = ()  # those that the plan holds as entries
