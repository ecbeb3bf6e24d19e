"""A plan in the making: what the user has set, what was detected, and what is only guessed.

A rule of detection is a function of a draft. Where it is sure it `take`s entries of the plan, where
it is fairly sure it `guess`es them, and else it raises a question.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import reduce

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import Account
from xl_ldp.tables.findings import Finding, Kind
from xl_ldp.tables.history import History
from xl_ldp.tables.kinds import COLUMN
from xl_ldp.tables.plan.plan import LIST_KEYS, Plan, lists
from xl_ldp.tables.survey import SeenColumn, SeenLabel, Survey
from xl_ldp.tables.table import Column
from xl_ldp.tables.words.dates import is_date
from xl_ldp.tables.words.numbers import is_number
from xl_ldp.tables.words.values import is_flag, shown

_EXAMPLES = 4  # of a column's values


class Draft(Account):
    """Its `findings` are about all portfolios, and `own` has those about single ones."""

    def __init__(self, given: Plan) -> None:
        super().__init__()
        self.given = self.plan = given
        self.own: dict[str, list[Finding]] = defaultdict(list)
        self.columns: Sequence[Column] = ()  # all that a plan can name
        self.names: list[str] = []  # that `ignore` may list besides, such as those of sheets
        self.labels: Counter[str] = Counter()  # the rows of each rating
        self.register_sha256 = ""

    def take(self, entries: Plan) -> None:
        """Its lists are added to those that the plan has."""
        self.plan = self.plan.extended_by(entries)

    def guess(self, kind: Kind, said: str, entries: Plan, subject: str | None = None) -> None:
        """Takes the `entries`, which would settle it."""
        self.take(entries)
        self.findings.append(Finding(kind.code, kind.level, said, subject, plan=entries))

    def guess_column(self, heading: str, taken_for: str, entries: Plan) -> None:
        self.guess(COLUMN, f"Took {heading!r} for {taken_for}.", entries, heading)

    def about(self, portfolio: str) -> "Draft":
        """For what is said of that one alone, and changes nothing in the plan."""
        part = Draft(self.given)
        part.findings, part.notes = self.own[portfolio], self.notes
        return part

    def nothing_left(self, otherwise: str = "") -> InputError:
        """`otherwise` is the message if no entry of the plan can be the cause."""
        choosing = ("keep", "drop", "first_year", "default_grades", "withdrawn")
        keys = [key for key in self.given.entries() if key.partition(".")[0] in choosing]
        entries = " and ".join(map(self.given.where, keys))
        cause = f"No row is left by {entries}. Check the spelling of those values."
        return InputError(cause if keys else otherwise)

    def guesses(self) -> tuple[Finding, ...]:
        every = (f for said in (self.findings, *self.own.values()) for f in said)
        return tuple(dict.fromkeys(self._settling(f) for f in every if f.is_guess))

    def judged(self, histories: Iterable[History]) -> tuple[History, ...]:
        """Each with all that was found of it."""
        common = [*map(self._settling, self.findings)]
        return tuple(
            h.with_findings((*common, *map(self._settling, self.own[h.name]), *h.findings))
            for h in histories
        )

    def _settling(self, finding: Finding) -> Finding:
        """Its lines replace the user's own, and give each role its final columns."""
        if not (entries := finding.plan):
            return finding
        longer = self.given.extended_by(entries)
        settling = replace(
            entries,
            columns={
                role: self.plan.columns.get(role, own) for role, own in entries.columns.items()
            },
            drop={heading: longer.drop[heading] for heading in entries.drop},
            **{key: getattr(longer, key) for key in LIST_KEYS if getattr(entries, key) is not None},
        )
        return replace(finding, plan=settling)

    def survey(self, file_name: str, sha256: str, code_page: str | None) -> Survey:
        """Its plan holds all that the guesses take for granted, so giving it back confirms them."""
        guesses = self.guesses()
        plan = reduce(Plan.extended_by, (guess.plan for guess in guesses), self.plan)
        plan = replace(plan, encoding=plan.encoding or code_page)
        columns = (*{column.heading: self._seen(column) for column in self.columns}.values(),)
        labels = tuple(map(SeenLabel._make, self.labels.items()))
        return Survey(
            self.given, plan, columns, labels, file_name, sha256, self.register_sha256, guesses
        )

    def _seen(self, column: Column) -> SeenColumn:
        """Cells are shown only if they have a role, since any others may name clients."""
        roles = [r for r, texts in self.plan.columns.items() if lists(texts, column.heading)]
        if not roles or "obligor" in roles or "exposure" in roles:
            return SeenColumn(column.heading, (contents(column),))
        commonest = sorted(column.sample, key=column.sample.__getitem__, reverse=True)
        return SeenColumn(column.heading, tuple(map(shown, commonest[:_EXAMPLES])))


def contents(column: Column) -> str:
    """What a column holds, without quoting a cell: "text, 3 values"."""
    count = len(column.values) - (None in column.values)
    if not count:
        return "blank"
    tests = {"flags": is_flag, "dates": is_date, "numbers": is_number}
    kind = next((kind for kind, test in tests.items() if column.mostly(test)), "text")
    return f"{kind}, {count:,} value{'s' * (count > 1)}"
