"""The PDs that a bank has assigned to its grades, from a column of the records."""

from dataclasses import replace

import pandas as pd

from xl_ldp.tables.account import Account
from xl_ldp.tables.apply.assigned import as_fraction
from xl_ldp.tables.history import History
from xl_ldp.tables.records import findings
from xl_ldp.tables.records.columns import Column, Ints, Rows
from xl_ldp.tables.records.counting.cohorts import IN_DEFAULT, WITHDRAWN
from xl_ldp.tables.records.counting.histories import Cohorts
from xl_ldp.tables.records.shapes.found import Found
from xl_ldp.tables.words.values import is_missing


def with_assigned_pds(
    histories: list[History],
    cohorts: Cohorts,
    column: Column,
    order: Ints,
    found: Found,
    rows: Rows,
    account: Account,
) -> list[History]:
    """Each grade's mean over its rows of the latest date. `order` gives each record's row."""
    records = cohorts.records
    given = (
        ~column.where(is_missing)[order]
        & (records.state > WITHDRAWN)
        & (records.state < IN_DEFAULT)
    )
    fields = {"portfolio": records.portfolio, "state": records.state, "day": records.day}
    fields |= {"code": column.codes[order], "row": order}
    table = pd.DataFrame({name: values[given] for name, values in fields.items()})
    grades = table.groupby(["portfolio", "state"])
    if (grades["code"].min() < grades["code"].max()).any():
        account.findings.append(findings.ASSIGNED_PDS_DIFFER())
    latest = table[table["day"] == grades["day"].transform("max")]

    percents, position = found.sheet.percents, found.headings.index(column.heading)
    shown_in_percent = None if percents is None else any(c == position for _, c in percents)
    fractions = {
        code: as_fraction(
            column.values[code],
            rows.place(int(rows.numbers[row])),
            column.heading,
            shown_in_percent,
            account,
        )
        for code, row in latest.groupby("code")["row"].min().items()
    }
    means = latest["code"].map(fractions).groupby([latest["portfolio"], latest["state"]]).mean()
    pds = {
        (cohorts.names[portfolio], cohorts.labels[state]): round(mean, 15)
        for (portfolio, state), mean in means.items()
    }
    return [
        replace(
            h,
            grades=tuple(replace(g, assigned_pd=pds.get((h.name, g.name))) for g in h.grades),
            assigned_pd=pds.get((h.name, "")),
        )
        for h in histories
    ]
