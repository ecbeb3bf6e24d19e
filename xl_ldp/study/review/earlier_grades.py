"""The PDs by grade that an earlier release reported, against today's for the same inputs."""

from collections.abc import Iterator, Mapping

from xl_ldp.study.review.findings import GRADE_PDS_CHANGED
from xl_ldp.study.units import in_bps
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.history import History

_NOTABLE = 0.1  # of the reported PD


def moved_grades(
    history: History, reported: Mapping[str, float], today: Mapping[str, float]
) -> Iterator[Finding]:
    """Both are final PDs. A grade that no obligor has held is passed over."""
    held = {grade.name for grade in history.grades if any(grade.pool_sizes)}
    moved = [
        f"grade {name} had {in_bps(reported[name])} and would have {in_bps(pd)}"
        for name, pd in today.items()
        if name in held
        and name in reported
        and abs(pd - reported[name]) > _NOTABLE * reported[name]
    ]
    if moved:
        yield GRADE_PDS_CHANGED(grades="; ".join(moved))
