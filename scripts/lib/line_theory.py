"""Closed forms for guides and lines. Lengths are in metres."""
import numpy as np
from scipy import special

from lib import theory
from lib.solver import Array
from lib.theory import C0, ETA0


def guide_index(cutoff: float, f: Array, epsilon: float = 1) -> Array:
    """`cutoff` is that of the empty guide. Below it the index is negative imaginary."""
    return np.asarray(np.conj(np.sqrt(epsilon - (cutoff / f) ** 2 + 0j)))


def guide_attenuation(width: float, height: float, conductivity: float, f: Array) -> Array:
    """Of TE10 by its walls, in nepers per metre."""
    ratio = (C0 / (2 * width) / f) ** 2
    resistance = theory.surface_resistance(conductivity, f)
    return np.asarray(resistance * (1 + 2 * height / width * ratio) / (ETA0 * height * np.sqrt(1 - ratio)))


def iris_transmission(width: float, opening: float, f: Array) -> Array:
    """Of TE10 through a thin, centred inductive iris, by Galerkin's method with the right field at its rims."""
    orders = np.arange(1, 8001, 2)
    angles = orders * np.pi * opening / (2 * width)
    shares = np.array([special.jv(k, angles) / angles for k in range(1, 12, 2)])

    def at(frequency: float) -> complex:
        gamma = np.sqrt((orders * np.pi / width) ** 2 - (2 * np.pi * frequency / C0) ** 2 + 0j)
        return complex(shares[:, 0] @ np.linalg.solve((shares * gamma / gamma[0]) @ shares.T, shares[:, 0]))

    return np.array([at(frequency) for frequency in f])


def coax_impedance(inner: float, outer: float, epsilon: float) -> float:
    return float(ETA0 / (2 * np.pi * np.sqrt(epsilon)) * np.log(outer / inner))


def elliptic_ratio(modulus: float) -> float:
    """K' / K."""
    return float(special.ellipk(1 - modulus**2) / special.ellipk(modulus**2))


def stripline_impedance(width: float, spacing: float, epsilon: float) -> float:
    return float(ETA0 / (4 * np.sqrt(epsilon)) * elliptic_ratio(np.tanh(np.pi * width / (2 * spacing))))


def coupled_stripline_impedances(width: float, gap: float, spacing: float) -> list[float]:
    """The common and the differential one in vacuum: half of Cohn's even one, and twice his odd one."""
    inner, outer = np.tanh(np.pi * np.array([width, width + gap]) / (2 * spacing))
    return [ETA0 / 8 * elliptic_ratio(inner * outer), ETA0 / 2 * elliptic_ratio(inner / outer)]


def coplanar_impedance(width: float, gap: float, epsilon: float) -> float:
    """On a half space."""
    return float(ETA0 / (4 * np.sqrt((epsilon + 1) / 2)) * elliptic_ratio(width / (width + 2 * gap)))


def microstrip_index(width: float, height: float, epsilon: float, f: Array) -> Array:
    """Kirschning and Jansen's formula, good to 0.3%."""
    static = (theory.microstrip_impedance(width, height, 1) / theory.microstrip_impedance(width, height, epsilon)) ** 2
    u, fh = width / height, f * height * 1e-6  # GHz mm
    p1 = 0.27488 + (0.6315 + 0.525 / (1 + 0.0157 * fh) ** 20) * u - 0.065683 * np.exp(-8.7513 * u)
    p2 = 0.33622 * (1 - np.exp(-0.03442 * epsilon))
    p3 = 0.0363 * np.exp(-4.6 * u) * (1 - np.exp(-((fh / 38.7) ** 4.97)))
    p4 = 1 + 2.751 * (1 - np.exp(-((epsilon / 15.916) ** 8)))
    return np.asarray(np.sqrt(epsilon - (epsilon - static) / (1 + p1 * p2 * ((0.1844 + p3 * p4) * fh) ** 1.5763)))
