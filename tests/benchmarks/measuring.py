"""Clocks, a memory gauge, and the table that the benchmark prints."""

import contextlib
import json
import os
import statistics
import subprocess
import tempfile
import time
from typing import NamedTuple

import psutil

from tests.support.command import XL_LDP
from tests.support.tools import ROOT

missed = []


def report(work, value, unit, at_most=None, at_least=None):
    if at_most is not None:
        target, met = f"at most {at_most:,} {unit}", value <= at_most
    elif at_least is not None:
        target, met = f"at least {at_least:,} {unit}", value >= at_least
    else:
        target, met = "", True
    if not met:
        missed.append(work)
        target += ", MISSED"
    shown = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
    print(f"| {work} | {shown} {unit} | {target} |", flush=True)


def once(work, clock=time.perf_counter):
    started = clock()
    work()
    return clock() - started


def median_seconds(work, clock=time.perf_counter):
    """After one call that loads the code, at least five more, and for two seconds."""
    work()
    times = []
    while len(times) < 5 or sum(times) < 2:
        times.append(once(work, clock))
    return statistics.median(times)


class Command(NamedTuple):
    seconds: float  # from start to exit
    megabytes: float  # the peak of all its processes' resident memory together
    printed: bytes

    @property
    def estimates(self):
        """Those of all portfolios, if it printed JSON."""
        return [e for each in json.loads(self.printed)["portfolios"] for e in each["estimates"]]


def command_line(*arguments, cwd, statuses=(0,)):
    command = [*XL_LDP, *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    started, peak = time.perf_counter(), 0
    with tempfile.TemporaryFile() as printed:
        streams = {"stdout": printed, "stderr": subprocess.DEVNULL}
        process = psutil.Popen(command, cwd=cwd, env=environment, **streams)
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.05)
        seconds = time.perf_counter() - started
        assert process.returncode in statuses, arguments
        printed.seek(0)
        return Command(seconds, peak / 1e6, printed.read())
