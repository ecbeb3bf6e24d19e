"""The command line, as a user runs it."""

import subprocess
import sys

XL_LDP = [sys.executable, "-m", "xl_ldp"]


def xl_ldp(*arguments, cwd, **options):
    done = subprocess.run(
        [*XL_LDP, *map(str, arguments)], cwd=cwd, capture_output=True, text=True, **options
    )
    assert "Traceback" not in done.stderr and "Unexpected" not in done.stderr, done.stderr
    return done
