"""The PDs by grade that an earlier release reported, against today's for the same inputs."""

from collections.abc import Iterable, Iterator, Mapping

from xl_ldp.study.results import GradeResult
from xl_ldp.study.review.findings import GRADE_PDS_CHANGED
from xl_ldp.study.units import in_bps
from xl_ldp.tables.findings import Finding

_NOTABLE = 0.1  # of the reported PD


def moved_grades(reported: Mapping[str, float], today: Iterable[GradeResult]) -> Iterator[Finding]:
    """Both are final PDs. A grade that no obligor has held is passed over."""
    moved = [
        f"grade {grade.name} had {in_bps(before)} and would have {in_bps(grade.final_pd)}"
        for grade in today
        if grade.obligor_years
        and (before := reported.get(grade.name)) is not None
        and abs(grade.final_pd - before) > _NOTABLE * before
    ]
    if moved:
        yield GRADE_PDS_CHANGED(grades="; ".join(moved))
