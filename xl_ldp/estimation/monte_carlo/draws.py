"""Reproducible normal draws in bounded memory, and the figures made from weighted draws."""

import inspect
import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from xl_ldp.estimation.inputs import Array

_CHUNK = 2**15  # numbers at a time
_MAX_KEPT = 2**22  # more are drawn again on each pass


class Simulated(NamedTuple):
    value: float
    effective_size: float


@dataclass(frozen=True)
class Run:
    """One of a study's independent runs. Its draws depend on nothing but these fields."""

    seed: int
    index: int
    draws: int

    def generator(self, purpose: str) -> np.random.Generator:
        return np.random.default_rng([self.seed, self.index, *purpose.encode()])


class Normals:
    """Standard normal vectors in chunks: the same ones on every pass."""

    def __init__(self, run: Run, purpose: str, dimensions: int, *, sobol: bool) -> None:
        self.run, self.purpose, self.dimensions, self.sobol = run, purpose, dimensions, sobol
        self._kept = list(self._draw()) if run.draws * dimensions <= _MAX_KEPT else None

    def __iter__(self) -> Iterator[Array]:
        return iter(self._kept) if self._kept else self._draw()

    def _draw(self) -> Iterator[Array]:
        generator, rows = self.run.generator(self.purpose), max(_CHUNK // self.dimensions, 1)
        sizes = [min(rows, self.run.draws - done) for done in range(0, self.run.draws, rows)]
        if not self.sobol:
            yield from (generator.standard_normal((size, self.dimensions)) for size in sizes)
            return
        from scipy.stats import qmc  # slow to import, and formulas never need it

        keyword = "rng" if "rng" in inspect.signature(qmc.Sobol).parameters else "seed"
        engine = qmc.Sobol(self.dimensions, **{keyword: generator})
        for size in sizes:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", UserWarning)  # any count is unbiased
                uniforms = engine.random(size)
            yield special.ndtri(uniforms + 2.0**-31)  # the middle of a cell, so never 0


def factor_paths(normals: Array, theta: float) -> Array:
    """AR(1) paths from their prior, one in each row."""
    paths = normals.copy()
    for t in range(1, paths.shape[1]):
        paths[:, t] = theta * paths[:, t - 1] + math.sqrt(1 - theta**2) * normals[:, t]
    return paths


def effective_size(weights: Array) -> float:
    """Kish's count of the equally weighted draws that would be as good."""
    if not weights.any():
        return 0.0
    relative = weights / weights.max()
    return float(relative.sum() ** 2 / (relative @ relative))


def log_mean(log_weights: Array) -> Simulated:
    top = float(log_weights.max())
    weights = np.exp(log_weights - top)
    return Simulated(top + math.log(weights.mean()), effective_size(weights))
