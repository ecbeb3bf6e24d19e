"""P[at most k defaults in all | factor path] as a weighted sum of products over the years.

A product over the years is what the chain can integrate. Cauchy's formula gives one for each
node of a circle in the complex plane; the nodes below the real axis mirror those above.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from xl_ldp.estimation.inputs import Array

Complex = NDArray[np.complex128]
Integers = NDArray[np.int64]


@dataclass(frozen=True)
class Contour:
    """The probability is Re sum_j weights(j) prod_t exp(n_t exponent(y_t, j))."""

    size: int  # nodes on the whole circle
    weights: Callable[[Integers], Complex]
    exponent: Callable[[Array, Integers], Complex]  # (grid point, node)


def _gain(depth: float) -> float:
    """The log of the factor by which a contour may magnify rounding errors."""
    return min(max(36 - depth, 5), depth / 2)


def _with_mirror(nodes: Integers, size: int) -> Array:
    return np.where((nodes == 0) | (2 * nodes == size), 1.0, 2.0) / size


def _log1p(z: Complex) -> Complex:
    """Unlike numpy's, this stays accurate for the tiny z that a large pool multiplies."""
    modulus = np.maximum(z.real * (2 + z.real) + z.imag**2, -1 + 1e-16)
    near_zero = np.log(np.maximum(np.abs(1 + z), 1e-300))
    real = np.where(modulus > -0.5, 0.5 * np.log1p(modulus), near_zero)
    return real + 1j * np.arctan2(z.imag, 1 + z.real)


def total_contour(k: int, poisson: bool, depth: float) -> Contour:
    """Pools refilled each year: the coefficient of z^k in E[z^X] / (1 - z)."""
    log_radius = -_gain(depth) / k if k else -depth - 10
    size = max(k + 1, math.ceil(depth / -log_radius))

    def z_minus_one(nodes: Integers) -> Complex:
        shifted: Complex = special.expm1(log_radius + 2j * math.pi * nodes / size)
        return shifted

    def weights(nodes: Integers) -> Complex:
        turn = np.exp(-k * log_radius - 2j * math.pi * (nodes * k % size) / size)
        return -_with_mirror(nodes, size) * turn / z_minus_one(nodes)

    def exponent(y: Array, nodes: Integers) -> Complex:
        shift: Complex = special.ndtr(y)[:, None] * z_minus_one(nodes)
        return shift if poisson else _log1p(shift)

    return Contour(size, weights, exponent)


def cohort_contour(n: int, k: int, depth: float) -> Contour:
    """A cohort that shrinks by its defaults. With Q the chance of surviving every year,

        P[X <= k | Q] = -1 / (2 pi i) int Q^w prod_{j <= k} (n - j) / (n - j - w) dw / w,

    around the poles n - k, ..., n (a Norlund-Rice integral). Q^w is a product over the years,
    and is bounded for Re w > 0, which w = centre (1 - z) / (1 + z) maps to the unit disc.
    """
    poles = np.arange(n - k, n + 1, dtype=float)
    centre = math.sqrt(n * (n - k))
    nearest = (n - k) * special.expit(np.linspace(-14, 14, 141))  # where the circle may cross
    log_radii = np.log((centre - nearest) / (centre + nearest))
    gains = -np.log1p(-nearest[:, None] / poles).sum(axis=1)

    # The rule's error comes from outside the circle, and from the poles within it.
    distance = log_radii[:, None] - log_radii
    inner = ((depth + gains) / np.maximum(distance, 1e-300)).min(axis=1)
    sizes = np.where(gains <= _gain(depth), np.maximum(depth / -log_radii, inner), np.inf)
    size, log_radius = math.ceil(sizes.min()), log_radii[sizes.argmin()]

    def circle(nodes: Integers) -> tuple[Complex, Complex]:
        log_z = log_radius + 2j * math.pi * nodes / size
        return -centre * np.tanh(log_z / 2), -1 / np.sinh(log_z)  # w, and -z dw / (w dz)

    def weights(nodes: Integers) -> Complex:
        w, jacobian = circle(nodes)
        blocks = np.array_split(poles, k // 500 + 1)
        log_product = sum(_log1p(-w[:, None] / block).sum(axis=1) for block in blocks)
        result: Complex = _with_mirror(nodes, size) * jacobian * np.exp(-log_product)
        return result

    def exponent(y: Array, nodes: Integers) -> Complex:
        per_obligor: Complex = special.log_ndtr(-y)[:, None] * circle(nodes)[0] / n
        return per_obligor

    return Contour(size, weights, exponent)
