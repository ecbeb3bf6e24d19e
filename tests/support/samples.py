"""Invented inputs that several tests share."""

# Out of order, with an empty grade-year, and with falling most prudent PDs.
GRADED = """Rating,Year,Obligors,Defaults
BB,2019,80,0
BB,2020,85,1
BB,2021,90,0
AA,2019,120,0
AA,2020,0,0
AA,2021,130,0
BBB,2019,300,2
BBB,2020,310,9
BBB,2021,320,3
"""

ODD_NAMES = ["=1+1", "@SUM(A1)", 'Société "A"/B', "'quoted", "007", "[bold]TRUE"]
ODD_BATCH = "portfolio,year,n,k\n" + "".join(
    '"{}",{},{},{}\n'.format(name.replace('"', '""'), 2020 + year, 100 + index, year)
    for index, name in enumerate(ODD_NAMES)
    for year in range(2)
)
