"""Rigorous coupled-wave analysis of one layer that varies along x, lit from below at any angle.

Time goes as exp(j w t), lengths are in units of 1 / k0, and h is H times the impedance of vacuum. E along x takes the
inverse rule of L. Li, J. Opt. Soc. Am. A 13, 1870 (1996).
"""
from dataclasses import dataclass

import numpy as np
from scipy.linalg import toeplitz

from lib.solver import Array
from lib.theory import C0

HIGHEST_ORDER = 30


def forward_root(square: Array) -> Array:
    """Of a wave that travels, or decays, along +z."""
    root = np.sqrt(square + 0j)
    return np.asarray(np.where(root.imag > 1e-9 * abs(root), -root, root))


def magnetic_of_electric(kx: Array, ky: Array, epsilon_x: Array, epsilon_y: Array) -> Array:
    """Q, in d(hx, hy)/dz = -j Q (Ex, Ey)."""
    return np.block([[-kx @ ky, kx @ kx - epsilon_y], [epsilon_x - ky @ ky, kx @ ky]])


def plane_waves(kx: Array, ky: float, epsilon: float, azimuth: float) -> tuple[Array, Array, Array]:
    """Tangential E and h of the TE and then the TM waves along +z, and the admittance of each."""
    angle = np.arctan2(ky, kx) if np.sin(azimuth) else np.full(len(kx), azimuth)
    cosine, sine = np.diag(np.cos(angle)), np.diag(np.sin(angle))
    kz = forward_root(epsilon - kx**2 - ky**2)
    admittance = np.concatenate([kz, epsilon / kz])
    return (
        np.block([[-sine, cosine], [cosine, sine]]),
        np.block([[-cosine, -sine], [-sine, cosine]]) * admittance,
        admittance,
    )


@dataclass(frozen=True)
class Grating:
    """A ridge from x = 0 to `width` in vacuum, between two lossless media. Lengths are in metres."""

    period: float
    width: float
    height: float
    ridge: complex
    below: float = 1
    above: float = 1

    def harmonics(self, ridge: complex) -> Array:
        m, fill = np.arange(2 * HIGHEST_ORDER + 1), self.width / self.period
        series, turn = (ridge - 1) * fill * np.sinc(m * fill) + (m == 0), np.exp(1j * np.pi * m * fill)
        return np.asarray(toeplitz(series * turn, series / turn))

    def modes(self, along: Array, athwart: float) -> tuple[Array, Array, Array]:
        """E and h of the layer's modes along +z, and their wavenumbers."""
        one = np.eye(len(along))
        kx, ky, epsilon = np.diag(along), athwart * one, self.harmonics(self.ridge)
        inverse = np.linalg.inv(epsilon)
        p = np.block([[kx @ inverse @ ky, one - kx @ inverse @ kx], [ky @ inverse @ ky - one, -ky @ inverse @ kx]])
        q = magnetic_of_electric(kx, ky, np.linalg.inv(self.harmonics(1 / self.ridge)), epsilon)
        squares, electric = np.linalg.eig(p @ q)
        return electric, q @ electric / forward_root(squares), forward_root(squares)

    def amplitudes(self, frequency: float, theta: float, phi: float, orders: Array) -> Array:
        """As [below, above][TE, TM out][TE, TM in][order], at the layer's faces. Their squares are shares of power."""
        k0, lit = 2 * np.pi * frequency / C0, np.sqrt(self.below) * np.sin(np.radians(theta))
        m = np.arange(-HIGHEST_ORDER, HIGHEST_ORDER + 1)
        kx, ky = lit * np.cos(np.radians(phi)) + 2 * np.pi * m / (k0 * self.period), lit * np.sin(np.radians(phi))
        e_low, h_low, y_low = plane_waves(kx, ky, self.below, np.radians(phi))
        e_high, h_high, y_high = plane_waves(kx, ky, self.above, np.radians(phi))
        e, h, kz = self.modes(kx, ky)
        passage, zero = np.exp(-1j * kz * k0 * self.height), np.zeros_like(e)
        system = np.block(
            [
                [-e_low, zero, e, e * passage],
                [h_low, zero, h, -h * passage],
                [zero, -e_high, e * passage, e],
                [zero, -h_high, h * passage, -h],
            ]
        )
        lit_waves = [HIGHEST_ORDER, HIGHEST_ORDER + len(m)]
        waves = np.linalg.solve(system, np.vstack([e_low, h_low, zero, zero])[:, lit_waves])[: 4 * len(m)]
        waves *= np.sqrt(np.concatenate([y_low, y_high]).real[:, None] / y_low[lit_waves].real)
        return np.asarray(waves.reshape(2, 2, len(m), 2).transpose(0, 1, 3, 2)[..., orders + HIGHEST_ORDER])
