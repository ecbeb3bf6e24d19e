"""Complex exponentials and logs from real ones, which are accurate near 0 in every C library.

Wine's has no complex functions at all, so the Windows build could not be tested with numpy's own.
"""

import numpy as np
from numpy.typing import NDArray

Complex = NDArray[np.complex128]


def exp(z: Complex, negligible: float = -np.inf) -> Complex:
    """Zero where the real part is below `negligible`."""
    result, kept = np.zeros_like(z), z.real > negligible
    z = z[kept]
    half = np.tan(z.imag / 2)  # gives both cosine and sine, at the price of one
    size = np.exp(z.real) / (1 + half * half)
    z.real, z.imag = size * (1 - half) * (1 + half), 2 * size * half
    result[kept] = z
    return result


def expm1(z: Complex) -> Complex:
    real = np.expm1(z.real) * np.cos(z.imag) - 2 * np.sin(z.imag / 2) ** 2
    result: Complex = real + 1j * np.exp(z.real) * np.sin(z.imag)
    return result


def log1p(z: Complex) -> Complex:
    modulus = np.maximum(z.real * (2 + z.real) + z.imag**2, -1 + 1e-16)
    near_zero = np.log(np.maximum(np.hypot(1 + z.real, z.imag), 1e-300))
    real = np.where(modulus > -0.5, 0.5 * np.log1p(modulus), near_zero)
    return real + 1j * np.arctan2(z.imag, 1 + z.real)
