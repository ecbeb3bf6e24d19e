"""Whether one identifier is one obligor."""

import re

import numpy as np

from xl_ldp.tables import record_findings as findings
from xl_ldp.tables.cohorts.timeline import Records
from xl_ldp.tables.detect.records.extract import Extract
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.table import Ints

FEWEST_SHARED_IDENTIFIERS = 3


def find_lost_zeros(extract: Extract) -> None:
    """007 and 7 are two obligors, unless the rows of one mostly end before the other's begin."""
    parts, read = extract.rows.parts("obligor"), extract.ordered
    if extract.given.leading_zeros or len(parts) != 1:
        return
    names = read.obligors.values
    if "\n0" not in "\n".join(["", *names]):
        return
    usual: dict[str, int] = {}
    firsts = np.array([usual.setdefault(name.lstrip("0"), i) for i, name in enumerate(names)])
    other = np.flatnonzero(firsts != np.arange(len(names)))
    one, records = firsts[other], read.records
    start = records.day[np.append(True, ~records.same_obligor)]
    end = records.day[np.append(~records.same_obligor, True)]
    in_turn = int(((end[one] < start[other]) | (end[other] < start[one])).sum())
    if in_turn >= max(FEWEST_SHARED_IDENTIFIERS, len(other) / 2):
        entries = Plan(leading_zeros="ignore")
        extract.guess(findings.LEADING_ZEROS, parts[0].heading, entries, pairs=in_turn)
        del extract.ordered


def tell_portfolios_apart(extract: Extract) -> None:
    """An obligor is in one portfolio at a time, unless each portfolio numbers its own, or the
    heading says that they are agencies or types of rating."""
    records = extract.ordered.records
    moves = np.flatnonzero(records.same_obligor & (np.diff(records.portfolio) != 0))
    if not len(moves):
        return
    at_once = moves[records.day[moves] == records.day[moves + 1]]
    portfolio = extract.plan.columns["portfolio"]
    apart = Plan(columns={"obligor": (*portfolio, *extract.plan.columns["obligor"])})
    are_agencies = re.search("agen|rating.?type", " ".join(portfolio), re.IGNORECASE)
    if not (are_agencies or _are_reused(records, records.obligor[at_once])):
        moved = len(np.unique(records.obligor[moves]))
        which = ", which is that of the row that sets its rating" if len(at_once) else ""
        extract.findings.append(findings.CHANGES_OF_PORTFOLIO(obligors=moved, at_once=which))
    elif "obligor" in extract.given.columns:
        extract.findings.append(findings.IDENTIFIERS_SHARED(line=apart))
    else:
        extract.guess(findings.IDENTIFIERS_REUSED, portfolio[0], apart)
        del extract.ordered


def _are_reused(records: Records, in_two_at_once: Ints) -> bool:
    """Whether most obligors of some portfolio are in another at once, or go to and fro."""
    width = int(records.portfolio.max()) + 1
    pairs = records.obligor.astype(np.int64) * width + records.portfolio
    members, visits = np.unique(pairs[np.diff(pairs, prepend=-1) != 0], return_counts=True)
    obligor, portfolio = np.divmod(members, width)
    shared = np.bincount(portfolio, np.isin(obligor, [*in_two_at_once, *obligor[visits > 1]]))
    most = 2 * shared > np.bincount(portfolio)
    return bool((most & (shared >= FEWEST_SHARED_IDENTIFIERS)).any())
