"""Complex exponentials and logs from real ones, which are accurate near 0 in every C library.

Wine's has no complex functions at all, so the Windows build could not be tested with numpy's own.
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

Complex = NDArray[np.complex128]

_SMALL_GAP = 64  # a product of so many factors has lost no more than a digit


def exp(z: Complex, negligible: float = -np.inf) -> Complex:
    """Zero where the real part is below `negligible`."""
    result = np.zeros_like(z)
    kept = z.real > negligible
    z = z[kept]
    half = np.tan(z.imag / 2)  # gives both cosine and sine, at the price of one
    size = np.exp(z.real) / (1 + half * half)
    z.real, z.imag = size * (1 - half) * (1 + half), 2 * size * half
    result[kept] = z
    return result


def powers(z: Complex, wanted: Iterable[int], negligible: float) -> dict[int, Complex]:
    """exp(n z) for each whole n, in rising order and each from the last, since a product costs far
    less than an exponential. Small gaps between them are in turn products of exp(z)."""
    found, gaps, last = {0: np.ones_like(z)}, {1: exp(z, negligible)}, 0
    for n in sorted(set(wanted) - {0}):
        gap = n - last
        factor = exp(gap * z, negligible) if gap > _SMALL_GAP else _by_halves(gap, gaps)
        found[n], last = found[last] * factor, n
    return found


def _by_halves(n: int, known: dict[int, Complex]) -> Complex:
    if n not in known:
        known[n] = _by_halves(n // 2, known) * _by_halves(n - n // 2, known)
    return known[n]


def expm1(z: Complex) -> Complex:
    real = np.expm1(z.real) * np.cos(z.imag) - 2 * np.sin(z.imag / 2) ** 2
    result: Complex = real + 1j * np.exp(z.real) * np.sin(z.imag)
    return result


def log1p(z: Complex) -> Complex:
    x, y = z.real.copy(), z.imag.copy()
    modulus = x * (2 + x) + y * y  # squared, and less 1
    logs = np.log1p(np.maximum(modulus, -0.5))
    if modulus.min() < -0.5:  # near -1 that form loses its digits
        logs = np.where(modulus > -0.5, logs, np.log(np.maximum((1 + x) ** 2 + y * y, 1e-300)))
    result = np.empty_like(z)
    result.real, result.imag = logs / 2, np.arctan2(y, 1 + x)
    return result
