"""Every kind of finding by its code, and which of them a reason can accept."""

import difflib

from xl_ldp.estimation.errors import InputError
from xl_ldp.study import findings as of_studies
from xl_ldp.study.acceptances import Acceptance
from xl_ldp.tables import findings as of_all_data
from xl_ldp.tables import kinds
from xl_ldp.tables.findings import Finding, Kind

# Only a printed report has these.
OTHER_RELEASE = Kind(
    "other_release",
    "remark",
    "In a PDF: the report is of another release, so its stored verdict and findings are printed.",
    "The verdict and findings are those that {release} stored.",
)
AS_STORED = Kind(
    "as_stored",
    "remark",
    "In a PDF: a text of format 2, which has no codes. It has the level of the stored verdict.",
    "{text}",
)

KINDS: dict[str, Kind] = {
    kind.code: kind
    for module in (of_studies, of_all_data, kinds)
    for value in vars(module).values()
    for kind in (value.values() if isinstance(value, dict) else [value])
    if isinstance(kind, Kind)
} | {kind.code: kind for kind in (OTHER_RELEASE, AS_STORED)}


def checked(acceptance: Acceptance) -> Acceptance:
    code, places = acceptance.code, acceptance.places
    if acceptance.bonds is not None:  # it was valid when estimated, though its code may be retired
        return acceptance
    if (kind := KINDS.get(code)) is None:
        near = difflib.get_close_matches(code.lower(), KINDS, 1)
        advice = f"Did you mean {near[0]}?" if near else "Copy it from the sheet Findings."
        raise InputError(
            f"The code in {places['code']} is {repr(code) if code else 'blank'}, which no finding "
            f"has. {advice}"
        )
    if kind.level == "error":
        raise InputError(
            f"The reason in {places['reason']} is for {code}, but an error cannot be accepted. "
            "Remove that reason, and mend the cause."
        )
    if Finding(code, kind.level, "").is_guess:
        raise InputError(
            f"The reason in {places['reason']} is for {code}, a guess of the reader. Remove that "
            "reason, and confirm the guess on the sheet Reading or settle it in the plan."
        )
    if not acceptance.reason:
        raise InputError(
            f"The reason for accepting {code} ({places['reason']}) is blank. Say why the finding "
            "may stand, or remove that acceptance."
        )
    return acceptance
