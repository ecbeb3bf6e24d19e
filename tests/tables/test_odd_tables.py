"""Whatever a table holds, the reader gives a reading or an InputError, and its plan replays."""

import random
import tomllib
from datetime import date

from tests.support.tables import read_sheets
from xl_ldp import InputError
from xl_ldp.tables.plan.parsing import plan_from_mapping
from xl_ldp.tables.ranges import read_range
from xl_ldp.tables.sheet import UNCALCULATED, Sheet

TABLES = [
    "Portfolio,Grade,Year,Obligors,Defaults|P,A,2019,100,0|P,B,2019,50,1|Q,A,2020,90,2",
    "year,n,k,default rate,Assigned PD|2018,390,0,0,0.001|2019,400,1,0.0025,0.002|Total,790,1",
    "year,n,default rate|2007,1200,0.00%|2008,1300,0.31%|2009,950,0.11%",
    "Banks|Obligors,2019,2020|A,100,110|B,200,210|Total,300,320||Defaults,2019,2020|A,0,0|B,1,2",
    ",2020,,2021,|rating,obligors,defaults,obligors,defaults|A,10,0,11,1|B,20,2,21,3|D,2,2,3,3",
    "Row Labels,Sum of n,Sum of k|2019,300,1|A,100,|B,200,1|2020,110,2|A,110,2|Grand Total,410,3",
    "Count of ID,Default flag|Year,N,Y,Grand Total|2019,399,1,400|2020,410,,410",
    "year,grade,default flag,count|2019,A,0,88|2019,B,0,117|2019,B,1,2|2020,A,0,70|2020,A,1,1",
    "Alpha,,,,Beta|year,n,k,,year,n,k|2019,400,1,,2020,90,0|2020,410,2,,2021,95,1",
    "Cohort 2019|grade,n,k|A,100,0|B,200,1||Cohort 2020|grade,n,k|A,110,0|B,210,2",
    "PD range,n,k|0 to <0.15,500,1|0 to <0.1,400,0|0.15 to <0.25,,|100 (Default),9,9",
    "2007,1200,0|2008,1300,4|2009,950,1",
    "Obligor,Date,Rating|c1,2018-03-01,A|c2,2018-05-01,B|c1,2019-06-30,D|c2,2020-12-31,B",
]
CELLS = [
    *(None, "", " ", 0.0, 1.0, -1.0, 0.5, 2019.0, 1e300, float("inf"), float("nan"), True, 7),
    *(date(2020, 6, 30), UNCALCULATED, "#N/A", "-", "n/a", "1.492", "5%", "9" * 50, "x" * 300),
    *("Total", "Average", "of which", "NR", "D", "P0", "2019 Q1", "2005-2009", "1-2", "²", "٣"),
    *("year", "grade", "portfolio", "obligors", "defaults", "survivors", "count", "default rate"),
]
PLANS = [
    *[{}] * 8,
    {"columns": {"obligors": "n", "defaults": "k"}},
    {"columns": {"grade": "", "portfolio": ""}},
    {"columns": {"year": "column 1", "count": "column 2"}},
    {"grades": ["B", "A"], "rename": {"D": "B"}},
    {"drop": {"grade": ["A", ""]}, "missing": ["", "n/a"]},
    {"keep": {"year": ["2019"]}, "first_year": 2019},
    {"default_grades": ["A"], "withdrawn": ["B"], "default_flags": ["1"]},
]


def odd_rows(chance):
    rows = [line.split(",") for line in chance.choice(TABLES).split("|")]
    for _ in range(chance.randint(1, 4)):
        row, cell = chance.randrange(len(rows)), chance.choice(CELLS)
        column = chance.randrange(len(rows[row]) + 1)
        match chance.randrange(8):
            case 0:
                rows.insert(chance.randrange(len(rows)), [*rows[row]])
            case 1:
                rows = rows[:row] + rows[row + 1 :] or [[]]
            case 2:
                rows = [own[:column] + own[column + 1 :] for own in rows]
            case 3:
                rows = [[*own[:column], cell, *own[column:]] for own in rows]
            case 4:
                rows = [*map(list, Sheet(rows).flip().rows)] or [[]]
            case _:
                rows[row][column : column + 1] = [cell]
    return rows


def odd_case(seed):
    chance = random.Random(seed)
    names = chance.choice([["Data"], ["Data"], ["2019", "2020"], ["Obligors", "Notes"]])
    return [Sheet(odd_rows(chance), name) for name in names], chance.choice(PLANS)


def is_read(seed):
    sheets, plan = odd_case(seed)
    try:
        first = read_sheets(sheets, "file", plan_from_mapping(plan))
    except InputError:
        return False
    written = plan_from_mapping(tomllib.loads(first.survey.plan.to_toml()))
    if len(sheets) == 1:  # one plan cannot hold for two sheets that contradict each other
        again = read_sheets(sheets, "file", written).histories
        assert [(h.name, h.years, h.pool_sizes, h.defaults) for h in again] == [
            (h.name, h.years, h.pool_sizes, h.defaults) for h in first.histories
        ], seed
    return True


def test_a_file():
    assert 60 < sum(map(is_read, range(600))) < 540


def test_a_formulas_range():
    refused = 0
    for seed in range(400):
        sheet = Sheet(odd_rows(random.Random(seed)))
        try:
            read_range(sheet.flip().flip())
        except InputError:
            refused += 1
    assert 40 < refused < 360
