import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def require(program):
    """The program's path. Without it a test skips, but fails in CI."""
    path = shutil.which(program)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not installed")
    return path
